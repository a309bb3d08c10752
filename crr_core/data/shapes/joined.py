"""A file or sheet for each list, joined on an id."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crr_core.data import limits
from crr_core.data.account import sentences
from crr_core.data.formats.table import RawTable, Remarks, find, quoted, some
from crr_core.data.reading import Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.ids import join_rows, select_lists
from crr_core.data.shapes.roster import Roster
from crr_core.errors import InputError
from crr_core.messages import phrase


def id_of(table: RawTable, reading: Reading) -> str | None:
    """The column of one list's table on which it would be joined."""
    return guess.id_column(table) if reading.id is None else find(reading.id, table.columns)


def _common_id(tables: Sequence[RawTable]) -> str:
    shared = [n for n in tables[0].columns if all(n in table.columns for table in tables)]
    if name := guess.id_column(tables[0], set(tables[0].columns) - set(shared)):
        return name
    if len(shared) != 1 or any(len(table.columns) != 1 for table in tables):
        cause = phrase(
            "Each file or sheet is taken as one list, but no id column was found to join them on."
        )
        match = phrase("If the lists share no id, match the people by name (--match).")
        rule = phrase("If they do, it needs the same column name in all of them.")
        varied = [name for name in shared if len(tables[0][name].native) > len(tables[0]) / 2]
        choose = phrase("Choose it (--id) from {names}.", names=some(varied)) if varied else ""
        raise InputError(sentences([cause, match, rule, choose]))
    # In a bare column of ids such as V001, the first would be lost as the column's name.
    name, first = shared[0], tables[0]
    forms = {re.sub(r"\d+", "0", cell) for cell in first[name].cells(slice(5))}
    if re.search(r"\d", name) and re.sub(r"\d+", "0", name) in forms:
        raise InputError(
            phrase(
                "The first row of {file} looks like an id, not a column's name. Put a name, such "
                "as id, above the ids in every file.",
                file=first.label,
            )
        )
    return name


def _row_numbers(parts: Sequence[RawTable], id_: str, remarks: Remarks) -> None:
    """Report an id that only numbers the rows of every list."""
    # Every column is looked up first, so that a file without the id column is refused by name.
    for column in [part[id_] for part in parts]:
        size = len(column.codes)
        ends = column.cells(np.array([0, 1, -1])) if len(column.native) == size >= 5 else []
        if ends not in (["1", "2", str(size)], ["0", "1", str(size - 1)]):
            return
    remarks.say("ids_row_numbers", "serious", column=id_)


def _already_matched(parts: Sequence[RawTable], id_: str, remarks: Remarks) -> None:
    """Report files that are pieces of one matched table, such as one for each year."""
    marked = [guess.list_columns(part, [id_], Remarks()) for part in parts]
    shared = tuple(name for name in marked[0] if all(name in each for each in marked))
    if len(shared) > 1 and all(guess.on_any(part, shared).mean() > 0.95 for part in parts):
        remarks.say("parts_hold_lists", "serious", columns=shared)


def read_joined(tables: Sequence[RawTable], reading: Reading, remarks: Remarks) -> Roster:
    """Read one table for each list, named after its file or sheet."""
    names = [table.name for table in tables]
    if len(set(names)) < len(names):
        twice = quoted(max(names, key=names.count))
        raise InputError(
            phrase(
                "Each list is named after its file, and two are called {twice}. Rename one of the "
                "files.",
                twice=twice,
            )
        )
    chosen = select_lists(names, reading.lists)
    limits.check_list_count(min(len(chosen), 2))
    parts: list[RawTable] = []
    for name in chosen:
        table = tables[names.index(name)]
        if table.problem:
            raise InputError(table.problem)
        remarks.update(table.remarks)
        parts.append(table.called([title for part in parts for title in part.columns]))
    id_ = _common_id(parts) if reading.id is None else reading.id
    _row_numbers(parts, id_, remarks)
    if reading.shape is None:
        _already_matched(parts, id_, remarks)
    lists = tuple(chosen.values())
    if reading.shape is None or reading.id is None:
        remarks.say("joined", "note", lists=lists, column=id_)
    reading = replace(reading, shape="joined", id=id_, lists=lists, source=None)
    table = RawTable.stack(parts)
    rank = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return replace(join_rows(table, id_, rank, reading, remarks), parts=tuple(parts))
