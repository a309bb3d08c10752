"""Several sets of scores, combined. Every estimate, bound and group is inferred here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from crr_core.arrays import Floats
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.grouping import Grouping
from crr_core.estimation.influence import Scores
from crr_core.estimation.point import Point
from crr_core.estimation.rules import Members, by_median, by_rubin, by_sum, middle
from crr_core.estimation.settings import check_delta, check_level
from crr_core.estimation.total import Pooling, Total

Value = TypeVar("Value")

RULES: dict[str, Callable[[Members], list[Total]]] = {
    "repeats": by_median,
    "strata": by_sum,
    "imputations": by_rubin,
    "replicates": by_rubin,
    "matchings": by_rubin,
}


@dataclass(frozen=True, eq=False, repr=False)
class Pool:
    """Sets of scores at one ε. Callers say what to read from a set, never how to combine them.

    Pools nest: versions of the data hold strata, which hold repeats of the cross-fitting.

    Attributes:
        kind: What the members are, which names the rule that combines them.
        imputed: The unknown values drawn in each version.
        direction: With "higher" or "lower", an interaction of the other sign counts as none.
    """

    kind: str
    members: tuple["Pool | Scores", ...]
    epsilon: float
    gamma_floor: float
    imputed: int = 0
    direction: str = "both"

    def _each(
        self, pool: Callable[["Pool"], Value], scores: Callable[[Scores], Value]
    ) -> list[Value]:
        return [pool(each) if isinstance(each, Pool) else scores(each) for each in self.members]

    @property
    def sets(self) -> Iterator[Scores]:
        """Every set of scores."""
        for each in self.members:
            yield from each.sets if isinstance(each, Pool) else [each]

    def mapped(self, change: Callable[[Scores], Scores]) -> "Pool":
        """The same pool, with each set changed."""
        members = (m.mapped(change) if isinstance(m, Pool) else change(m) for m in self.members)
        return replace(self, members=tuple(members))

    def mean(self, read: Callable[[Scores], Floats | float], median: bool = False) -> Floats:
        """A sum over the people, averaged over the sets.

        With ``median``, repeats give their median, so that one wild set cannot decide.
        """
        found = np.array(self._each(lambda pool: pool.mean(read, median), read))
        if len(found) == 1:
            return np.asarray(found[0])
        with np.errstate(all="ignore"):
            if self.kind == "strata":
                return np.asarray(found.sum(axis=0))
            centre = np.median if median and self.kind == "repeats" else np.mean
            return np.asarray(centre(found, axis=0))

    @cached_property
    def _values(self) -> Floats:
        return np.array([each.total().value for each in self.members])

    @property
    def spread(self) -> float:
        """The standard deviation that the random split gives the estimate; NaN without repeats."""
        with np.errstate(all="ignore"):
            if self.kind == "repeats":
                return float(np.std(self._values, ddof=1)) if len(self.members) > 1 else np.nan
            squares = np.array(self._each(lambda pool: pool.spread, lambda _: np.nan)) ** 2
            known = squares[~np.isnan(squares)]
            whole = known.sum() / (1 if self.kind == "strata" else len(squares))
            return float(np.sqrt(whole)) if len(known) else np.nan

    @property
    def implied_variance(self) -> float:
        """The variance that the learnt probabilities imply, whoever happened to be recorded."""
        return float(self.mean(lambda each: each.implied_variance, median=True))

    def typical(self, most: int = 2) -> "Pool":
        """Only the middle sets, for diagnostics. With ``most`` at 1 they hold everybody once."""
        if len(self.members) == 1 and isinstance(self.members[0], Scores):
            return self
        chosen = range(len(self.members)) if self.kind == "strata" else middle(self._values)[:most]
        kept = (self.members[place] for place in chosen)
        members = (each.typical(most) if isinstance(each, Pool) else each for each in kept)
        return replace(self, members=tuple(members))

    def _combined(self, read: Callable[[Scores], Sequence[Total]]) -> Sequence[Total]:
        found = self._each(lambda pool: pool._combined(read), read)
        return RULES[self.kind](found) if len(found) > 1 else found[0]

    def tilt(self, interaction: float | None) -> tuple[float, float]:
        """The interaction that is allowed, and the floor on γ. The estimate is never capped."""
        if interaction is None:
            return 0, 0
        ruled_out = self.direction == ("lower" if interaction > 0 else "higher")
        return 0 if ruled_out else interaction, self.gamma_floor

    def total(self, interaction: float | None = None) -> Total:
        """The estimate, or with ``interaction`` a capped bound."""
        return self._combined(lambda each: [each.total(*self.tilt(interaction))])[0]

    def totals(self, groups: Grouping, interaction: float | None = None) -> Sequence[Total]:
        """The same for each group. They add up to :meth:`total`."""
        return self._combined(lambda each: each.totals(groups, *self.tilt(interaction)))

    def pooling(self, total: Total) -> Pooling:
        """What was combined to give one of this pool's totals."""
        return Pooling(self.kind, len(self.members), total.between, self.imputed)

    def point(self, level: float) -> Point:
        """Σφ and Σ(1 + r), with their intervals."""
        total, missed = self.total(), self.mean(lambda s: s.sum(s.unseen_per_seen), median=True)
        each = (total.value,) if self.kind == "strata" else tuple(self._values.tolist())
        plugin, pooling = total.observed + float(missed), self.pooling(total)
        return Point.of(total, plugin, each, self.epsilon, check_level(level), pooling)

    def bounds(self, delta: float, level: float) -> Bounds:
        """The totals under interactions of −δ and δ, with their intervals."""
        delta = check_delta(delta)
        tilt = self.tilt(delta)
        capped = self.mean(lambda s: 0 if s.escapes_cap(*tilt) else s.sum(s.capped(*tilt)))
        ends = self.total(-delta), self.total(delta)
        settings = self.epsilon, delta, self.gamma_floor, check_level(level)
        found = Bounds.of(*ends, float(capped), *settings, self.pooling(ends[1]))
        return replace(found, direction=self.direction)
