"""Cells that say whether someone is on a list."""

from dataclasses import dataclass

from crr_core.arrays import Bools
from crr_core.data.formats.column import Column, matches
from crr_core.data.vocabulary import ABSENT, PRESENT


@dataclass(frozen=True)
class Marks:
    """Which of a column's levels mean present, which mean absent, and which mean neither."""

    present: Bools
    absent: Bools
    other: Bools


def marks_of(column: Column, *, coded: bool = False) -> Marks:
    """Read each level. With ``coded``, an unfamiliar value label gives way to its 0 or 1."""
    present, absent = matches(column.words, PRESENT), matches(column.words, ABSENT)
    bare = ~(present | absent) if coded else column.wordless
    present, absent = present | bare & (column.native == 1), absent | bare & (column.native == 0)
    return Marks(present, absent, ~(present | absent | column.blank))
