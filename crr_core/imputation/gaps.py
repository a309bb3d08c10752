"""Who lacks which values, and whose known values may stand in for them."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from crr_core.arrays import Bools, Floats, Ints, Patterns
from crr_core.data.capture import CaptureData, sum_by
from crr_core.notices import Notice, Value, notice

FEWEST_DONORS = 5
FEWEST_NAMED = 10
TOGETHER = 0.8
"""Columns are drawn together when this share of the people who lack either lack both."""


def gaps_of(data: CaptureData) -> dict[str, Bools]:
    """The cells that lack each covariate, if others have it. Nothing can fill a blank column."""
    unknown = {name: data.rows[name].isna().to_numpy() for name in data.covariates}
    return {name: each[data.row] for name, each in unknown.items() if 0 < each.sum() < len(each)}


def blocks(gaps: Mapping[str, Bools], count: Ints) -> Iterator[tuple[str, ...]]:
    """The columns to draw at once, the best known first.

    Columns that are unknown together come as one block, then singly for whoever lacks only some.
    """
    left = sorted(gaps, key=lambda name: (count[gaps[name]].sum(), name))
    while left:
        first = gaps[left[0]]
        block = tuple(
            name
            for name in left
            if count[first & gaps[name]].sum() >= TOGETHER * count[first | gaps[name]].sum()
        )
        left = [name for name in left if name not in block]
        if len(block) > 1:
            yield block
        yield from ((name,) for name in block)


def lenders(own: int, patterns: Patterns, donors: Floats | Sequence[float]) -> Bools:
    """The patterns whose donors serve people with the pattern ``own``.

    That is ``own`` alone if it has enough. If not, those nearest to it join until there are enough.
    Borrowing from people on one list more, as this does, leaves a field with about no effect.
    """
    distance = np.bitwise_count(patterns ^ np.uint64(own)).astype(np.int64)
    reached = np.cumsum(np.bincount(distance, donors))
    return np.asarray(distance <= np.searchsorted(reached, min(FEWEST_DONORS, reached[-1])))


@dataclass(frozen=True, eq=False)
class Gaps:
    """What a fit imputes, as an average over any replicates.

    Attributes:
        counts: The unknown values of each covariate.
        borrowers: By covariate and lists, the people who lack it and have too few donors there.
        cells: The size of the largest version of the data.
    """

    counts: Mapping[str, int] = field(default_factory=dict)
    borrowers: Mapping[tuple[str, tuple[str, ...]], int] = field(default_factory=dict, repr=False)
    cells: int = 0

    def warnings(self, subsets: Sequence[Sequence[str]]) -> Iterator[Notice]:
        """Nothing is borrowed in silence. It is serious where a subset's profile is concerned."""
        others = 0
        for (column, lists), count in self.borrowers.items():
            if count >= FEWEST_NAMED:
                inside = any(set(lists) <= set(subset) for subset in subsets)
                about: dict[str, Value] = {"column": column, "lists": lists, "count": count}
                about["limit"] = FEWEST_DONORS
                yield notice("no_donors", "serious" if inside else "caution", **about)
            else:
                others += count
        if others:
            yield notice("donors_borrowed", "note", count=others)


def gaps_in(data: CaptureData, imputed: bool) -> Gaps:
    """Count the unknown values, if they are to be imputed."""
    counts, borrowers, cells = Counter[str](), Counter[tuple[str, tuple[str, ...]]](), 0
    for version in data.versions:
        cells = max(cells, len(version.row))
        for name, lacking in gaps_of(version).items() if imputed else ():
            patterns, code = np.unique(version.pattern, return_inverse=True)
            unknown, known = (sum_by(code, version.count * each) for each in (lacking, ~lacking))
            counts[name] += int(unknown.sum())
            for place in np.flatnonzero((known < FEWEST_DONORS) & (unknown > 0)):
                borrowers[name, data.names(int(patterns[place]))] += int(unknown[place])
    size = len(data.versions)
    return Gaps(
        {name: -(-count // size) for name, count in counts.items()},
        {key: -(-count // size) for key, count in borrowers.items()},
        cells,
    )
