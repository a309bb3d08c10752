"""Confidence intervals for a total that cannot lie below the number observed."""

import math
from functools import partial

from scipy.optimize import brentq
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from crr_core.arrays import Interval

NO_INTERVAL: Interval = (math.nan, math.nan)


def z_value(level: float, freedom: float = math.inf) -> float:
    """The two-sided normal quantile, or Student's with finite degrees of ``freedom``."""
    tail = 0.5 + level / 2
    return float(stdtrit(freedom, tail) if freedom < math.inf else ndtri(tail))


def usable(estimate: float, se: float, observed: float) -> bool:
    """Whether an estimate may be shown as a result: finite, and not below the number observed."""
    return math.isfinite(estimate) and math.isfinite(se) and estimate >= observed


def wald_interval(
    estimate: float, se: float, observed: float, level: float = 0.95, freedom: float = math.inf
) -> Interval:
    """n̂ ± z·se, its lower end raised to N."""
    if not usable(estimate, se, observed):
        return NO_INTERVAL
    margin = z_value(level, freedom) * se
    return max(float(observed), estimate - margin), estimate + margin


def log_spread(unseen: float, se: float) -> float:
    """The standard deviation of the log of the unseen: √log(1 + se²/f²)."""
    return math.sqrt(2 * math.log(math.hypot(1, se / unseen)))


def log_interval(
    estimate: float, se: float, observed: float, level: float = 0.95, freedom: float = math.inf
) -> Interval:
    """[N + f/C, N + f·C] with f = n̂ − N and C = exp(z·√log(1 + se²/f²)) (Chao, 1987)."""
    unseen = estimate - observed
    if not usable(estimate, se, observed) or unseen == 0:
        return wald_interval(estimate, se, observed, level, freedom)
    factor = math.exp(min(z_value(level, freedom) * log_spread(unseen, se), 600))
    return observed + unseen / factor, observed + unseen * factor


def imbens_manski_interval(
    bounds: Interval,
    errors: Interval,
    observed: float,
    level: float = 0.95,
    freedom: float = math.inf,
) -> Interval:
    """Covers the total rather than both bounds (Imbens and Manski, 2004).

    The critical value c solves Φ(c + width/max se) − Φ(−c) = level.
    """
    (lower, upper), (se_lower, se_upper) = bounds, errors
    if not (usable(lower, se_lower, observed) and usable(upper, se_upper, observed)):
        return NO_INTERVAL
    gap = max(upper - lower, 0) / max(errors) if max(errors) > 0 else 0.0
    below = partial(stdtr, freedom) if freedom < math.inf else ndtr
    reach = z_value(level, freedom) + 10
    critical = max(brentq(lambda c: float(below(c + gap) - below(-c)) - level, -1e6, reach), 0)
    return max(float(observed), lower - critical * se_lower), upper + critical * se_upper
