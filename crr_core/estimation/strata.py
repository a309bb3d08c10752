"""Strata: parts of the population that are each estimated by themselves, with their own lists."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crr_core.data.capture import CaptureData, sum_by
from crr_core.data.profiles import default_subset, identified_subsets, profiles_of
from crr_core.errors import InputError, NotIdentifiedError
from crr_core.estimation.grouping import Grouping, grouping
from crr_core.estimation.pool import Pool
from crr_core.estimation.settings import default_epsilon
from crr_core.estimation.verdict import MUCH, THIN, VERY_THIN
from crr_core.messages import phrase
from crr_core.notices import Notice, Severity, notice

Subset = tuple[str, ...]

THIN_LIMITS: tuple[tuple[int, Severity], ...] = ((VERY_THIN, "serious"), (THIN, "caution"))
MOST_UNCOVERED = 0.05
"""Past this share of the documented people in strata that are not identified, it is serious."""


@dataclass(frozen=True)
class Stratum:
    """One stratum's lists. ``subset`` is None if no two of them overlap there as they must.

    Attributes:
        rarest: The people in its rarest profile, in the replicate that has the fewest.
        epsilon: The default ε that it would have by itself.
        replaced: Whether the subset that was asked for is not identified here.
        working: Every subset that is identified here, best supported first.
    """

    name: str
    subset: Subset | None
    rarest: int = 0
    epsilon: float = 1.0
    replaced: bool = False
    working: tuple[Subset, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Strata:
    """The groups of one covariate, and the subset of each."""

    grouping: Grouping
    each: tuple[Stratum, ...]

    @property
    def column(self) -> str:
        """The covariate that defines them."""
        return self.grouping.column

    @property
    def subsets(self) -> list[Subset]:
        """The different subsets, the most used first."""
        used = [each.subset for each in self.each if each.subset]
        return sorted(dict.fromkeys(used), key=lambda subset: -used.count(subset))

    @property
    def epsilon(self) -> float:
        """The default ε: the least that any stratum would have by itself."""
        return min(each.epsilon for each in self.each)

    def warnings(self, pool: Pool) -> Iterator[Notice]:
        """What the total leaves out, whose lists were changed, and what rests on thin strata."""
        parts = list(zip(self.each, pool.totals(self.grouping), strict=True))
        left_out = [(each, total) for each, total in parts if each.subset is None]
        if left_out:
            count = sum(total.observed for _, total in left_out)
            share = count / sum(total.observed for _, total in parts)
            yield notice(
                "strata_uncovered",
                "serious" if share > MOST_UNCOVERED else "caution",
                column=self.column,
                covered=len(parts) - len(left_out),
                all=len(parts),
                count=round(count),
            )
        for each, total in left_out:
            count = round(total.observed)
            yield notice("stratum_not_identified", "note", stratum=each.name, count=count)
        if changed := tuple(each.name for each in self.each if each.replaced and each.subset):
            yield notice("strata_other_subset", "caution", strata=changed)
        unseen = np.abs([total.value - total.observed for _, total in parts])
        for limit, severity in THIN_LIMITS:
            thin = unseen[[each.rarest < limit for each in self.each]].sum()
            if np.isfinite(thin) and thin > MUCH * unseen.sum():
                share = float(thin / unseen.sum())
                yield notice("strata_thin", severity, unseen=share, limit=limit)
                break
        if failed := tuple(each.name for each, total in parts if total.failure):
            yield notice("strata_failed", "serious", strata=failed)


def _fewest(data: CaptureData, groups: Grouping) -> list[CaptureData]:
    """Each stratum's least count of each pattern in any replicate.

    People of unknown stratum are left out. So a subset that works here works in every version.
    """
    patterns = np.array(sorted({p for each in data.versions for p in each.pattern_counts}), "u8")
    shape = len(groups.names) + 1, len(patterns)
    least = np.full(shape, np.iinfo(np.int64).max)
    for each in data.versions:
        stratum = groups.codes(each.rows)[each.row].astype(np.int64) % shape[0]
        cell = stratum * shape[1] + np.searchsorted(patterns, each.pattern)
        least = np.minimum(least, sum_by(cell, each.count, least.size).reshape(shape))
    plain = pd.DataFrame(index=range(len(patterns)))
    return [CaptureData.from_cells(data.lists, plain, patterns, counts) for counts in least[:-1]]


def _stratum(name: str, data: CaptureData, asked: Sequence[str] | None, fixed: bool) -> Stratum:
    working = {frozenset(subset): rarest for subset, rarest in identified_subsets(data).items()}
    usable = asked is not None and frozenset(asked) in working
    if asked is not None and fixed and not usable:
        others = "; ".join(", ".join(each) for each in identified_subsets(data)) or phrase("none")
        raise NotIdentifiedError(
            phrase(
                "The subset {asked} is not identified in the stratum {name}. Subsets that would "
                "work there: {others}.",
                asked=", ".join(asked),
                name=name,
                others=others,
            )
        )
    if not working:
        return Stratum(name, None)
    subset = tuple(asked) if asked and usable else default_subset(data)
    epsilon = default_epsilon(profiles_of(data, subset))
    replaced, options = bool(asked) and not usable, tuple(identified_subsets(data))
    return Stratum(name, subset, working[frozenset(subset)], epsilon, replaced, options)


def stratum_grouping(data: CaptureData, column: str, imputed: bool) -> Grouping:
    """The groups of the covariate that is to define the strata."""
    if column not in data.covariates:
        raise InputError(
            phrase(
                "Strata need {column} to be one of the covariates. Read the data with it (now: "
                "{covariates}).",
                column=repr(column),
                covariates=", ".join(data.covariates) or "–",
            )
        )
    return grouping(data, column, imputed=imputed)


def strata_of(
    data: CaptureData,
    groups: Grouping,
    subset: Sequence[str] | None,
    own: Mapping[str, Sequence[str]],
    strict: bool = True,
) -> Strata:
    """Each stratum takes its ``own`` subset, else ``subset`` if that works, else its default."""
    for name in own:
        groups.index(name)
    for each in (*own.values(), *([] if subset is None else [subset])):
        profiles_of(data, each)
    found = tuple(
        _stratum(name, fewest, own.get(name, subset), strict and name in own)
        for name, fewest in zip(groups.names, _fewest(data, groups), strict=True)
    )
    if not any(each.subset for each in found):
        raise NotIdentifiedError(
            phrase(
                "No stratum of {column} is identified: in none are there people on each of two "
                "lists alone and on exactly both. Choose a coarser column, or merge lists.",
                column=groups.column,
            )
        )
    return Strata(groups, found)
