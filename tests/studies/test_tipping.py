import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from crr_core import InputError, contrast_groups, fit, group_tipping_point, total_tipping_point
from tests.estimation.worlds import petersen, stratified, with_probabilities
from tests.tables import count_data, published

CLAIM = ("g", "north", "south")


def test_without_sampling_error_the_total_tips_at_the_log_ratio_of_the_unseen():
    model = fit(count_data("A B", "10 900000000 01 600000000 11 300000000"))
    found = total_tipping_point(model, 1.8e9 + 0.9e9)
    assert (found.outcome, found.delta) == ("tips", pytest.approx(math.log(2), abs=3e-4))


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_the_interval_just_reaches_the_threshold_at_the_tipping_point(level):
    model = fit(published("peru"), ["CVR", "DP"])
    delta = total_tipping_point(model, 48_000, level=level).delta
    before, at = (model.bounds(d, level=level).ci_log[0] for d in (delta - 1e-5, delta))
    assert at <= 48_000 < before


@pytest.mark.parametrize(
    ("threshold", "outcome", "delta"),
    [(24_691, "documented", None), (24_700, "holds", None), (66_000, "unsupported", 0)],
)
def test_claims_that_do_not_tip(threshold, outcome, delta):
    found = total_tipping_point(fit(published("peru"), ["CVR", "DP"]), threshold)
    assert (found.outcome, found.delta) == (outcome, delta)


def test_without_sampling_error_groups_of_equal_record_tip_at_half_the_log_ratio():
    model = stratified(
        north="10 400000000 01 400000000 11 200000000",
        south="10 250000000 01 250000000 11 500000000",
    )
    found = group_tipping_point(model, *CLAIM)
    assert found.delta == pytest.approx(math.log(800 / 125) / 2, abs=3e-4)


def test_groups_tip_where_the_classical_worst_case_reaches_zero():
    def margin(delta):
        a, b = petersen(900, 600, 300, math.exp(-delta)), petersen(400, 200, 100, math.exp(delta))
        return a[0] - b[0] - norm.ppf(0.975) * math.sqrt(a[1] + b[1])

    model = stratified(north="10 900 01 600 11 300", south="10 400 01 200 11 100")
    assert group_tipping_point(model, *CLAIM).delta == pytest.approx(brentq(margin, 0, 2), abs=1e-5)
    assert group_tipping_point(model, "g", "south", "north").outcome == "unsupported"


def test_the_first_crossing_is_found_when_the_cap_brings_support_back():
    # Once capped, south's upper bound drops from a noisy value to a firm 8 people for each one.
    model = stratified(north="10 1000 01 1000 11 8000", south="10 450 01 450 11 100")
    split = model.splits[0]
    q = np.where(split.row[:, None] == 1, [0.3, 0.3, 0.4], split.q)
    model = replace(model, splits=(replace(split, q=q),))

    def supported(delta):
        found = contrast_groups(model, *CLAIM, 0, delta, gamma_floor=0.125)
        return found.difference_bounds.interval[0] > 0

    assert [supported(delta) for delta in (2.0, 3.0, 4.0, 5.0)] == [True, False, True, True]
    found = group_tipping_point(model, *CLAIM, 0, gamma_floor=0.125)
    assert found.outcome == "tips"
    assert supported(found.delta - 1e-4)
    assert not supported(found.delta)


def test_the_cap_cannot_support_a_claim_that_the_estimates_contradict():
    model = stratified(north="10 3000 01 3000 11 3000", south="10 490 01 490 11 20")
    assert petersen(490, 490, 20)[0] > petersen(3000, 3000, 3000)[0]
    assert group_tipping_point(model, *CLAIM, 0, gamma_floor=0.2).outcome == "unsupported"


@pytest.mark.parametrize("gamma_floor", [0, 0.1])
def test_a_failed_estimate_supports_no_claim(gamma_floor):
    model = with_probabilities(fit(count_data("A B", "10 50 01 30 11 20")), [0.6, 0.39, 0.01])
    found = total_tipping_point(model, 500, 0, gamma_floor=gamma_floor)
    assert (found.outcome, found.delta) == ("unavailable", None)


def test_a_group_that_is_not_identified_supports_no_claim():
    model = stratified(north="10 900 01 600 11 300", south="10 8 01 2")
    assert group_tipping_point(model, *CLAIM).outcome == "unavailable"


@pytest.mark.parametrize("threshold", [-1, math.nan, math.inf, "50000"])
def test_a_bad_threshold_is_explained(threshold):
    with pytest.raises(InputError, match="Give a number of people"):
        total_tipping_point(fit(published("peru")), threshold)
