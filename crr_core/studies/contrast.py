"""The difference and ratio of two groups."""

import math
from dataclasses import dataclass, field

from crr_core.arrays import Interval
from crr_core.errors import InputError
from crr_core.estimation.bounds import bounds_failure
from crr_core.estimation.intervals import NO_INTERVAL, z_value
from crr_core.estimation.settings import check_delta, check_level
from crr_core.estimation.total import Pooling, Total
from crr_core.messages import phrase
from crr_core.model import Model
from crr_core.notices import Notice, notice
from crr_core.studies.groups import GroupTotals


@dataclass(frozen=True)
class Gap:
    """A difference or ratio: one value at δ = 0, else its worst cases, with the outer interval."""

    lower: float
    upper: float
    interval: Interval


NO_GAP = Gap(math.nan, math.nan, NO_INTERVAL)


@dataclass(frozen=True)
class Contrast:
    """``first`` against ``second``. Numbers are NaN if either failed or has an empty profile.

    Attributes:
        difference_bounds, ratio_bounds: With each group off by its own ±δ; None without ``delta``.
        pooling: What was combined, and how much of the difference's variance that adds.
    """

    first: str
    second: str
    difference: float
    difference_interval: Interval
    ratio: float
    ratio_interval: Interval
    delta: float | None
    difference_bounds: Gap | None
    ratio_bounds: Gap | None
    level: float
    warnings: tuple[Notice, ...]
    pooling: Pooling = field(default_factory=Pooling)


class GroupPair:
    """Two groups of one model, ready to be compared at any δ."""

    def __init__(self, sums: GroupTotals, first: str, second: str, level: float) -> None:
        if first == second:
            raise InputError(
                phrase("Both groups are {first}. Choose two different groups.", first=repr(first))
            )
        self._sums = sums
        self._pair = (sums.grouping.index(first), sums.grouping.index(second))
        self._level = check_level(level)

    @property
    def pooling(self) -> Pooling:
        """That of the difference."""
        first, second = (self._sums.estimates[i] for i in self._pair)
        return self._sums.pool.pooling(first.less(second))

    def warnings(self, delta: float | None = None) -> tuple[Notice, ...]:
        """Both groups' flags, and whether the cap limits their bounds at ``delta``."""
        sums, found = self._sums, list[Notice]()
        for i in self._pair:
            found += sums.flags(i)
            if delta is not None and sums.capped(i, delta):
                group, cap = sums.grouping.names[i], 1 / sums.pool.gamma_floor
                found.append(notice("group_cap_binds", "caution", group=group, cap=cap))
        return tuple(found)

    def gaps(self, delta: float | None) -> tuple[Gap, Gap]:
        """The difference, on the Wald scale, and the ratio, on the log scale."""
        sums, (first, second) = self._sums, self._pair
        low = sums.totals(None if delta is None else -delta)
        high = low if delta is None else sums.totals(delta)
        for i in self._pair:
            if bounds_failure(low[i], high[i]) or not sums.rarest[i][0]:
                return NO_GAP, NO_GAP
        least = self._ends(low[first], high[second], -1)
        most = self._ends(high[first], low[second], 1)
        return (
            Gap(least[0], most[0], (least[1], most[1])),
            Gap(least[2], most[2], (least[3], most[3])),
        )

    def _ends(self, a: Total, b: Total, side: int) -> tuple[float, float, float, float]:
        difference, logs, ratio = a.less(b), a.less(b, 1 / a.value, 1 / b.value), a.value / b.value
        z, z_logs = (side * z_value(self._level, each.freedom) for each in (difference, logs))
        stretch = math.exp(min(z_logs * min(logs.se, 50), 600))
        return difference.value, difference.value + z * difference.se, ratio, ratio * stretch


def contrast_groups(
    model: Model,
    by: str,
    first: str,
    second: str,
    epsilon: float | None = None,
    delta: float | None = None,
    level: float = 0.95,
    *,
    gamma_floor: float | None = None,
    direction: str = "both",
) -> Contrast:
    """How much larger one group is than another.

    Args:
        model: From :func:`crr_core.fit`.
        by: The covariate that defines the groups.
        first, second: The names of two of them.
        epsilon, delta, level, gamma_floor, direction: As in :meth:`Model.bounds`. With ``delta``,
            the worst cases are given too.

    Example:
        >>> from crr_core import Reading, example, fit, load
        >>> model = fit(load(example("synthetic").source, Reading(covariates=["sex"])).data)
        >>> round(contrast_groups(model, "sex", "M", "F").ratio)
        3
    """
    pair = GroupPair(GroupTotals(model, by, epsilon, gamma_floor, direction), first, second, level)
    difference, ratio = pair.gaps(None)
    worst = (None, None) if delta is None else pair.gaps(check_delta(delta))
    return Contrast(
        first=first,
        second=second,
        difference=difference.lower,
        difference_interval=difference.interval,
        ratio=ratio.lower,
        ratio_interval=ratio.interval,
        delta=delta,
        difference_bounds=worst[0],
        ratio_bounds=worst[1],
        level=level,
        warnings=pair.warnings(delta),
        pooling=pair.pooling,
    )


def sweep_contrast(
    model: Model,
    by: str,
    first: str,
    second: str,
    deltas: tuple[float, ...],
    epsilon: float | None = None,
    level: float = 0.95,
    *,
    gamma_floor: float | None = None,
    direction: str = "both",
) -> dict[float, Gap]:
    """The worst cases of the difference at each δ."""
    pair = GroupPair(GroupTotals(model, by, epsilon, gamma_floor, direction), first, second, level)
    return {delta: pair.gaps(check_delta(delta))[0] for delta in deltas}
