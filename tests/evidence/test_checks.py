"""Held-out lists and rival subsets, against published values and closed forms."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

import crr_core as crr
from benchmarks.contradiction import WORLDS
from crr_core.estimation.total import Total
from crr_core.evidence.rivals import Footing
from tests.estimation.worlds import codes, strata_data
from tests.tables import count_data, published

KOSOVO = {
    "EXH": (1910, 779, 1001.96, (948, 1073), 1.62),
    "ABA": (1528, 683, 895.20, (843, 964), 1.38),
    "OSCE": (1786, 850, 1123.35, (1060, 1206), 1.23),
    "HRW": (685, 379, 689.43, (585, 847), -0.01),
}
INDEPENDENT = "100 400 010 400 001 400 110 100 101 100 011 100 111 25"


def by_list(evidence):
    return {each.list: each for each in evidence.held_out}


def mixed(size=5000):
    """Three lists that are independent only among people who are alike in x."""
    rng = np.random.default_rng(0)
    x = rng.integers(-2, 3, size) / 2
    on = rng.random((size, 3)) < expit(1.3 * x - 0.6)[:, None]
    frame = pd.DataFrame(on * 1, columns=list("ABC")).assign(x=x)[on.any(axis=1)]
    return crr.CaptureData.from_frame(frame, list("ABC"), ["x"])


def test_kosovo_gives_the_reference_table():
    evidence = crr.fit(published("kosovo")).evidence()
    assert list(by_list(evidence)) == list(KOSOVO)
    for found, (truth, seen, total, ends, needed) in zip(
        evidence.held_out, KOSOVO.values(), strict=True
    ):
        assert (found.truth, found.seen, tuple(map(round, found.ci_log))) == (truth, seen, ends)
        assert (found.estimate, found.needed_delta) == pytest.approx((total, needed), abs=0.005)
        assert found.contradicts != found.covered
    assert [each.list for each in evidence.needing_more(1.3)] == ["EXH", "ABA"]


@pytest.mark.parametrize("pair", list(combinations(KOSOVO, 2)), ids="-".join)
def test_no_pair_of_kosovos_lists_is_sound(pair):
    found = crr.fit(published("kosovo"), pair).estimate()
    verdict = found.verdict
    assert (verdict.grade, verdict.calculation) == ("caution", "sound")
    assert verdict.assumption == "contradicted" and "contradict" in verdict.caveat()
    assert {"held_out_too_low", "subsets_disagree"} <= set(codes(found))
    assert all(each.subset == pair for each in found.evidence.held_out if each.list not in pair)


def test_the_needed_delta_has_woolfs_interval_and_takes_the_bound_to_the_truth():
    found = by_list(crr.fit(published("kosovo")).evidence(0.9))["ABA"]
    se = math.sqrt(1 / 177 + 1 / 217 + 1 / 181 + 1 / 845)
    assert found.needed_interval[1] == pytest.approx(found.needed_delta + 1.644854 * se)
    rest = count_data("EXH OSCE HRW", "100 177 010 217 110 181 001 31 101 18 011 32 111 27")
    assert crr.fit(rest).bounds(found.needed_delta).upper == pytest.approx(1528)


def test_subsets_are_compared_with_their_joint_scores():
    """log(n_B·n_AC / (n_C·n_AB)): the people on A alone cancel, so they add no variance."""
    rivals = {r.subset: r for r in crr.fit(published("peru"), ["CVR", "DP"]).evidence().rivals}
    found = rivals["CVR", "ODH"]
    assert found.shift == pytest.approx(math.log(3354 * 623 / (1723 * 766)))
    se = math.sqrt(1 / 3354 + 1 / 623 + 1 / 1723 + 1 / 766)
    assert found.shift_interval[1] == pytest.approx(found.shift + 1.959964 * se)
    assert len(rivals) == 3 and found.contradicts


def test_independent_lists_seldom_contradict():
    rng, chances = np.random.default_rng(0), np.array([0.4, 0.3, 0.25, 0.15])
    standings = []
    for _ in range(100):
        frame = pd.DataFrame((rng.random((1500, 4)) < chances) * 1, columns=list("ABCD"))
        cells = frame.value_counts().reset_index()
        pattern = (cells[list("ABCD")] @ (1 << np.arange(4))).to_numpy("u8")
        data = crr.CaptureData.from_cells("ABCD", cells[[]], pattern, cells["count"].to_numpy())
        standings.append(crr.fit(data).evidence().standing)
    assert standings.count("not contradicted") >= 90


@pytest.mark.parametrize("learner", ["auto", LogisticRegression()], ids=str)
def test_the_checks_use_the_covariates_and_run_once_when_asked(learner, monkeypatch):
    data, steps = mixed(), []
    assert crr.fit(data.select(())).estimate().verdict.assumption == "contradicted"
    model = crr.fit(data, ["A", "B"], learner, repeats=1, check_learner=False)
    before = model.estimate()
    assert (before.evidence, before.verdict.assumption) == (None, "pending")
    assert "pending" in before.verdict.caveat() and "unchecked" in repr(before)
    model.evidence(progress=lambda *step: steps.append(step))
    monkeypatch.setattr("crr_core.batch.cross_fit", lambda *_: pytest.fail("refitted"))
    after = model.estimate(0.02)
    assert after.verdict.assumption == "not contradicted" and steps[-1] == (6, 6)
    assert after.evidence == model.evidence() and model.estimate().ci_log == before.ci_log


def test_two_lists_have_no_check_and_say_so():
    found = crr.fit(count_data("A B", "10 500 01 300 11 200")).estimate()
    assert (found.verdict.grade, found.verdict.assumption) == ("sound", "not checkable")
    assert all("with two lists" in each.reason.message for each in found.evidence.unchecked)


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ("001 90 101 9 011 9 111 9", "unchecked_few_seen"),
        ("001 90 101 40 011 40", "unchecked_subset"),
        ("101 40 011 40 111 40", "unchecked_none_missed"),
    ],
)
def test_a_list_that_cannot_be_checked_has_its_reason(cells, code):
    evidence = crr.fit(
        count_data("A B C", f"100 400 010 300 110 100 {cells}"), ["A", "B"]
    ).evidence()
    assert {each.list: each.reason.code for each in evidence.unchecked}["C"] == code
    assert "C" not in by_list(evidence)


def test_strata_are_checked_as_strata_and_an_uncovered_one_is_no_miss():
    dense = "100 100 010 100 001 100 110 400 101 400 011 400 111 1600"
    data = strata_data("A B C", north=INDEPENDENT, south=dense, island="001 500 101 40")
    evidence = crr.fit(data, strata="g").evidence()
    assert [each.needed_delta for each in evidence.held_out] == pytest.approx([0] * 3, abs=1e-9)
    assert by_list(evidence)["C"].truth == 625 + 2500 + 40
    assert evidence.standing == "not contradicted"


def test_replicates_are_pooled_in_the_checks():
    versions = [
        count_data("A B C", INDEPENDENT.replace("111 25", f"111 {n}")) for n in range(20, 27)
    ]
    found = by_list(crr.fit(replace(versions[0], replicates=versions), ["A", "B"]).evidence())["C"]
    unseen = np.exp(np.mean(np.log(100 * 100 / np.arange(20, 25))))
    assert (found.truth, found.needed_delta) == pytest.approx((622, math.log(400 / unseen)))


def test_a_one_sided_delta_moves_one_bound_of_the_total_the_groups_and_the_claims():
    data = strata_data(north="10 500 01 300 11 200", south="10 200 01 100 11 100")
    model = crr.fit(data, learner="empirical", folds=1)
    both, total = model.bounds(0.5), model.estimate().estimate
    higher, lower = (model.bounds(0.5, direction=each) for each in ("higher", "lower"))
    assert (higher.lower, higher.upper) == pytest.approx((total, both.upper))
    assert (lower.lower, lower.upper) == pytest.approx((both.lower, total))
    south = crr.estimate_groups(model, "g", delta=0.5, direction="higher")["south"].bounds
    assert (south.lower, south.upper) == pytest.approx((600, 400 + 200 * math.exp(0.5)))
    gap = crr.contrast_groups(model, "g", "north", "south", delta=0.5, direction="higher")
    assert gap.difference_bounds.lower == pytest.approx(1750 - south.upper)
    tips = [crr.total_tipping_point(model, 2000, direction=d).outcome for d in ("higher", "lower")]
    assert tips == ["holds", "tips"]
    with pytest.raises(crr.InputError, match="both, higher, lower"):
        model.bounds(0.5, direction="up")


def test_a_learner_that_overfits_a_few_people_is_no_evidence_against_independent_lists():
    world = next(each for each in WORLDS if each.name == "small")
    draw = world.draw(1009)
    data = crr.CaptureData.from_frame(draw.frame, draw.lists, list(draw.covariates))
    evidence = crr.fit(data, world.subset_names, seed=1009).evidence()
    assert max(each.estimate / each.truth for each in evidence.held_out) > 2
    assert evidence.standing == "not contradicted"


def test_a_subset_whose_error_passes_its_unseen_is_no_rival():
    ours = Footing(("A", "B"), Total(2000, 100**2, 1000), 100**2, {})
    firm, loose = (Footing(("A", "C"), Total(1100, se**2, 1000), se**2, {}) for se in (99, 101))
    assert firm.against(ours).shift.value == pytest.approx(math.log(0.1))
    assert loose.against(ours) is None
