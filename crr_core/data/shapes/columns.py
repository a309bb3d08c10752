"""A column for each list, of 1/0, yes/no and the like."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from crr_core.arrays import Patterns
from crr_core.data import limits
from crr_core.data.formats.table import RawTable, Remarks, some
from crr_core.data.reading import Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.matched import read_matched, taken_by
from crr_core.data.shapes.roster import Roster, assign_bits, on_list
from crr_core.data.values.marks import marks_of
from crr_core.errors import InputError

_ACCEPTED = (
    "A list column takes 1/0, TRUE/FALSE, yes/no, sí/no, or x and blank. "
    "Correct the value or, if this column is not a list, choose the lists (--lists)."
)


def _patterns(table: RawTable, bits: Mapping[str, int], remarks: Remarks) -> Patterns:
    """Each row's lists, from one column a list."""
    pattern = np.zeros(len(table), dtype=np.uint64)
    blank_only, mixed, gaps = [], [], np.zeros(len(table), dtype=bool)
    for name, bit in bits.items():
        column = table[name]
        marks = marks_of(column, coded=True)
        table.refuse(name, marks.other, _ACCEPTED)
        pattern |= (marks.present.astype(np.uint64) << np.uint64(bit))[column.codes]
        if column.blank.any() and marks.absent.any():
            mixed.append(name)
            gaps |= column.blank[column.codes]
        elif column.blank.any():
            blank_only.append(name)
    if blank_only:
        remarks.say("blank_absent", "note", lists=tuple(blank_only))
    rows = np.flatnonzero(gaps & (pattern != 0))
    remarks.about(table, rows, "blank_among_zeros", "caution", lists=tuple(mixed))
    return pattern


def repeated_lists(lists: Sequence[str], patterns: Patterns) -> dict[str, tuple[str, ...]]:
    """Each list that is the union of others, or a copy of an earlier one, and those others."""
    # Bit j of within[k] says that everyone on list k is on list j too.
    within = {
        bit: int(np.bitwise_and.reduce(members))
        for bit in range(len(lists))
        if len(members := patterns[on_list(patterns, bit)])
    }
    found: dict[int, list[int]] = {}
    for bit in within:
        inside = [other for other in within if other != bit and within[other] >> bit & 1]
        copies = [other for other in inside if within[bit] >> other & 1]
        parts = [other for other in inside if other not in copies]
        covered = patterns[on_list(patterns, bit)] & np.uint64(sum(1 << part for part in parts))
        if covered.all():
            found[bit] = parts
        elif copies and copies[0] < bit:
            found[bit] = copies[:1]
    return {
        lists[bit]: tuple(lists[part] for part in parts if part not in found or len(parts) == 1)
        for bit, parts in found.items()
    }


def _guess_lists(
    table: RawTable, reading: Reading, remarks: Remarks
) -> tuple[list[str], list[str]]:
    """The list columns, and the further ones that only repeat them."""
    found = guess.list_columns(table, taken_by(reading), remarks)
    if len(found) < 2:
        near = guess.near_lists(table, taken_by(reading))
        if len(found) + len(near) > 1:
            # Reading them names the first value that is not accepted.
            _patterns(table, dict.fromkeys(near, 0), Remarks())
        raise InputError(
            f"No lists were found in {table.label}, whose columns are {some(table.columns)}. "
            "CRR needs two or more columns of 1/0 or yes/no; or a column of histories such as "
            "0110; or an id and a source column; or one file for each list. "
            "Choose the columns (--lists), or check the separator and the header row."
        )
    if len(found) > limits.MAX_LISTS:
        return found, []
    pattern = _patterns(table, assign_bits(found, ())[1], Remarks())
    merged = {name for merge in reading.merges for name in merge.lists}
    repeats = {
        name: parts
        for name, parts in repeated_lists(found, np.unique(pattern)).items()
        if name not in merged and guess.on_any(table, [name]).sum() > 2
    }
    if len(found) - len(repeats) < 2:
        return found, []
    for name, parts in repeats.items():
        if len(parts) > 1:
            remarks.say("union_left_out", "note", list=name, lists=parts)
        else:
            remarks.say("copy_left_out", "caution", list=name, other=parts[0])
    return [name for name in found if name not in repeats], list(repeats)


def read_columns(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """Read a table with a column for each list."""
    if reading.lists is None:
        chosen, repeats = _guess_lists(table, reading, remarks)
        remarks.say("lists_guessed", "note", lists=tuple(chosen))
    else:
        chosen, repeats = list(reading.lists), []
    lists, bits = assign_bits(chosen, reading.merges)
    pattern = _patterns(table, bits, remarks)
    settled = replace(reading, lists=tuple(chosen))
    return read_matched(table, lists, pattern, settled, remarks, reading.lists is None, repeats)
