"""Capture histories: one digit a list, such as 0110."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from crr_core.arrays import Ints, Patterns
from crr_core.data.formats.column import Column, matches
from crr_core.data.formats.table import RawTable, Remarks, quoted
from crr_core.data.reading import Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.matched import read_matched, taken_by
from crr_core.data.shapes.roster import Roster, assign_bits
from crr_core.data.vocabulary import ABSENT, PRESENT, names_history, names_id
from crr_core.errors import InputError

_HISTORY = r"""['="]*[01](?:[ ,;|_-]?[01])*['"]?"""


def _digits(column: Column) -> tuple[list[str], Ints, bool]:
    """Each level's digits and their number, and whether any history keeps a leading zero."""
    bare = pc.replace_substring_regex(column.text, "[^01]", "")
    digits = pc.if_else(matches(column.text, _HISTORY), bare, "").to_pylist()
    padded = any(len(each) > 1 and each[0] == "0" for each in digits)
    return digits, np.array([len(each) for each in digits]), padded


def history_column(table: RawTable, taken: Collection[str | None]) -> str | None:
    """The column whose cells are nearly all strings of 0 and 1, two or more digits long."""
    for name, column in sorted(table.columns.items(), key=lambda item: not names_history(item[0])):
        if name in taken or (column.wordless.all() and np.nansum(column.native % 10 > 1) > 1):
            continue
        valid = matches(column.text, _HISTORY)
        if column.sizes[valid].sum() < (0.6 if names_history(name) else 0.8) * len(table):
            continue
        long = valid & ~matches(column.text, f"{PRESENT}|{ABSENT}")
        if long.sum() >= 2 and not (names_id(name) and len(valid) == len(table) > 15):
            return name
    return None


def _position_names(table: RawTable, name: str, given: tuple[str, ...] | None) -> tuple[str, ...]:
    """The list of each digit: as given, or as the column's name spells them, or L1, L2, ..."""
    column = table[name]
    _, lengths, padded = _digits(column)
    usual = np.bincount(lengths, column.sizes * (lengths > 0)).argmax() if padded else lengths.max()
    if given is not None:
        if usual and len(given) != usual:
            raise InputError(
                f"The histories in {quoted(name)} have {usual} digits, but {len(given)} lists are "
                "named. Name one list for each digit, in order."
            )
        return given
    parts = tuple(part for part in re.split(r"[\s_,;|/+-]+", name) if part)
    if len(set(parts)) == len(parts) == usual and not names_history(name):
        return parts
    return tuple(f"L{position + 1}" for position in range(max(usual, 2)))


def _patterns(table: RawTable, name: str, bits: Mapping[str, int], remarks: Remarks) -> Patterns:
    """Each row's lists. Leading zeros are put back only where every one of them was lost."""
    column, width = table[name], len(bits)
    digits, lengths, padded = _digits(column)
    bad = ~column.blank & ((lengths == 0) | (lengths > width) | ((lengths < width) & padded))
    bad |= column.wordless & (lengths > 15)
    form = f"A capture history here is {width} digits, each 0 or 1, stored as text."
    table.refuse(name, bad, f"{form} Correct the value.")
    if ((lengths > 0) & (lengths < width)).any():
        remarks.say("zeros_restored", "note", column=name, width=width)
    marks = np.frombuffer("".join(each.zfill(width) for each in digits).encode(), dtype=np.uint8)
    on = (marks.reshape(len(digits), width) == ord("1")).astype(np.uint64)
    shifts = np.array(list(bits.values()), dtype=np.uint64)
    patterns: Patterns = np.bitwise_or.reduce(on << shifts, axis=1)
    return patterns[column.codes]


def _recognise(table: RawTable, reading: Reading) -> str | None:
    if reading.history is not None or any(name in table.columns for name in reading.lists or ()):
        return reading.history
    name = history_column(table, taken_by(reading))
    if name is None or reading.lists is not None:
        return name
    columns = guess.list_columns(table, (*taken_by(reading), name), Remarks())
    if len(columns) < 2:
        return name
    evident = names_history(name) or matches(table[name].words, "0[01]+").any()
    return name if evident and guess.on_any(table, columns).mean() < 0.85 else None


def read_histories(table: RawTable, reading: Reading, remarks: Remarks) -> Roster | None:
    """Read a table with a column of capture histories; None for any other."""
    if (name := _recognise(table, reading)) is None:
        return None
    chosen = _position_names(table, name, reading.lists)
    lists, bits = assign_bits(chosen, reading.merges)
    pattern = _patterns(table, name, bits, remarks)
    if reading.lists is None:
        remarks.say("history_guessed", "note", column=name, lists=chosen)
    reading = replace(reading, history=name, lists=chosen)
    return read_matched(table, lists, pattern, reading, remarks)
