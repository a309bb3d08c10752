"""Completed copies of data that have unknown values."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from crr_core.arrays import Bools, Ints
from crr_core.data.capture import CaptureData, distinct_rows, sum_by
from crr_core.imputation.donors import Donors, People
from crr_core.imputation.fields import UNKNOWN, coded
from crr_core.imputation.gaps import blocks, gaps_of

MOST_DRAWS = 500_000
"""A count table with more people who lack a value draws for equal parties of them."""


def _entries(count: Ints, lacking: Bools) -> tuple[Ints, Ints]:
    """Each entry's cell and size: a cell with a gap is cut into single people, if they fit."""
    party = -(-int(count[lacking].sum()) // MOST_DRAWS)
    pieces = np.where(lacking, -(-count // party), 1)
    cell = np.repeat(np.arange(len(count)), pieces)
    place = np.arange(len(cell)) - (np.cumsum(pieces) - pieces)[cell]
    each, extra = np.divmod(count, pieces)
    return cell, each[cell] + (place < extra[cell])


def completed(
    data: CaptureData,
    copies: int,
    seed: Sequence[int],
    check: Callable[[], None] = lambda: None,
) -> tuple[list[CaptureData], CaptureData | None]:
    """Copies in which every unknown value is drawn, given the capture pattern and the known ones.

    Blocks of columns are drawn in turn, each given the earlier draws. Asking for more copies leaves
    the first ones' people as they were.

    Returns:
        The copies, and the data as recorded. All share one table of ``rows``, of which each uses a
        part. Data with nothing to draw come back as they are, once, and then None.
    """
    gaps = gaps_of(data)
    if not gaps:
        return [data], None
    lacking = np.logical_or.reduce(list(gaps.values()))
    cell, count = _entries(data.count, lacking)
    sizes = sum_by(data.row, data.count, len(data.rows))
    found = {n: coded(column, sizes) for n, column in data.rows.items() if column.notna().any()}
    people = People({str(n): each[0] for n, each in found.items()}, data.pattern[cell], count)
    given = {str(name): each[1][data.row[cell]] for name, each in found.items()}
    plan = list(blocks(gaps, data.count))
    steps: dict[tuple[str, ...], Donors] = {}
    drawn, takers = [], np.flatnonzero(lacking[cell])
    for copy in range(copies):
        rng = np.random.default_rng([*seed, copy])
        codes = {name: each.copy() if name in gaps else each for name, each in given.items()}
        for block in plan:
            check()
            if not copy:
                wanting = np.logical_and.reduce([codes[name] == UNKNOWN for name in block])
                having = np.logical_and.reduce([given[name] != UNKNOWN for name in block])
                if wanting.any() and having.any():
                    which = np.flatnonzero(having), np.flatnonzero(wanting)
                    steps[block] = Donors(people, block, codes, *which)
            if block in steps:
                steps[block].fill(codes, rng)
        drawn.append({name: each[takers] for name, each in codes.items()})

    drawn.append({name: each[takers] for name, each in given.items()})
    whole = np.flatnonzero(~lacking[cell])
    stacked = {n: np.concatenate([given[n][whole], *(each[n] for each in drawn)]) for n in given}
    table, row = distinct_rows(pd.DataFrame(stacked, copy=False))
    rows = data.rows.iloc[np.zeros(len(table), dtype=np.int64)].reset_index(drop=True)
    for name, field in people.fields.items():
        rows[name] = field.decoded(table[name].to_numpy())
    order = np.concatenate([whole, takers])
    patterns, code = np.unique(people.pattern[order], return_inverse=True)

    def copy_of(own: Ints) -> CaptureData:
        key = np.concatenate([row[: len(whole)], own]) * len(patterns) + code
        cells, place = np.unique(key, return_inverse=True)
        index, kind = np.divmod(cells, len(patterns))
        sums = sum_by(place, count[order])
        return replace(data, rows=rows, row=index, pattern=patterns[kind], count=sums)

    *filled, recorded = map(copy_of, np.split(row[len(whole) :], copies + 1))
    return filled, recorded
