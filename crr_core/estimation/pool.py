"""Several sets of scores, combined. Every estimate, bound and group is inferred here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crr_core.arrays import Floats, Ints
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.influence import Scores
from crr_core.estimation.point import Point
from crr_core.estimation.settings import check_delta, check_level
from crr_core.estimation.total import Total

Reader = Callable[[Scores], Floats | float]


def _middle(values: Floats) -> Ints:
    """The one or two positions whose mean is the median."""
    order = np.argsort(values, kind="stable")
    return order[(len(order) - 1) // 2 : len(order) // 2 + 1]


def combine(repeats: Sequence[Sequence[Total]]) -> list[Total]:
    """The median repeat, with the spread around it added to the variance.

    This follows Chernozhukov et al. (2018, section 3.4). Each repeat gives the same parts of one
    whole. All are read off the repeats that give the median whole, so they add up to it exactly.
    A repeat that is not finite makes its part so: the median must not hide it.
    """
    values = np.array([[part.value for part in each] for each in repeats])
    variances = np.array([[part.variance for part in each] for each in repeats])
    with np.errstate(all="ignore"):
        finite = np.isfinite(values).all(axis=0)
        centre = values[_middle(values.sum(axis=1))].mean(axis=0)
        centre = np.where(finite, centre, values.sum(axis=0))
        variance = np.where(finite, np.median(variances + (values - centre) ** 2, axis=0), np.nan)
    return list(map(Total, centre.tolist(), variance.tolist(), (p.observed for p in repeats[0])))


@dataclass(frozen=True, eq=False, repr=False)
class Pool:
    """Sets of scores at one ε. Callers say what to read from a set, never how to combine them."""

    sets: tuple[Scores, ...]
    epsilon: float
    gamma_floor: float

    def mapped(self, change: Callable[[Scores], Scores]) -> "Pool":
        """The same pool, with each set changed."""
        return replace(self, sets=tuple(map(change, self.sets)))

    def mean(self, read: Reader) -> Floats:
        """A sum over the people, averaged over the sets."""
        with np.errstate(all="ignore"):
            return np.asarray(sum(map(read, self.sets)) / len(self.sets))

    def median(self, read: Callable[[Scores], float]) -> float:
        """The same, where one wild set must not decide."""
        return float(np.median([read(each) for each in self.sets]))

    @cached_property
    def estimates(self) -> tuple[float, ...]:
        """Each set's own estimate."""
        return tuple(each.total().value for each in self.sets)

    @property
    def spread(self) -> float:
        """The standard deviation of those; NaN for one."""
        with np.errstate(all="ignore"):
            return float(np.std(self.estimates, ddof=1)) if len(self.sets) > 1 else np.nan

    @cached_property
    def typical(self) -> "Pool":
        """Only the sets that give the estimate, for diagnostics that describe it."""
        return replace(self, sets=tuple(self.sets[i] for i in _middle(np.array(self.estimates))))

    def _tilt(self, interaction: float | None) -> tuple[float, float]:
        """The estimate itself is never capped."""
        return (0, 0) if interaction is None else (interaction, self.gamma_floor)

    def total(self, interaction: float | None = None) -> Total:
        """The estimate, or with ``interaction`` a capped bound."""
        return combine([[each.total(*self._tilt(interaction))] for each in self.sets])[0]

    def totals(self, group_of_row: Ints, interaction: float | None = None) -> list[Total]:
        """The same for each group. They add up to :meth:`total`."""
        return combine([each.totals(group_of_row, *self._tilt(interaction)) for each in self.sets])

    def point(self, level: float) -> Point:
        """Σφ and Σ(1 + r), with their intervals."""
        total = self.total()
        plugin = total.observed + self.median(lambda each: each.sum(each.unseen_per_seen))
        return Point.of(total, plugin, self.estimates, self.epsilon, check_level(level))

    def bounds(self, delta: float, level: float) -> Bounds:
        """The totals under interactions of −δ and δ, with their intervals."""
        tilt = check_delta(delta), self.gamma_floor
        capped = self.mean(lambda s: 0 if s.escapes_cap(*tilt) else s.sum(s.capped(*tilt)))
        ends = self.total(-tilt[0]), self.total(tilt[0])
        return Bounds.of(*ends, float(capped), self.epsilon, *tilt, check_level(level))
