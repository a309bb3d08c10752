"""The total, split by a covariate: n̂_g = Σφ over the group, with variance Σφ(φ − 1)."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from crr_core.arrays import Bools, Floats, Interval
from crr_core.estimation.bounds import bounds_failure, outer_intervals
from crr_core.estimation.influence import Scores
from crr_core.estimation.intervals import NO_INTERVAL
from crr_core.estimation.settings import check_delta, check_level, check_whole
from crr_core.estimation.strata import Stratum
from crr_core.estimation.support import sparse
from crr_core.estimation.total import Pooling, Total
from crr_core.estimation.verdict import (
    MOST,
    THIN,
    VERY_THIN,
    Grade,
    share_severity,
    shift_severity,
    verdict,
)
from crr_core.model import Model
from crr_core.notebook import Row, Shown, row_of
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

    ``estimate`` is NaN when it failed, or the group is a stratum that is not identified. The
    groups' ``raw_estimate`` always add up to the total.
    A group with an empty profile keeps its part of the total but gets no interval and no bounds:
    that part is borrowed from other groups, and its own records set no upper limit.

    Attributes:
        observed: Its documented people. With imputations or replicates, their average.
        imputed: How many of those were put in it by imputing the grouping column.
        subset: If the group is a stratum that is identified, its lists.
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
    imputed: int = 0
    subset: tuple[str, ...] | None = None
    pooling: Pooling = field(default_factory=Pooling)


@dataclass(frozen=True, repr=False)
class Groups(Shown):
    """Every group of one covariate. Index it by group name."""

    by: str
    ordered: bool
    groups: tuple[Group, ...]
    epsilon: float
    delta: float | None
    level: float
    direction: str = "both"

    def __iter__(self) -> Iterator[Group]:
        return iter(self.groups)

    def __len__(self) -> int:
        return len(self.groups)

    def __getitem__(self, name: str) -> Group:
        named = {group.name: group for group in self.groups}
        if name not in named:
            raise KeyError(f"There is no group {name!r}. Choose from {', '.join(named)}.")
        return named[name]

    def _rows(self) -> Iterable[Row]:
        for each in self.groups:
            row, b = (
                row_of(each, "name grade observed imputed estimate se", each.ci_log),
                each.bounds,
            )
            ends = (b.lower, b.upper, *b.ci_log) if b else [math.nan] * 4
            wider = dict(zip(("lower", "upper", "outer_low", "outer_high"), ends, strict=True))
            yield row if self.delta is None else row | wider

    def _line(self) -> str:
        weak = sum(each.grade != "sound" for each in self.groups)
        return f"{len(self)} by {self.by}, {weak} with warnings"

    def _notices(self) -> Iterable[Notice]:
        return (warning for each in self.groups for warning in each.warnings)


class GroupTotals:
    """Group sums of one model at one floor, for any interaction."""

    def __init__(
        self,
        model: Model,
        by: str,
        epsilon: float | None,
        gamma_floor: float | None,
        direction: str,
        min_size: int = 0,
    ) -> None:
        self.model, self.pool = model, model.pool(epsilon, gamma_floor, direction)
        self.grouping = model.grouping(by, check_whole(min_size, "min_size", 0))
        self.estimates = self.pool.totals(self.grouping)
        self.imputed = np.zeros(len(self.estimates))
        if by in model.gaps.counts:
            self.imputed = np.array([e.observed for e in self.estimates]) - self.grouping.known

    @cached_property
    def rarest(self) -> list[tuple[float, str]]:
        """The size and name of each group's rarest profile.

        Where strata have different subsets, the sizes of their rarest profiles add up.
        """
        groups, tables = self.grouping, []
        for names in dict.fromkeys(split.profiles for split in self.model.first_splits):

            def counts(s: Scores, names: tuple[str, ...] = names) -> Floats:
                empty = np.zeros((len(groups.names), len(names) + 1))
                return groups.by_class(s.split) if s.split.profiles == names else empty

            tables.append((names, self.pool.mean(counts)[:, :-1]))
        found = []
        for index in range(len(groups.names)):
            names, table = max(tables, key=lambda each: each[1][index].sum())
            fewest = sum(table[index].min() for _, table in tables)
            found.append((float(fewest), names[int(table[index].argmin())]))
        return found

    def stratum(self, index: int) -> Stratum | None:
        """The stratum that a group is, if it is one."""
        strata, name = self.model.strata, self.grouping.names[index]
        own = strata.each if strata and strata.column == self.grouping.column else ()
        return next((each for each in own if each.name == name), None)

    def totals(self, interaction: float | None) -> Sequence[Total]:
        """Each group's estimate, or with ``interaction`` its capped bound."""
        if interaction is None:
            return self.estimates
        return self.pool.totals(self.grouping, interaction)

    def _unseen_share(self, marked: Callable[[Scores], Bools]) -> Floats:
        mean, groups = self.pool.mean, self.grouping
        part = mean(lambda s: s.sums(np.where(marked(s), s.unseen_per_seen, 0), groups))
        with np.errstate(all="ignore"):
            return part / mean(lambda s: s.sums(s.unseen_per_seen, groups))

    @cached_property
    def _support(self) -> list[tuple[float, ...]]:
        """Each group's shares of the unseen that are floored and sparse, and its floor shift."""
        floored = self._unseen_share(lambda s: s.floored)
        thin = self._unseen_share(lambda s: sparse(s, self.model.default_epsilon))
        shift = self.pool.typical().mean(lambda s: s.sums(s.floor_shift, self.grouping))
        return list(zip(floored.tolist(), thin.tolist(), shift.tolist(), strict=True))

    def capped(self, index: int, interaction: float) -> bool:
        """Whether the cap on 1/γ binds for anybody in a group."""
        tilt = self.pool.tilt(interaction)
        return bool(self.pool.mean(lambda s: s.sums(s.capped(*tilt), self.grouping))[index])

    def flags(self, index: int) -> Iterator[Notice]:
        """A group's warnings. They give no counts, since those may be small enough to identify."""
        group, (fewest, rarest) = self.grouping.names[index], self.rarest[index]
        result, (floored, unseen, shift) = self.estimates[index], self._support[index]
        if (stratum := self.stratum(index)) and not stratum.subset:
            yield notice("group_uncovered", "serious", group=group)
            return
        if (share := self.imputed[index] / result.observed) > MOST:
            yield notice("group_imputed", "caution", group=group, share=float(share))
        if result.failure:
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
        if fewest and (severity := shift_severity(shift, result.se)):
            yield notice("group_floor_shift", severity, group=group)
        if severity := share_severity(unseen):
            yield notice("group_sparse_overlap", severity, group=group, unseen=unseen)


def _group_bounds(lower: Total, upper: Total, level: float) -> GroupBounds | None:
    if bounds_failure(lower, upper):
        return None
    return GroupBounds(lower.value, upper.value, *outer_intervals(lower, upper, level))


def estimate_groups(
    model: Model,
    by: str,
    epsilon: float | None = None,
    delta: float | None = None,
    level: float = 0.95,
    *,
    gamma_floor: float | None = None,
    direction: str = "both",
    min_size: int = 0,
) -> Groups:
    """An estimate and its intervals for each value of a covariate. They add up to the total.

    Args:
        model: From :func:`crr_core.fit`.
        by: One of its covariates.
        epsilon, delta, level, gamma_floor, direction: As in :meth:`Model.bounds`. With ``delta``,
            each group gets its bounds too.
        min_size: Groups with fewer documented people are pooled and not named.

    Example:
        >>> from crr_core import Reading, example, fit, load
        >>> model = fit(load(example("synthetic").source, Reading(covariates=["sex"])).data)
        >>> estimate_groups(model, "sex").to_frame()["name"].tolist()
        ['F', 'M']
    """
    level = check_level(level)
    sums = GroupTotals(model, by, epsilon, gamma_floor, direction, min_size)
    ends = [] if delta is None else [sums.totals(side * check_delta(delta)) for side in (-1, 1)]
    groups = []
    for index, result in enumerate(sums.estimates):
        failed, identified = bool(result.failure), sums.rarest[index][0] > 0
        known, warnings = identified and not failed, tuple(sums.flags(index))
        stratum = sums.stratum(index)
        uncovered = stratum is not None and stratum.subset is None
        limits = _group_bounds(ends[0][index], ends[1][index], level) if ends else None
        groups.append(
            Group(
                name=sums.grouping.names[index],
                observed=round(result.observed),
                estimate=math.nan if failed or uncovered else result.value,
                raw_estimate=result.value,
                se=result.se if known else math.nan,
                ci_wald=result.wald(level) if known else NO_INTERVAL,
                ci_log=result.log(level) if known else NO_INTERVAL,
                bounds=limits if known else None,
                identified=identified,
                grade=verdict(warnings, failed).grade,
                warnings=warnings,
                imputed=round(sums.imputed[index]),
                subset=stratum.subset if stratum else None,
                pooling=sums.pool.pooling(result),
            )
        )
    return Groups(
        by, sums.grouping.ordered, tuple(groups), sums.pool.epsilon, delta, level, direction
    )
