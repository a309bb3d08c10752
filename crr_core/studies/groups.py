"""The total, split by a covariate: n̂_g = Σφ over the group, with variance Σφ(φ − 1)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Floats, Interval, Ints
from crr_core.data.capture import sum_by
from crr_core.estimation.bounds import bounds_failure, outer_intervals
from crr_core.estimation.grouping import grouping
from crr_core.estimation.influence import Total, weighted_sum
from crr_core.estimation.intervals import NO_INTERVAL, log_interval, usable, wald_interval
from crr_core.estimation.repeats import combine, middle
from crr_core.estimation.settings import check_delta, check_level
from crr_core.estimation.verdict import THIN, VERY_THIN, Grade, verdict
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
        return {group.name: group for group in self.groups}[name]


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
        self.grouping = grouping(model.data, by, min_size)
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
        whole = [weighted_sum(s.weight, u) for s, u in zip(self._scores, unseen, strict=True)]
        return {
            group: combine(list(map(Total, values[:, group], variances[:, group])), middle(whole))
            for group in only or range(len(self.observed))
        }

    def floored_unseen(self) -> Floats:
        """The share of each group's unseen that rests on a floored probability."""
        ratios = [s.unseen_per_seen for s in self._scores]
        floored = [
            np.where(split.q.min(axis=1) < self.epsilon, ratio, 0)
            for split, ratio in zip(self.model.splits, ratios, strict=True)
        ]
        with np.errstate(all="ignore"):
            return np.asarray(self._sums(floored).sum(axis=0) / self._sums(ratios).sum(axis=0))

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
        if floored > 0.5:
            yield notice("group_floor_drives", "serious", group=group, unseen=floored)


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
