import numpy as np

from crr_core import load
from crr_core.data.suggestions import suggest
from tests.data.files import read, records

FRAME = records()
COIN = np.random.default_rng(3).integers(0, 2, len(FRAME))


def test_each_column_is_suggested_or_has_its_reason():
    reasons = {
        "name": ("Person " + FRAME["id"], "free text"),
        "only_a": (FRAME["age"].where(FRAME["A"] == 1), "consequence of capture"),
        "seen": (FRAME[list("ABC")].sum(axis=1), "consequence of capture"),
        "ngo": (np.where(FRAME["B"] | FRAME["C"], "p", "q"), "consequence of capture"),
        "D": (COIN, "looks like a list"),
        "country": ("Peru", "same for everyone"),
        "area": (FRAME["region"].str[0], "nothing that region"),
        "age_imputed": (COIN, "how the data were prepared"),
        "height": (FRAME["lon"].where(np.arange(160) % 4 == 0), "unknown for 75%"),
        "when": (np.resize(["01/02/1984", "03/04/1985"], 160), "day or the month"),
    }
    frame = FRAME.assign(**{name: values for name, (values, _) in reasons.items()})
    found = suggest(read(frame, lists=list("ABC")))
    assert found.usable == ("age", "lon", "region", "date")
    assert found.left_out["id"] == "It is an id."
    for name, (_, reason) in reasons.items():
        assert reason in found.left_out[name], name


def test_accepting_reads_numbered_places_as_categories():
    dataset = read(FRAME.assign(district=COIN + 11), covariates=["age"])
    accepted = load(dataset.sources, suggest(dataset).accepted(dataset.reading))
    assert accepted.data.covariates == ("age", "lon", "region", "date", "district")
    assert list(accepted.data.rows["district"].cat.categories) == ["11", "12"]
    assert suggest(accepted).usable == ()
