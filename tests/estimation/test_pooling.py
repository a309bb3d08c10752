"""Strata and replicates, against two-list totals that can be written down."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import t

import crr_core as crr
from crr_core.estimation.rules import by_rubin
from crr_core.estimation.total import Total
from crr_core.learners import settings
from tests.estimation.worlds import codes, healthy, healthy_data, petersen, strata_data
from tests.tables import count_data

NORTH = "100 500 010 300 110 200"
SOUTH = "010 400 001 100 011 50"
ISLAND = "100 30 010 12"


def layered(**tables):
    return strata_data("A B C", **tables)


def replicated(*each):
    return replace(each[0], replicates=each)


def test_each_stratum_has_its_own_lists_and_they_add_up():
    model = crr.fit(layered(north=NORTH, south=SOUTH), strata="g")
    found, strata = model.estimate(), crr.estimate_groups(model, "g")
    parts = np.array([petersen(500, 300, 200), petersen(400, 100, 50)])
    assert (found.estimate, found.se**2) == pytest.approx(parts.sum(axis=0), rel=2e-3)
    assert [(s.subset, s.estimate) for s in strata] == [
        (("A", "B"), pytest.approx(1750)),
        (("B", "C"), pytest.approx(1350)),
    ]
    assert model.bounds(0.3).upper == pytest.approx(1550 + 1550 * math.exp(0.3))
    assert (found.pooling.kind, found.pooling.count, found.verdict.grade) == ("strata", 2, "sound")


def test_a_stratum_gives_what_its_records_give_alone():
    frame = healthy(3000).query("A + B > 0")
    strata = crr.estimate_groups(crr.fit(healthy_data(3000), strata="g"), "g")
    for name, own in frame.groupby("g"):
        alone = crr.fit(crr.CaptureData.from_frame(own, ["A", "B"], ["x"])).estimate()
        assert strata[name].estimate == pytest.approx(alone.estimate)
        assert strata[name].se == pytest.approx(alone.se, rel=0.01)


def test_a_stratum_that_is_not_identified_is_named_and_adds_nobody_unseen():
    model = crr.fit(layered(north=NORTH, island="100 30 001 12"), strata="g")
    found, island = model.estimate(), crr.estimate_groups(model, "g")["island"]
    assert (found.observed, found.estimate, found.plugin) == pytest.approx((1042, 1792, 1792))
    assert codes(found) == {"strata_uncovered": "caution", "stratum_not_identified": "note"}
    assert "island" in found.warnings[1].message and "42" in found.warnings[1].message
    assert (island.observed, island.identified) == (42, False) and math.isnan(island.estimate)
    large = crr.fit(layered(north=NORTH, island="100 300"), strata="g").estimate()
    assert large.verdict.grade == "doubtful"
    with pytest.raises(crr.NotIdentifiedError, match="No stratum of g"):
        crr.fit(layered(island=ISLAND, reef=ISLAND), strata="g")


def test_a_chosen_subset_is_never_replaced_in_silence():
    data = layered(north=f"{NORTH} 001 80 101 40", south=SOUTH)
    found = crr.fit(data, ["A", "C"], strata="g").estimate()
    assert found.unseen == pytest.approx(500 * 80 / 40 + 800)
    assert "south" in found.verdict.reasons[0].message
    own = crr.fit(data, ["A", "C"], strata="g", stratum_subsets={"south": ["B", "C"]}).estimate()
    assert (own.estimate, own.warnings) == (found.estimate, ())
    with pytest.raises(crr.NotIdentifiedError, match=r"stratum south.*would work there: B, C"):
        crr.fit(data, strata="g", stratum_subsets={"south": ["A", "B"]})
    with pytest.raises(crr.InputError, match="no group 'east'"):
        crr.fit(data, strata="g", stratum_subsets={"east": ["A", "B"]})


@pytest.mark.parametrize(
    ("south", "grade"), [("010 6 001 4 011 2", "sound"), ("010 90 001 40 011 2", "doubtful")]
)
def test_a_thin_stratum_counts_by_its_share_of_the_total(south, grade):
    assert crr.fit(layered(north=NORTH, south=south), strata="g").estimate().verdict.grade == grade


def test_people_of_unknown_stratum_are_imputed_into_one():
    frame = healthy(4000).query("A + B > 0")
    frame["g"] = frame.g.mask(np.arange(len(frame)) % 5 == 0)
    data = crr.CaptureData.from_frame(frame, ["A", "B"], ["g"])
    model = crr.fit(data, strata="g")
    strata = crr.estimate_groups(model, "g")
    assert sum(each.imputed for each in strata) == frame.g.isna().sum()
    assert sum(each.estimate for each in strata) == pytest.approx(model.estimate().estimate)
    assert len(crr.estimate_groups(crr.fit(data, strata="g", unknown="category"), "g")) == 3


def test_replicates_follow_rubins_rules():
    tables = np.array([(500, 300, 200), (520, 300, 180), (480, 290, 230)])
    data = replicated(*(count_data("A B", "10 {} 01 {} 11 {}".format(*each)) for each in tables))
    steps = []
    found = crr.fit(data, progress=lambda *step: steps.append(step)).estimate()
    total, variance = petersen(*tables.T)
    logs, within = np.log(total - 1000), np.log1p(variance / (total - 1000) ** 2).mean()
    between = 4 / 3 * logs.var(ddof=1)
    law = t(2 * (1 + within / between) ** 2, logs.mean(), math.sqrt(within + between))
    assert found.ci_log == pytest.approx(1000 + np.exp(law.interval(0.95)), rel=1e-4)
    assert (found.pooling.kind, found.pooling.count) == ("replicates", 3)
    assert codes(found)["replicates_differ"] == "caution"
    assert steps == [(done, 3) for done in range(4)]


def test_the_documented_are_averaged_and_a_replicate_that_is_not_identified_is_named():
    one, other = (count_data("A B", f"10 {n} 01 300 11 200") for n in (500, 540))
    found = crr.fit(replicated(one, other)).estimate()
    assert (found.observed, found.unseen) == pytest.approx((1020, math.sqrt(750 * 810)))
    with pytest.raises(crr.NotIdentifiedError, match="In replicate 2"):
        crr.fit(replicated(one, count_data("A B", "10 500 01 300")))


@pytest.mark.parametrize("room", [settings.BATCH_VALUES, 0])
def test_identical_replicates_give_the_single_result_however_they_are_stored(monkeypatch, room):
    monkeypatch.setattr(settings, "BATCH_VALUES", room)
    data = healthy_data(1500)
    single, pooled = (crr.fit(each, repeats=3) for each in (data, replicated(data, data)))
    assert pooled.splits[0].q.dtype == ("float64" if room else "float32")
    assert pooled.estimate().ci_log == pytest.approx(single.estimate().ci_log, rel=1e-6)
    ours, theirs = (crr.estimate_groups(each, "x").to_frame() for each in (pooled, single))
    assert ours.high.tolist() == pytest.approx(theirs.high.tolist(), rel=1e-6)


def test_a_stratum_must_be_identified_in_every_replicate_and_may_be_absent_from_some():
    data = replicated(layered(north=NORTH), layered(north=NORTH, south=SOUTH))
    model = crr.fit(data, strata="g")
    assert [each.subset for each in model.strata.each] == [("A", "B"), None]
    assert model.estimate().estimate == pytest.approx(1750 + 550 / 2)


def test_people_who_move_between_groups_widen_their_difference_and_not_their_sum():
    versions = [
        [Total(150 + move, 4, 100 + move), Total(150 - move, 4, 100 - move)] for move in (-9, 0, 9)
    ]
    first, second = by_rubin(versions)
    assert first.variance == pytest.approx(4 + 4 / 3 * 81)
    assert first.less(second).variance == pytest.approx(8 + 4 / 3 * 18**2)
    assert first.less(second, theirs=-1).variance == pytest.approx(8)


@pytest.mark.parametrize("wild", [101, 40])
def test_a_version_with_next_to_no_unseen_is_averaged_and_not_logged(wild):
    (found,) = by_rubin([[Total(value, 400, 100)] for value in (300, 320, wild)])
    assert found.value == pytest.approx((620 + wild) / 3)
    assert found.variance == pytest.approx(400 + 4 / 3 * np.var([300, 320, wild], ddof=1))


def test_the_self_check_and_the_curve_keep_the_strata():
    data = layered(north=NORTH, south=SOUTH, island=ISLAND)
    model = crr.fit(data, strata="g")
    check = crr.self_check(model, draws=10)
    assert check.true_total == 3100 and abs(check.bias) < 0.05
    (point,) = crr.specification_curve(data, [()], [[]], strata="g").points
    assert point.ci_log == model.estimate().ci_log


def test_the_self_check_survives_a_stratum_that_vanishes_from_some_draws():
    check = crr.self_check(crr.fit(layered(north=NORTH, reef="100 1 010 1 110 1"), strata="g"))
    assert check.failures == 0 and not check.undercovers
