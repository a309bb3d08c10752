"""A method's numbers in several strata or versions, combined by the rules that ours follow.

The result is the pooled total with its log interval. A profile-likelihood or credible interval can
be far more skewed than a standard error shows, or have no upper end. So the same rule also pools
each end, with the spread read off that end, and the interval reaches at least that far. Over
strata this is the method of variance estimates recovery.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Interval
from crr_core.comparators.result import MethodResult
from crr_core.estimation.intervals import z_value
from crr_core.estimation.rules import Members, by_rubin, by_sum
from crr_core.estimation.total import Total


@dataclass(frozen=True)
class Numbers:
    """A total and its interval. If its spread was ``read_off`` that, only the ends are pooled."""

    total: Total
    interval: Interval
    read_off: bool = False

    @staticmethod
    def of(result: MethodResult, level: float) -> "Numbers":
        """Where the method has no finite standard error, one is read off its interval."""
        assert result.estimate is not None and result.interval is not None
        (low, high), se = result.interval, result.se
        if se is None or not math.isfinite(se):
            reach = (high - low) / 2 if math.isfinite(high) else result.estimate - low
            se = reach / z_value(level)
        total = Total(result.estimate, se * se, result.observed)
        return Numbers(total, result.interval, se != result.se)

    @staticmethod
    def documented(observed: float) -> "Numbers":
        """A stratum with no estimate: its documented people, and nobody unseen."""
        return Numbers(Total(observed, 0, observed), (observed, observed))

    def towards(self, side: int, level: float, logged: bool) -> Total:
        """The total whose Wald interval, or if ``logged`` its log interval, has this end."""
        value, observed, end = self.total.value, self.total.observed, self.interval[side]
        if not logged:
            return Total(value, ((end - value) / z_value(level)) ** 2, observed)
        with np.errstate(all="ignore"):
            spread = np.log(max(end - observed, 0) / (value - observed)) / z_value(level)
            return Total(value, float((value - observed) ** 2 * np.expm1(spread**2)), observed)


def _combined(
    rule: Callable[[Members], list[Total]], members: Sequence[Numbers], level: float, logged: bool
) -> Numbers:
    if len(members) == 1:
        return members[0]
    (total,) = rule([[each.total] for each in members])
    ends, read_off = [], any(each.read_off for each in members)
    for side, further, limit in ((0, min, total.observed), (1, max, math.inf)):
        (own,) = rule([[each.towards(side, level, logged)] for each in members])
        end = (own.log if logged else own.wald)(level)[side]
        end = limit if math.isnan(end) else end
        ends.append(further(end, total.value if read_off else total.log(level)[side]))
    return Numbers(total, (ends[0], ends[1]), read_off)


def added_up(strata: Sequence[Numbers], level: float) -> Numbers:
    """The sum over strata."""
    return _combined(by_sum, strata, level, logged=False)


def pooled(versions: Sequence[Numbers], level: float) -> Numbers:
    """Rubin's rules over versions. Those that all agree leave the method's own interval."""
    if len(set(versions)) == 1:
        return versions[0]
    logged = all(each.total.value > each.total.observed for each in versions)
    return _combined(by_rubin, versions, level, logged)
