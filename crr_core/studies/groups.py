"""The total, split by a covariate: n̂_g = Σφ over the group, with variance Σφ(φ − 1)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crr_core.arrays import Bools, Floats, Interval, Ints
from crr_core.data.capture import sum_by
from crr_core.estimation.bounds import bounds_failure, outer_intervals
from crr_core.estimation.grouping import grouping
from crr_core.estimation.influence import Total, weighted_sum
from crr_core.estimation.intervals import NO_INTERVAL, log_interval, usable, wald_interval
from crr_core.estimation.repeats import combine, middle
from crr_core.estimation.settings import check_delta, check_level, check_whole
from crr_core.estimation.support import sparse
from crr_core.estimation.verdict import (
    THIN,
    VERY_THIN,
    Grade,
    share_severity,
    shift_severity,
    verdict,
)
from crr_core.model import Model
from crr_core.notices import Notice, notice


@dataclass(frozen=True)
class GroupBounds:
    """A group's bounds, with their outer intervals."""

    lower: float
    upper: float
    ci_wald: Interval
    ci_log: Interval


@dataclass(frozen=True)
class Group:
    """One group's estimate.

    ``estimate`` is NaN when it failed; the groups' ``raw_estimate`` always add up to the total.
    A group with an empty profile keeps its part of the total but gets no interval and no bounds:
    that part is borrowed from other groups, and its own records set no upper limit.
    """

    name: str
    observed: int
    estimate: float
    raw_estimate: float
    se: float
    ci_wald: Interval
    ci_log: Interval
    bounds: GroupBounds | None
    identified: bool
    grade: Grade
    warnings: tuple[Notice, ...]


@dataclass(frozen=True)
class Groups:
    """Every group of one covariate. Index it by group name."""

    by: str
    ordered: bool
    groups: tuple[Group, ...]
    epsilon: float
    delta: float | None
    level: float

    def __iter__(self) -> Iterator[Group]:
        return iter(self.groups)

    def __len__(self) -> int:
        return len(self.groups)

    def __getitem__(self, name: str) -> Group:
        named = {group.name: group for group in self.groups}
        if name not in named:
            raise KeyError(f"There is no group {name!r}. Choose from {', '.join(named)}.")
        return named[name]


class GroupTotals:
    """Group sums of one model at one floor, for any interaction."""

    def __init__(
        self,
        model: Model,
        by: str,
        epsilon: float | None,
        gamma_floor: float | None,
        min_size: int = 0,
    ) -> None:
        self.model = model
        self.grouping = grouping(model.data, by, check_whole(min_size, "min_size", 0))
        self.epsilon, self.gamma_floor = model.floors(epsilon, gamma_floor)
        self._scores = model.scores(self.epsilon)
        self._members = [self.grouping.of_row[split.row] for split in model.splits]
        profiles, size = model.profiles, len(self.grouping.names)
        cell = self.grouping.of_row[profiles.row] * profiles.classes + profiles.label
        self.counts: Ints = sum_by(cell, profiles.count, size * profiles.classes).reshape(size, -1)
        self.observed: Ints = self.counts.sum(axis=1)

    def _sums(self, values: Sequence[Floats]) -> Floats:
        """One row a repeat, one column a group."""
        parts = zip(self._members, self._scores, values, strict=True)
        return np.array([np.bincount(m, s.weight * v, len(self.observed)) for m, s, v in parts])

    @cached_property
    def _bias(self) -> Floats:
        return self._sums([s.shortfall for s in self._scores])

    def _middle(self, unseen: Sequence[Floats]) -> Ints:
        """The repeats that give the total."""
        parts = zip(self._scores, unseen, strict=True)
        return middle([weighted_sum(s.weight, u) for s, u in parts])

    def totals(
        self, interaction: float | None = None, only: Sequence[int] | None = None
    ) -> dict[int, Total]:
        """Each group's estimate by position, or with ``interaction`` its capped bound."""
        unseen = [
            s.unseen if interaction is None else s.shifted(interaction, self.gamma_floor)
            for s in self._scores
        ]
        with np.errstate(all="ignore"):
            values = self.observed + self._sums(unseen)
            variances = self._sums([each * (1 + each) for each in unseen])
            variances += (self._bias * math.exp(interaction or 0)) ** 2
        chosen = self._middle(unseen)
        return {
            group: combine(list(map(Total, values[:, group], variances[:, group])), chosen)
            for group in only or range(len(self.observed))
        }

    def _unseen_share(self, marked: Sequence[Bools]) -> Floats:
        ratios = [s.unseen_per_seen for s in self._scores]
        part = [np.where(which, ratio, 0) for which, ratio in zip(marked, ratios, strict=True)]
        with np.errstate(all="ignore"):
            return np.asarray(self._sums(part).sum(axis=0) / self._sums(ratios).sum(axis=0))

    def floored_unseen(self) -> Floats:
        """The share of each group's unseen that rests on a floored probability."""
        return self._unseen_share([s.q.min(axis=1) < self.epsilon for s in self.model.splits])

    @cached_property
    def _sparse_unseen(self) -> Floats:
        model = self.model
        limit = model.default_epsilon if self.epsilon < model.default_epsilon else 0.0
        return self._unseen_share([sparse(s, model.profiles.signs, limit) for s in model.splits])

    @cached_property
    def _floor_shift(self) -> Floats:
        """How far each group moves when ε is halved."""
        now = [s.unseen for s in self._scores]
        halved = [s.unseen for s in self.model.scores(self.epsilon / 2)]
        with np.errstate(all="ignore"):
            shifts = self._sums(halved) - self._sums(now)
            return np.asarray(shifts[self._middle(now)].mean(axis=0))

    def capped(self, index: int, interaction: float) -> bool:
        """Whether the cap on 1/γ binds for anybody in a group."""
        marked = [s.capped(interaction, self.gamma_floor).astype(float) for s in self._scores]
        return bool(self._sums(marked)[:, index].any())

    def flags(self, index: int, result: Total, floored: float) -> Iterator[Notice]:
        """A group's warnings. They give no counts, since those may be small enough to identify."""
        group, counts = self.grouping.names[index], self.counts[index, :-1]
        rarest, fewest = self.model.profiles.names[int(counts.argmin())], int(counts.min())
        if not usable(result.value, result.se, self.observed[index]):
            yield notice("group_failed", "serious", group=group)
        if fewest == 0:
            yield notice("group_empty_profile", "serious", group=group, profile=rarest)
        elif fewest < VERY_THIN:
            yield notice("group_thin", "serious", group=group, profile=rarest, limit=VERY_THIN)
        elif fewest < THIN:
            yield notice("group_thin", "caution", group=group, profile=rarest, limit=THIN)
        if severity := share_severity(floored):
            code = "group_floor_drives" if severity == "serious" else "group_floor_matters"
            yield notice(code, severity, group=group, unseen=floored)
        if fewest and (severity := shift_severity(self._floor_shift[index], result.se)):
            yield notice("group_floor_shift", severity, group=group)
        if severity := share_severity(unseen := float(self._sparse_unseen[index])):
            yield notice("group_sparse_overlap", severity, group=group, unseen=unseen)


def _bounds(lower: Total, upper: Total, observed: int, level: float) -> GroupBounds | None:
    if bounds_failure(lower, upper, observed):
        return None
    wald, log = outer_intervals(lower, upper, observed, level)
    return GroupBounds(lower.value, upper.value, wald, log)


def estimate_groups(
    model: Model,
    by: str,
    epsilon: float | None = None,
    delta: float | None = None,
    level: float = 0.95,
    *,
    gamma_floor: float | None = None,
    min_size: int = 0,
) -> Groups:
    """Estimates, intervals and (with ``delta``) bounds for each value of the covariate ``by``.

    Groups with fewer than ``min_size`` documented people are pooled and not named.
    """
    level = check_level(level)
    sums = GroupTotals(model, by, epsilon, gamma_floor, min_size)
    floored = sums.floored_unseen()
    ends = [] if delta is None else [sums.totals(side * check_delta(delta)) for side in (-1, 1)]
    groups = []
    for index, result in sums.totals().items():
        observed = int(sums.observed[index])
        failed = not usable(result.value, result.se, observed)
        identified = bool(sums.counts[index, :-1].all())
        known = identified and not failed
        warnings = tuple(sums.flags(index, result, float(floored[index])))
        limits = _bounds(ends[0][index], ends[1][index], observed, level) if ends else None
        numbers = (result.value, result.se, observed, level)
        groups.append(
            Group(
                name=sums.grouping.names[index],
                observed=observed,
                estimate=math.nan if failed else result.value,
                raw_estimate=result.value,
                se=result.se if known else math.nan,
                ci_wald=wald_interval(*numbers) if known else NO_INTERVAL,
                ci_log=log_interval(*numbers) if known else NO_INTERVAL,
                bounds=limits if known else None,
                identified=identified,
                grade=verdict(warnings, failed).grade,
                warnings=warnings,
            )
        )
    return Groups(by, sums.grouping.ordered, tuple(groups), sums.epsilon, delta, level)
