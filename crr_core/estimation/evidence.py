"""The results of the checks on the assumption, and what they add up to."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from scipy.special import stdtr

from crr_core.arrays import Interval
from crr_core.estimation.intervals import z_value
from crr_core.estimation.rounding import rounded
from crr_core.estimation.total import Total
from crr_core.notebook import Row, Shown, row_of
from crr_core.notices import Notice, notice

Standing = Literal["contradicted", "not contradicted", "not checkable", "pending"]

FALSE_ALARM = 0.05
"""The chance of any check contradicting lists that are independent. The checks share it equally."""


@dataclass(frozen=True)
class Shift:
    """The log of a ratio of two numbers of unseen people. It is on the scale of δ."""

    value: float
    se: float
    freedom: float = math.inf

    def interval(self, level: float) -> Interval:
        """Its confidence interval."""
        margin = z_value(level, self.freedom) * self.se
        return self.value - margin, self.value + margin

    @property
    def p_value(self) -> float:
        """The chance of one as far from zero, if it is really zero."""
        distance = abs(self.value) / self.se if self.se > 0 else 0.0
        return float(2 * stdtr(min(self.freedom, 1e9), -distance))


@dataclass(frozen=True)
class HeldOut:
    """One list's people, estimated from the other lists as if it did not exist.

    Attributes:
        truth: The people on it. With strata, less the unseen of those that are not identified.
        seen: How many of them the other lists have.
        subset: The lists that the check's own assumption is about.
        needed_delta: log(true unseen / estimated unseen). It is positive if the estimate was low.
        contradicts: Whether it is further from zero than chance explains, given all the checks.
    """

    list: str
    truth: int
    seen: int
    subset: tuple[str, ...]
    estimate: float
    ci_log: Interval
    needed_delta: float
    needed_se: float
    needed_interval: Interval
    p_value: float
    contradicts: bool = False

    @property
    def covered(self) -> bool:
        """Whether the interval held the truth."""
        return self.ci_log[0] <= self.truth <= self.ci_log[1]


@dataclass(frozen=True)
class Unchecked:
    """A list that cannot be held out, and why."""

    list: str
    reason: Notice


@dataclass(frozen=True)
class Rival:
    """Another well-supported subset's estimate of the same total.

    Attributes:
        shift: log(its unseen / ours): the δ at which our estimate would reach it.
        p_value: Of that shift, allowing for the people whom both estimates rest on.
        contradicts: Whether it is further from zero than chance explains, given all the checks.
    """

    subset: tuple[str, ...]
    estimate: float
    se: float
    ci_log: Interval
    shift: float
    shift_interval: Interval
    p_value: float
    contradicts: bool = False


@dataclass(frozen=True, repr=False)
class Evidence(Shown):
    """What the user's own lists say about the assumption. It does not depend on ε or δ.

    Attributes:
        held_out, unchecked: Each list, as a check or with the reason why it is none.
        rivals: The other subsets that were fitted, the best supported first.
        level: That of the intervals. It plays no part in the standing.
    """

    observed: int
    held_out: tuple[HeldOut, ...]
    unchecked: tuple[Unchecked, ...]
    rivals: tuple[Rival, ...]
    level: float

    @property
    def standing(self) -> Standing:
        """Whether any check contradicts the assumption, or whether there is none."""
        checks: list[HeldOut | Rival] = [*self.held_out, *self.rivals]
        if any(each.contradicts for each in checks):
            return "contradicted"
        return "not contradicted" if checks else "not checkable"

    @property
    def rival_range(self) -> Interval | None:
        """The least and the greatest of the other subsets' estimates, rounded."""
        totals = [rounded(each.estimate, each.se, self.observed) for each in self.rivals]
        return (min(totals), max(totals)) if totals else None

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The reasons for calling the assumption contradicted."""
        return tuple(self._reasons())

    def _reasons(self) -> Iterator[Notice]:
        if missed := [each for each in self.held_out if each.contradicts]:
            worst = max(missed, key=lambda each: abs(each.needed_delta)).needed_delta
            yield notice(
                "held_out_too_low" if worst > 0 else "held_out_too_high",
                "caution",
                lists=tuple(each.list for each in missed),
                checks=len(self.held_out),
                factor=float(f"{math.exp(abs(worst)):.2g}"),
            )
        if ends := any(each.contradicts for each in self.rivals) and self.rival_range:
            code = "subsets_disagree" if ends[0] < ends[1] else "subset_disagrees"
            yield notice(code, "caution", low=ends[0], high=ends[1])

    def needing_more(self, delta: float) -> tuple[HeldOut, ...]:
        """The checks whose needed δ is larger than this in size."""
        return tuple(each for each in self.held_out if abs(each.needed_delta) > delta)

    def _rows(self) -> Iterable[Row]:
        for each in self.held_out:
            ends = dict(zip(("needed_low", "needed_high"), each.needed_interval, strict=True))
            yield row_of(each, "list subset truth seen estimate needed_delta", each.ci_log) | ends

    def _line(self) -> str:
        held = f"{sum(each.covered for each in self.held_out)} of {len(self.held_out)}"
        return f"{self.standing}; {held} held-out lists inside their interval"

    def _notices(self) -> Iterable[Notice]:
        return (*self.warnings, *(each.reason for each in self.unchecked))


@dataclass(frozen=True)
class Trial:
    """One check before a level is chosen: an estimate, and its shift from what it should equal.

    Attributes:
        list, truth: For a held-out list, its name and size; for another subset, None and 0.
    """

    subset: tuple[str, ...]
    total: Total
    shift: Shift
    list: str | None = None
    truth: float = 0


@dataclass(frozen=True)
class Trials:
    """All the checks of one model."""

    observed: int
    done: tuple[Trial, ...] = ()
    unchecked: tuple[Unchecked, ...] = ()

    def at(self, level: float) -> Evidence:
        """The evidence, with intervals at this level."""
        held_out, rivals = [], []
        for each in self.done:
            total, shift = each.total, each.shift
            ends, alarm = shift.interval(level), shift.p_value < FALSE_ALARM / len(self.done)
            if each.list is None:
                found = total.value, total.se, total.log(level), shift.value, ends
                rivals.append(Rival(each.subset, *found, shift.p_value, alarm))
            else:
                known = each.list, round(each.truth), round(total.observed), each.subset
                needed = shift.value, shift.se, ends, shift.p_value, alarm
                held_out.append(HeldOut(*(*known, total.value, total.log(level), *needed)))
        return Evidence(self.observed, tuple(held_out), self.unchecked, tuple(rivals), level)
