"""Who lacks which values, and whose known values may stand in for them."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from crr_core.arrays import Bools, Floats, Ints, Patterns
from crr_core.data.capture import CaptureData

FEWEST_DONORS = 5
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
