"""Failures, the cap, and what must not change an estimate."""

import math

import pytest

from crr_core import CaptureData, InputError, NotIdentifiedError, fit
from tests.estimation.worlds import (
    all_nan,
    codes,
    healthy,
    petersen,
    strata_data,
    stratified,
    with_probabilities,
)
from tests.tables import count_data, published


@pytest.fixture(scope="module")
def small():
    return fit(count_data("A B", "10 50 01 30 11 20"))


def check_failure(found, code):
    assert found.failed
    assert found.failure.code == code
    assert all_nan(found.estimate, found.se, found.unseen, *found.ci_wald, *found.ci_log)
    assert found.verdict.grade == "failed"
    assert found.verdict.reasons[0] == found.failure
    assert found.verdict.next_steps()


def test_an_estimate_below_the_documented_is_a_failure_that_keeps_its_value(small):
    model = with_probabilities(small, [0.6, 0.39, 0.01])
    found = model.estimate(0)
    check_failure(found, "below_observed")
    assert found.raw_estimate == pytest.approx(100 + 23.4 * (50 / 0.6 + 30 / 0.39 - 20 / 0.01))
    bounds = model.bounds(0.2, 0)
    assert bounds.failure.code == "bounds_failed"
    assert all_nan(bounds.lower, bounds.upper, *bounds.ci_log, *bounds.ci_imbens_manski)
    assert bounds.raw_upper == pytest.approx(100 + (found.raw_estimate - 100) * math.exp(0.2))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("south", ["10 40 01 20", "10 40"])
def test_an_empty_cell_without_a_floor_is_not_finite(south):
    model = stratified(north="10 50 01 30 11 20", south=south)
    found = model.estimate(0)
    check_failure(found, "not_finite")
    assert not math.isfinite(found.raw_estimate)
    assert model.bounds(0.2, 0).failed


def test_repeats_are_combined_by_their_median(small):
    rows = [0.5, 0.3, 0.2], [0.5, 0.25, 0.25], [0.45, 0.25, 0.3]
    alone = [with_probabilities(small, row).estimate(0) for row in rows]
    model = with_probabilities(small, *rows)
    found = model.estimate(0)
    assert found.repeat_estimates == tuple(each.estimate for each in alone)
    assert found.estimate == sorted(found.repeat_estimates)[1]
    variances = sorted(
        each.se**2 + scores.bias**2 + (each.estimate - found.estimate) ** 2
        for each, scores in zip(alone, model.scores(0), strict=True)
    )
    assert found.se**2 == pytest.approx(variances[1])


def test_the_plugin_borrows_the_one_steps_variance(small):
    found = with_probabilities(small, [0.5, 0.25, 0.25]).estimate(0)
    phi = [2.0] * 50 + [3.0] * 30 + [-1.0] * 20
    variance = sum((each - 1.7) ** 2 for each in phi) / 99
    assert (found.estimate, found.plugin) == pytest.approx((170, 150))
    assert found.se**2 == pytest.approx(100 * (variance + 1.7 * 0.7))
    assert found.plugin_se**2 == pytest.approx(100 * (variance + 1.5 * 0.5))


def test_delta_zero_gives_the_estimate_back():
    model = fit(published("peru"), ["CVR", "DP"])
    found, bounds = model.estimate(), model.bounds(0)
    assert bounds.lower == bounds.upper == found.estimate
    assert bounds.ci_log == found.ci_log
    assert bounds.ci_imbens_manski == pytest.approx(found.ci_wald)
    assert bounds.warnings == ()


def test_the_cap_limits_the_bounds_and_says_so_but_leaves_the_estimate():
    model = stratified(north="10 50 01 30 11 20", south="10 490 01 490 11 20")
    bounds = model.bounds(0, 0, gamma_floor=0.1)
    assert bounds.lower == bounds.upper == pytest.approx(175 + 1000 * 10)
    assert bounds.capped_share == pytest.approx(10 / 11)
    assert codes(bounds) == {"cap_binds": "caution"}
    found = model.estimate(0, gamma_floor=0.1)
    assert found.estimate == pytest.approx(175 + 1000 + 490 * 490 / 20)
    assert found.diagnostics.capped_records == pytest.approx(10 / 11)


def test_epsilon_is_also_the_floor_on_gamma_unless_that_is_given(small):
    assert small.bounds(4, 0.1).upper == pytest.approx(1000)
    assert small.bounds(4, 0.1, gamma_floor=0).upper == pytest.approx(100 + 75 * math.exp(4))


def test_crossed_bounds_are_a_failure(small):
    # The correction makes the uncapped lower bound larger than the cap on the upper one.
    model = with_probabilities(small, [0.1, 0.1, 0.8])
    bounds = model.bounds(0.5, 0, gamma_floor=0.985)
    assert bounds.raw_lower > bounds.raw_upper
    assert bounds.failure.code == "bounds_crossed"
    assert all_nan(bounds.lower, bounds.upper, *bounds.ci_wald)


@pytest.mark.parametrize("learner", ["auto", "empirical", "forest"])
def test_no_learner_or_floor_gets_past_an_empty_profile(learner):
    data = strata_data("A B C", north="100 50 010 30 111 9", south="100 40 010 20 101 7 001 9")
    with pytest.raises(NotIdentifiedError, match=r"A \+ B\. Subsets that would work: A, C"):
        fit(data, ["A", "B"], learner)


def test_a_count_table_equals_its_records_in_any_order():
    records = healthy(1500).query("A + B > 0")
    table = records.value_counts().reset_index()
    results = []
    for frame, count in ((records, None), (records[::-1], None), (table, "count")):
        model = fit(CaptureData.from_frame(frame, ["A", "B"], ["x", "g"], count), learner="logit")
        found, bounds = model.estimate(), model.bounds(0.2)
        results.append((found.estimate, found.se, found.diagnostics, bounds.ci_log))
    assert results[0] == results[1] == results[2]


def test_the_order_of_the_subset_does_not_matter():
    data = published("kosovo")
    one, other = (fit(data, s.split()).estimate() for s in ("EXH ABA OSCE", "OSCE EXH ABA"))
    assert (one.estimate, one.se) == (other.estimate, other.se)


def test_a_count_of_a_billion_is_exact():
    found = fit(count_data("A B", "10 1000000000 01 600000000 11 300000000")).estimate()
    total, variance = petersen(10**9, 6 * 10**8, 3 * 10**8)
    assert found.observed == 1_900_000_000
    assert found.estimate == pytest.approx(total, abs=0.01)
    assert found.se == pytest.approx(math.sqrt(variance))
    assert found.verdict.grade == "sound"


def test_the_default_floor_stays_below_one_person_in_a_billion():
    model = fit(count_data("A B", "10 1000000000 01 5 11 1"))
    assert model.estimate().estimate == pytest.approx(petersen(10**9, 5, 1)[0])
    assert model.estimate().verdict.grade == "doubtful"


@pytest.mark.parametrize("name", ["epsilon", "gamma_floor", "delta", "level"])
@pytest.mark.parametrize("value", [-0.1, 21, math.nan, "0.1", True])
def test_a_bad_setting_is_named(small, name, value):
    with pytest.raises(InputError, match=f"{name} is .* Give a number"):
        small.bounds(**{"delta": 0.2, name: value})


def test_fit_says_how_to_build_its_data():
    with pytest.raises(InputError, match="from_frame"):
        fit(healthy(10))
