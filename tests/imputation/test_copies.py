"""Completed copies, judged against the values that were blanked."""

import numpy as np
import pandas as pd
import pytest

from crr_core import CaptureData
from crr_core.imputation import copies as module

LISTS = ["A", "B"]


def completed(*arguments):
    return module.completed(*arguments)[0]


def people(size, seed=0):
    rng = np.random.default_rng(seed)
    pattern = rng.choice([1, 2, 3], size, p=[0.45, 0.35, 0.2])
    return rng, pd.DataFrame({"A": pattern & 1, "B": pattern >> 1})


def data_of(frame, count=None):
    names = [name for name in frame if name not in (*LISTS, count)]
    return CaptureData.from_frame(frame, LISTS, names, count)


def records(data):
    cell = np.repeat(np.arange(len(data.row)), data.count)
    return data.rows.iloc[data.row[cell]].assign(pattern=data.pattern[cell]).reset_index(drop=True)


def test_only_unknown_values_change_and_every_kind_is_filled_with_values_that_occur():
    rng, frame = people(600)
    frame["key"] = np.arange(600) / 7
    frame["age"] = pd.Series(rng.integers(1, 80, 600)).mask(rng.random(600) < 0.3)
    frame["place"] = pd.Series(rng.choice(list("abcdefghij"), 600)).mask(rng.random(600) < 0.2)
    days = pd.Timestamp("1984-01-01") + pd.to_timedelta(rng.integers(0, 900, 600), "D")
    frame["date"] = pd.Series(days).mask(rng.random(600) < 0.4)
    data = data_of(frame)
    given = records(data).set_index("key").sort_index()
    found = [records(each).set_index("key").sort_index() for each in completed(data, 3, [0])]
    for copy in found:
        assert copy.notna().all(axis=None) and (copy.dtypes == given.dtypes).all()
        assert ((copy == given) | given.isna()).all(axis=None)
        assert all(copy[name].isin(given[name].dropna()).all() for name in given)
    assert not found[0].equals(found[1])
    assert records(module.completed(data, 1, [0])[1]).set_index("key").sort_index().equals(given)


def test_a_value_follows_the_pattern_and_its_interaction_with_a_known_covariate():
    rng, frame = people(9000)
    slope = np.select([frame.B == 0, frame.A == 0], [1.0, -1.0], 0.0)
    for name in ("z", "noise", "more"):
        frame[name] = rng.normal(size=len(frame))
    frame["x"] = 2 * frame.A + slope * frame.z + rng.normal(0, 0.7, len(frame))
    lost = rng.random(len(frame)) < np.where(frame.z > 0, 0.6, 0.1)
    copy = records(completed(data_of(frame.assign(x=frame.x.mask(lost))), 2, [0])[1])
    for pattern, line in {1: [1, 2], 2: [-1, 0], 3: [0, 2]}.items():
        own = copy[copy.pattern == pattern]
        assert np.polyfit(own.z, own.x, 1) == pytest.approx(line, abs=0.07)
        assert np.std(own.x - np.polyval(line, own.z)) == pytest.approx(0.7, abs=0.05)


def test_coordinates_are_drawn_together_even_if_a_few_lack_only_one():
    rng, frame = people(2000)
    town = rng.integers(8, size=2000)
    lost = rng.random(2000) < 0.3
    frame["lon"] = pd.Series(town * 1.5).mask(lost)
    frame["lat"] = pd.Series((town * 3 % 8) / 2).mask(lost | (np.arange(2000) < 20))
    for copy in completed(data_of(frame), 3, [0]):
        assert len(records(copy)[["lon", "lat"]].drop_duplicates()) == 8


def test_the_spread_between_copies_includes_the_uncertainty_of_the_donors():
    """With n donors and m unknown, the posterior variance of the count is m·pq·(1 + m/n)."""
    table = pd.DataFrame(
        [(1, 0, "F", 30), (1, 0, "M", 70), (1, 0, None, 400), (0, 1, "F", 50), (1, 1, "M", 50)],
        columns=[*LISTS, "sex", "count"],
    )
    found = completed(data_of(table, "count"), 400, [0])
    women = [c.count[(c.rows.sex == "F").to_numpy()[c.row]].sum() - 80 for c in found]
    assert np.mean(women) == pytest.approx(120, abs=4)
    assert np.var(women) == pytest.approx(400 * 0.21 * 5, rel=0.2)


def test_a_count_table_equals_its_records_in_any_order():
    rng, frame = people(800)
    frame["age"] = pd.Series(rng.integers(1, 6, 800)).mask(rng.random(800) < 0.3)
    frame["sex"] = pd.Series(rng.choice(["F", "M"], 800)).mask(rng.random(800) < 0.2)
    table = frame.value_counts(dropna=False).reset_index()
    forms = data_of(frame), data_of(frame[::-1].iloc[:, ::-1]), data_of(table, "count")
    first, *others = (records(completed(each, 2, [5])[1]) for each in forms)
    assert all(first.equals(each) for each in others)


def test_billions_are_drawn_in_parties_and_nobody_is_lost(monkeypatch):
    monkeypatch.setattr(module, "MOST_DRAWS", 20_000)
    rows = [(1, 0, "F", 10**9), (1, 0, "M", 3 * 10**9), (1, 0, None, 10**9 + 7), (1, 1, "F", 9)]
    data = data_of(pd.DataFrame([*rows, (0, 1, "M", 9)], columns=[*LISTS, "sex", "n"]), "n")
    (copy,) = completed(data, 1, [0])
    assert copy.pattern_counts == data.pattern_counts
    women = copy.count[(copy.rows.sex == "F").to_numpy()[copy.row]].sum()
    assert women == pytest.approx(1.25e9, rel=0.01)


def test_a_column_that_nobody_has_is_left_blank():
    rng, frame = people(100)
    assert len(completed(data_of(frame.assign(x=np.nan)), 5, [0])) == 1
    frame["y"] = pd.Series(rng.normal(size=100)).mask(rng.random(100) < 0.2)
    copy = completed(data_of(frame.assign(x=np.nan)), 2, [0])[0]
    assert records(copy)[["x", "y"]].isna().mean().to_dict() == {"x": 1, "y": 0}
