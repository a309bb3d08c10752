"""Cells that say whether someone is on a list."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from crr_core.arrays import Bools
from crr_core.data.formats.column import Column, clean, matches
from crr_core.data.reading import ANY
from crr_core.data.vocabulary import (
    ABSENT,
    ERROR_CELLS,
    NOT_APPLICABLE,
    OFF_WORDS,
    PRESENT,
    UNKNOWN_WORDS,
)


@dataclass(frozen=True)
class Marks:
    """Which of a column's levels mean present, absent or neither, and which are NA."""

    present: Bools
    absent: Bools
    other: Bools
    na: Bools


def spelled(column: Column, *words: str) -> Bools:
    """Which levels are one of these words, in any case."""
    wanted = pa.array([clean(word).lower() for word in words], column.words.type)
    found = pc.is_in(pc.utf8_lower(column.text), wanted)
    return np.array(found.to_numpy(zero_copy_only=False), dtype=bool)


def marks_of(column: Column, *, coded: bool = False) -> Marks:
    """Read each level. With ``coded``, an unfamiliar value label gives way to its 0 or 1."""
    present, absent = matches(column.words, PRESENT), matches(column.words, ABSENT)
    bare = ~(present | absent) if coded else column.wordless
    present, absent = present | bare & (column.native == 1), absent | bare & (column.native == 0)
    na = matches(column.words, NOT_APPLICABLE) & ~(present | absent)
    return Marks(present, absent, ~(present | absent | na | column.blank), na)


def marks_by(column: Column, listed: str | None, missing: tuple[str, ...] = ()) -> Marks:
    """Read a list's column, in which the word ``listed`` means present and one other absent.

    The values that were declared ``missing`` are NA, unless they are marks.
    """
    usual = marks_of(column, coded=True)
    na = usual.na | (usual.other & spelled(column, *missing) if missing else False)
    present, absent = usual.present, usual.absent
    if listed is not None:
        rest = ~(column.blank | na | matches(column.words, ERROR_CELLS))
        if listed.lower() == ANY:
            absent = absent | rest & matches(column.words, OFF_WORDS)
            present = rest & ~absent & ~matches(column.words, UNKNOWN_WORDS)
        elif (named := spelled(column, listed)).any():
            # If 0 or 2 means present, then 1 cannot.
            turned = (named & usual.absent).any() or listed.isdigit()
            present = named if turned else named | usual.present
            rest &= ~present
            absent = rest & matches(column.text, OFF_WORDS)
            if rest.any() and not absent.any():
                commonest = column.text[int(np.argmax(column.sizes * rest))].as_py()
                absent = spelled(column, commonest)
            na = na & ~named
        else:
            absent = absent | rest & matches(column.text, OFF_WORDS)
    return Marks(present, absent, ~(present | absent | na | column.blank), na)
