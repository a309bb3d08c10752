"""Which pairs of records are worth comparing.

Records that share a trait form a block. A block that is too large is split by each further trait,
and so on. Two records are therefore compared whenever what they share is rare, whichever fields it
lies in, and the work grows with the rows rather than with their square.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from scipy import sparse

from crr_core.arrays import Ints
from crr_core.data.matching.database import database
from crr_core.errors import InputError
from crr_core.messages import phrase

MAX_PAIRS = 40_000_000
"""Candidate pairs, counted once for each block that holds them."""
BLOCK = 24
NAMELESS_BLOCK = 8
"""A block that shares no word of the name is mostly strangers, so it must be smaller."""
_DEPTH = 5
_BATCH = 300_000
_NEIGHBOURS = 12


@dataclass(frozen=True, eq=False, repr=False)
class Blocks:
    """Each entry puts a record in a block. ``pairs`` is how many pairs they make."""

    record: Ints
    block: Ints
    pairs: int

    @property
    def batches(self) -> int:
        """How many parts :meth:`candidates` gives."""
        return self.pairs // _BATCH + 1

    def candidates(self) -> Generator[tuple[Ints, Ints], None, None]:
        """Every pair that shares a block, once and in order, a part at a time."""
        query = """SELECT DISTINCT a.record AS low, b.record AS high FROM blocks b JOIN blocks a
            ON a.block = b.block WHERE a.record < b.record AND a.record % $1 = $2 ORDER BY ALL"""
        with database() as connection:
            connection.register("blocks", pa.table({"record": self.record, "block": self.block}))
            # Each query reads every entry, so one query serves several parts.
            queries = min(self.batches, 8)
            for number in range(queries):
                found = connection.execute(query, [queries, number]).fetchnumpy()
                parts = len(range(number, self.batches, queries))
                low, high = (np.array_split(np.asarray(found[k]), parts) for k in ("low", "high"))
                yield from zip(low, high, strict=True)


def _refuse(limit: int) -> InputError:
    return InputError(
        phrase(
            "Matching would compare more than the limit of {limit:n} pairs of records, because the "
            "lists are very long or too many records are alike. Match on more fields, such as the "
            "full name and the date, or split the files by region or period.",
            limit=limit,
        )
    )


def blocks_of(traits: Ints, words: int, limit: int) -> Blocks:
    """Build the blocks, and refuse them if they hold more than ``limit`` pairs. None is formed."""
    records: list[Ints] = []
    blocks: list[Ints] = []
    pairs = start = 0

    def keep(record: Ints, block: Ints, size: Ints) -> None:
        nonlocal pairs, start
        pairs += int((size - 1).sum()) // 2
        if pairs > limit:
            raise _refuse(limit)
        records.append(record)
        blocks.append(block + start)
        start += int(block.max(initial=0)) + 1

    # Records that are alike in every trait cannot be split, however many they are.
    record = np.flatnonzero(traits.any(axis=1))
    _, block, sizes = np.unique(traits[record], axis=0, return_inverse=True, return_counts=True)
    keep(record, block, sizes[block])

    # A word is the same trait in whichever column it stands.
    span = int(traits.max()) + 1
    offsets = np.maximum(np.arange(traits.shape[1]) - words + 1, 0) * span
    block, column = np.zeros_like(record), np.full(len(record), -1)
    most = np.zeros_like(record)
    for depth in range(_DEPTH):
        entry, column = np.nonzero(
            (traits[record] > 0) & (np.arange(len(offsets)) > column[:, None])
        )
        record = record[entry]
        most = (
            most[entry]
            if depth
            else np.where((column < words) | (words == 0), BLOCK, NAMELESS_BLOCK)
        )
        keys = block[entry] * (offsets[-1] + span) + offsets[column] + traits[record, column]
        _, block, sizes = np.unique(keys, return_inverse=True, return_counts=True)
        size = sizes[block]
        small = (size > 1) & (size <= most)
        keep(record[small], block[small], size[small])
        record, block, column, most = (each[size > most] for each in (record, block, column, most))
        if (len(offsets) - 1 - column).sum() > max(limit, MAX_PAIRS) // 2:
            raise _refuse(limit)
    return Blocks(np.concatenate(records), np.concatenate(blocks), pairs)


def through_others(left: Ints, right: Ints, size: int) -> tuple[Ints, Ints]:
    """The pairs that these links join through one other record, who is not linked to a crowd."""
    ends = np.concatenate([left, right]), np.concatenate([right, left])
    few = np.bincount(ends[0], minlength=size)[ends[0]] <= _NEIGHBOURS
    links = sparse.csr_array((np.ones(few.sum()), (ends[0][few], ends[1][few])), (size, size))
    low, high = (links.T @ links).nonzero()
    return low[low < high].astype(np.int64), high[low < high].astype(np.int64)
