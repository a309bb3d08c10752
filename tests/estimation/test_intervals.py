import math

import numpy as np
import pytest
from scipy.stats import lognorm, norm

from crr_core import fit
from crr_core.estimation.intervals import imbens_manski_interval, log_interval, wald_interval
from crr_core.estimation.rounding import rounded
from crr_core.estimation.rules import by_median
from crr_core.estimation.total import Total
from tests.estimation.worlds import all_nan, petersen
from tests.tables import count_data, published

LEVELS = [0.5, 0.8, 0.9, 0.95, 0.999]


@pytest.mark.parametrize("level", LEVELS)
def test_wald_and_log_intervals_are_normal_and_lognormal_quantiles(level):
    found = fit(published("kosovo"), ["ABA", "HRW"]).estimate(0, level)
    assert found.ci_wald == pytest.approx(norm(found.estimate, found.se).interval(level))
    unseen = lognorm(math.sqrt(math.log1p((found.se / found.unseen) ** 2)), scale=found.unseen)
    assert unseen.std() / unseen.mean() == pytest.approx(found.se / found.unseen)
    assert found.ci_log == pytest.approx(np.add(4400, unseen.interval(level)))


@pytest.mark.parametrize("level", LEVELS)
def test_outer_intervals_join_those_of_the_two_bounds(level):
    found = fit(count_data("A B", "10 9000 01 6000 11 3000")).bounds(0.3, 0, level)
    ends = [petersen(9000, 6000, 3000, math.exp(side)) for side in (-0.3, 0.3)]
    (lower, se_lower), (upper, se_upper) = ((n, math.sqrt(variance)) for n, variance in ends)
    assert (found.lower, found.upper) == pytest.approx((lower, upper))
    assert (found.se_lower, found.se_upper) == pytest.approx((se_lower, se_upper), rel=1e-4)
    for interval, outer in ((wald_interval, found.ci_wald), (log_interval, found.ci_log)):
        low, high = interval(lower, se_lower, 18000, level), interval(upper, se_upper, 18000, level)
        assert outer == pytest.approx((low[0], high[1]), rel=1e-5)
    assert found.ci_wald[0] < found.ci_imbens_manski[0] <= found.lower
    assert found.upper <= found.ci_imbens_manski[1] < found.ci_wald[1]
    assert found.odds_ratio == pytest.approx(math.exp(0.3))


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("width", [0, 5, 20, 500])
def test_imbens_manski_covers_a_total_on_the_bound_at_exactly_the_level(level, width):
    low, high = imbens_manski_interval((1000, 1000 + width), (10, 10), 0, level)
    # Both ends move with one normal error; the truth is the lower bound.
    assert norm.cdf((1000 - low) / 10) - norm.cdf((1000 - high) / 10) == pytest.approx(level)


def test_no_interval_reaches_below_the_documented():
    assert wald_interval(110, 50, 100)[0] == 100
    assert imbens_manski_interval((110, 120), (50, 50), 100)[0] == 100
    assert 100 < log_interval(110, 50, 100)[0] < 110
    assert log_interval(100, 0, 100) == (100, 100)


@pytest.mark.parametrize(("estimate", "se"), [(99, 5), (math.inf, 5), (200, math.nan)])
def test_a_failure_has_no_interval(estimate, se):
    assert all_nan(*wald_interval(estimate, se, 100), *log_interval(estimate, se, 100))
    assert all_nan(*imbens_manski_interval((estimate, estimate), (se, se), 100))


def pooled(*repeats):
    return by_median([[Total(value, variance, 50)] for value, variance in repeats])[0]


def test_repeats_give_the_median_and_add_their_spread():
    assert pooled((100, 4), (130, 9), (110, 1)) == Total(110, 104, 50, 100 / 104)
    assert pooled((100, 4), (110, 4)) == Total(105, 29, 50, 25 / 29)


def test_the_median_does_not_hide_an_infinite_repeat():
    assert not math.isfinite(pooled((100, 4), (math.inf, 4), (101, 4)).value)


def test_parts_come_from_the_repeat_that_gives_the_median_whole():
    repeats = [(10, 90), (50, 60), (30, 100)]
    found = by_median([[Total(value, 1, 5) for value in each] for each in repeats])
    assert [part.value for part in found] == [50, 60]


@pytest.mark.parametrize(
    ("value", "se", "observed", "shown"),
    [
        (68_372.68, 2_082, 24_692, 68_000),
        (1_234.5, 24, 0, 1_230),
        (84_338, 14_000, 24_692, 84_000),
        (24_740, 3_000, 24_692, 24_740),
    ],
)
def test_rounding_follows_the_error_and_keeps_the_unseen(value, se, observed, shown):
    assert rounded(value, se, observed) == shown
