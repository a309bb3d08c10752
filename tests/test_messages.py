import pickle
import re
import tomllib
from collections import Counter
from pathlib import Path

import pytest

import crr_core
from crr_core import InputError
from crr_core.messages import Messages, catalogue

PACKAGE = Path(crr_core.__file__).parent


def test_no_file_overrides_another():
    def keys(table, prefix=""):
        for key, value in table.items():
            yield from keys(value, f"{prefix}{key}.") if isinstance(value, dict) else [prefix + key]

    files = (PACKAGE / "messages" / "en").glob("*.toml")
    found = Counter(key for file in files for key in keys(tomllib.loads(file.read_text("utf-8"))))
    assert set(found) == set(catalogue("en")) and set(found.values()) == {1}


def test_every_key_that_the_code_spells_out_exists():
    files = [
        *PACKAGE.rglob("*.py"),
        *PACKAGE.rglob("*.html"),
        *PACKAGE.parent.glob("pages/**/*.py"),
    ]
    code = "\n".join(file.read_text("utf-8") for file in files)
    keys = set(re.findall(r'\b(?:m|messages|ENGLISH)\(\s*"([\w.-]+\w)"', code))
    codes = re.findall(r'\b(?:notice|findings\.say)\(\s*"(\w+)"', code)
    keys |= {f"notice.{each}.message" for each in codes}
    assert len(keys) > 100 and keys - set(catalogue("en")) == set()


def test_local_number_formats():
    template = "{0:n} | {1:n} | {2:g} | {3:pct} | {4:and}"
    values = (68372.68, 4400, 0.0001, 0.975, ["A", "B", "C"])
    assert (
        Messages("en").format(template, *values) == "68,373 | 4,400 | 0.0001 | 97.5% | A, B and C"
    )
    assert (
        Messages("es").format(template, *values) == "68.373 | 4.400 | 0,0001 | 97,5\xa0% | A, B y C"
    )


def test_a_share_short_of_none_or_all_never_reads_as_either():
    shown = [Messages().percent(share) for share in (0, 0.0003, 0.9999, 1, 1.0764)]
    assert shown == ["0%", "0.03%", "99.99%", "100%", "108%"]


def test_an_exploding_number_can_still_be_written():
    shown = Messages("es").format("{0:n} {0:g} {0:pct} {1:g} {2:n}", 1.5e40, 1e-40, float("inf"))
    assert shown == "1,5E40 1,5E40 1,5E42% 1E-40 –"


def test_values_are_never_parsed():
    assert Messages()("report.groups", by="{by.__class__}") == "Groups by {by.__class__}"


def test_an_unknown_language_is_refused():
    with pytest.raises(InputError, match="en or es"):
        Messages("fr")


def test_an_error_is_said_in_the_readers_language_after_a_journey_between_processes():
    with pytest.raises(InputError) as caught:
        crr_core.Specification(folds="{five}")
    error = pickle.loads(pickle.dumps(caught.value))
    assert str(error) == "folds is '{five}'. Give a whole number."
    assert Messages("es").say(error) == "folds es '{five}'. Indique un número entero."


def test_a_users_text_is_never_translated():
    assert Messages("es").say(InputError("two groups")) == "two groups"
