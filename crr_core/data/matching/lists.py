"""The lists to match, from files, from sheets, or from the values of one column."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crr_core.data import limits
from crr_core.data.formats.table import RawTable, Remarks, find, quoted
from crr_core.data.matching.fields import filled_levels
from crr_core.data.reading import Reading
from crr_core.data.shapes.ids import select_lists
from crr_core.data.shapes.sheets import Files, sheet_named, shown
from crr_core.data.vocabulary import names_source
from crr_core.errors import InputError
from crr_core.messages import phrase


def _main(tables: Sequence[RawTable], reading: Reading, remarks: Remarks) -> RawTable:
    """The sheet that was named, or else a file's longest."""
    if reading.sheet is not None and len(tables) > 1:
        return sheet_named(tables, reading.sheet)
    longest = max(tables, key=len)
    if others := tuple(t.name for t in tables if t is not longest and len(t) > len(longest) / 20):
        remarks.say("sheet_doubtful", "caution", sheet=longest.label, others=others)
    return longest


def _split(table: RawTable, source: str, remarks: Remarks) -> list[RawTable]:
    """A table for each value of ``source``, whatever its capitals."""
    column = table[source]
    filled, texts = filled_levels(column), column.text.to_pylist()
    spelling: dict[str, str] = {}
    for level in sorted(np.flatnonzero(filled), key=lambda at: (-column.sizes[at], texts[at])):
        spelling.setdefault(texts[level].casefold(), texts[level])
    limits.check_list_count(len(spelling))
    names = np.array([spelling.get(text.casefold(), "") for text in texts])[column.codes]
    remarks.about(table, np.flatnonzero(names == ""), "no_source", "note", column=source)
    return [replace(table.take(names == name), name=name) for name in sorted(spelling.values())]


def every_list(
    files: Files, reading: Reading, remarks: Remarks
) -> tuple[list[RawTable], str | None]:
    """A table for each list, and the column that named the lists if one did."""
    files = [
        (name, [t.called(reading.columns) for t in shown(tables, reading)])
        for name, tables in files
    ]
    if len(files) > 1:
        return [replace(_main(held, reading, remarks), name=name) for name, held in files], None
    tables = files[0][1]
    if len(tables) > 1 and reading.sheet is None and reading.source is None:
        return [table for table in tables if len(table) or table.problem], None
    table = _main(tables, reading, remarks)
    if table.problem:
        raise InputError(table.problem)
    if (source := reading.source or next(filter(names_source, table.columns), None)) is None:
        raise InputError(
            phrase(
                "Matching needs a file or sheet for each list, or a column that names each row's "
                "list (--source)."
            )
        )
    return _split(table, source, remarks), source


def chosen_lists(tables: Sequence[RawTable], reading: Reading, remarks: Remarks) -> list[RawTable]:
    """Those of the lists that are to be used, with one spelling of each column's name."""
    names = [table.name for table in tables]
    if len(set(names)) < len(names):
        raise InputError(
            phrase(
                "Each list is named after its file, and two are called {name}. Rename one of the "
                "files.",
                name=quoted(max(names, key=names.count)),
            )
        )
    parts: list[RawTable] = []
    for name, spelt in select_lists(names, reading.lists).items():
        table = tables[names.index(find(name, names) or name)]
        if table.problem:
            raise InputError(table.problem)
        remarks.update(table.remarks)
        titles = [title for part in parts for title in part.columns]
        parts.append(replace(table.called(titles), name=spelt))
    return parts
