"""Multinomial profile-likelihood intervals for the total (Cormack, 1992)."""

import math
from collections.abc import Callable

from scipy.optimize import brentq, minimize_scalar

from crr_core.arrays import Interval
from crr_core.estimation.intervals import z_value

FEWEST = math.log(1e-4)
MOST_PER_SEEN = 1e7


def _stirling_rest(count: float) -> float:
    """log(count!) − count·log(count) + count, without the cancellation."""
    if count > 1e4:
        return math.log(2 * math.pi * count) / 2 + 1 / (12 * count)
    return math.lgamma(count + 1) - count * math.log(count) + count


def profile_interval(
    deviance_with: Callable[[float], float], observed: int, unseen: float, level: float
) -> Interval:
    """The totals whose likelihood is within z²/2 of the best, and the Poisson estimate.

    Args:
        deviance_with: The model's deviance on the complete table, given the number unseen.
        unseen: The Poisson estimate of that number. The multinomial one lies a little below it.
    """

    def loss(log_unseen: float) -> float:
        missed = math.exp(log_unseen)
        choose = _stirling_rest(observed + missed) - _stirling_rest(missed)
        return deviance_with(missed) - 2 * choose

    poisson = max(math.log(unseen), FEWEST)
    search = minimize_scalar(
        lambda shift: loss(poisson + shift),
        bounds=(max(FEWEST - poisson, -6), 0.1),
        method="bounded",
        options={"xatol": 1e-6},
    )
    best = min(poisson + float(search.x), poisson, key=loss)
    limit = loss(best) + z_value(level) ** 2

    def end(step: float, last: float) -> float | None:
        inner = best
        while (last - inner) * step > 0:
            outer = min(inner + step, last) if step > 0 else max(inner + step, last)
            if loss(outer) > limit:
                return math.exp(brentq(lambda x: loss(x) - limit, inner, outer, xtol=1e-10))
            inner, step = outer, step * 2
        return None

    high = end(0.1, math.log(MOST_PER_SEEN * (observed + unseen)))
    low = end(-0.1, FEWEST) or 0.0
    return observed + min(low, unseen), observed + max(high or math.inf, unseen)
