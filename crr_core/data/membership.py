"""Cells that say whether someone is on a list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Bools, Patterns
from crr_core.data import limits
from crr_core.data.column import Column, matches
from crr_core.data.reading import Merge
from crr_core.data.table import Findings, Table, find, quoted, some
from crr_core.data.vocabulary import ABSENT, PRESENT
from crr_core.errors import InputError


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


def assign_bits(
    lists: Sequence[str], merges: Sequence[Merge]
) -> tuple[tuple[str, ...], dict[str, int]]:
    """The lists that remain after merging, and each original list's bit among them."""
    for name in lists:
        if lists.count(name) > 1:
            raise InputError(f"The list {quoted(name)} is named twice. Name each list once.")
    target = {name: name for name in lists}
    for merge in merges:
        current = list(dict.fromkeys(target.values()))
        members = [find(name, current) for name in merge.lists]
        if None in members:
            raise InputError(
                f"{quoted(merge.lists[members.index(None)])} cannot be merged into "
                f"{quoted(merge.name)}: it is not one of the lists. Choose from {some(current)}."
            )
        if merge.name in current and merge.name not in members:
            raise InputError(
                f"There is already a list {quoted(merge.name)}. "
                "Give the merged list another name, or leave that list out."
            )
        target = {name: merge.name if now in members else now for name, now in target.items()}
    names = tuple(dict.fromkeys(target.values()))
    limits.check_list_count(len(names))
    return names, {name: names.index(now) for name, now in target.items()}


def read_patterns(table: Table, bits: Mapping[str, int], findings: Findings) -> Patterns:
    """Each row's lists, from one column a list."""
    pattern = np.zeros(len(table), dtype=np.uint64)
    blank_only, mixed, gaps = [], [], np.zeros(len(table), dtype=bool)
    for name, bit in bits.items():
        column = table[name]
        marks = marks_of(column, coded=True)
        if marks.other.any():
            raise table.reject(
                name,
                marks.other,
                "A list column takes 1/0, TRUE/FALSE, yes/no, sí/no, or x and blank. "
                "Correct the value or, if this column is not a list, choose the lists (--lists).",
            )
        pattern |= (marks.present.astype(np.uint64) << np.uint64(bit))[column.codes]
        if column.blank.any() and marks.absent.any():
            mixed.append(name)
            gaps |= column.blank[column.codes]
        elif column.blank.any():
            blank_only.append(name)
    if blank_only:
        findings.say("blank_absent", "note", lists=tuple(blank_only))
    rows = np.flatnonzero(gaps & (pattern != 0))
    findings.about(table, rows, "blank_among_zeros", "caution", lists=tuple(mixed))
    return pattern
