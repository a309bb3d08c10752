"""Capture histories: one digit a list, such as 0110."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow.compute as pc

from crr_core.arrays import Ints, Patterns
from crr_core.data.formats.column import Column, matches
from crr_core.data.formats.table import RawTable, Remarks, quoted
from crr_core.data.reading import Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.matched import read_matched, taken_by
from crr_core.data.shapes.proposal import Proposal
from crr_core.data.shapes.roster import Roster, assign_bits
from crr_core.data.vocabulary import ABSENT, PRESENT, names_history, names_id
from crr_core.errors import InputError
from crr_core.messages import phrase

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
                phrase(
                    "The histories in {name} have {usual} digits, but {count} lists are named. "
                    "Name one list for each digit, in order.",
                    name=quoted(name),
                    usual=usual,
                    count=len(given),
                )
            )
        return given
    parts = tuple(part for part in re.split(r"[\s_,;|/+-]+", name) if part)
    if len(set(parts)) == len(parts) == usual and not (names_history(name) or name == "column 1"):
        return parts
    return tuple(f"L{position + 1}" for position in range(max(usual, 2)))


def _patterns(table: RawTable, name: str, bits: Mapping[str, int], remarks: Remarks) -> Patterns:
    """Each row's lists. Leading zeros are put back only where every one of them was lost."""
    column, width = table[name], len(bits)
    digits, lengths, padded = _digits(column)
    bad = ~column.blank & ((lengths == 0) | (lengths > width) | ((lengths < width) & padded))
    bad |= column.wordless & (lengths > 15)
    table.refuse(
        name,
        bad,
        phrase(
            "A capture history here is {width} digits, each 0 or 1, stored as text. Correct the "
            "value.",
            width=width,
        ),
    )
    if ((lengths > 0) & (lengths < width)).any():
        remarks.say("zeros_restored", "note", column=name, width=width)
    marks = np.frombuffer("".join(each.zfill(width) for each in digits).encode(), dtype=np.uint8)
    on = (marks.reshape(len(digits), width) == ord("1")).astype(np.uint64)
    shifts = np.array(list(bits.values()), dtype=np.uint64)
    patterns: Patterns = np.bitwise_or.reduce(on << shifts, axis=1)
    return patterns[column.codes]


def propose(table: RawTable, reading: Reading) -> Iterator[Proposal]:
    """The reading of a table with a column of histories."""
    if reading.source or (reading.history is None and guess.names_columns(table, reading)):
        return
    if (name := reading.history or history_column(table, taken_by(reading))) is None:
        return
    evidence = [(2, phrase("{column} holds strings of 0 and 1.", column=name))]
    if reading.history or names_history(name) or matches(table[name].words, "0[01]+").any():
        evidence.append((2, phrase("Its name or its leading zeros are those of histories.")))
    title = phrase("{column} holds capture histories, with a digit for each list.", column=name)
    yield Proposal(title, replace(reading, history=name), evidence, partial(read_histories, table))


def read_histories(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """Read a table whose column of histories is chosen."""
    name = reading.history or ""
    chosen = _position_names(table, name, reading.lists)
    lists, bits = assign_bits(chosen, reading.merges)
    pattern = _patterns(table, name, bits, remarks)
    if reading.lists is None:
        remarks.say("history_guessed", "note", column=name, lists=chosen)
    return read_matched(table, lists, pattern, replace(reading, lists=chosen), remarks)
