"""Which of the files and sheets to read: one of them, or several joined."""

from collections.abc import Sequence
from dataclasses import replace

from crr_core.data.formats.table import RawTable, Remarks, find, quoted, some
from crr_core.data.reading import Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.catalogue import read_table
from crr_core.data.shapes.joined import id_of, read_joined
from crr_core.data.shapes.roster import Roster
from crr_core.errors import InputError

Files = Sequence[tuple[str, Sequence[RawTable]]]
"""Each file's name without its extension, and its tables."""


def sheet_named(tables: Sequence[RawTable], name: str) -> RawTable:
    """One of a file's tables."""
    names = [table.name for table in tables]
    if (found := find(name, names)) is None:
        raise InputError(f"There is no sheet {quoted(name)}. Choose from {some(names)}.")
    return tables[names.index(found)]


def _list_table(tables: Sequence[RawTable], reading: Reading, remarks: Remarks) -> RawTable:
    """The table that stands for one of several files."""
    if reading.sheet is not None and len(tables) > 1:
        return sheet_named(tables, reading.sheet)
    first, *rest = [table for table in tables if id_of(table, reading)] or [tables[0]]
    if others := tuple(table.name for table in rest):
        remarks.say("sheet_doubtful", "caution", sheet=first.label, others=others)
    return first


def _join_sheets(tables: Sequence[RawTable], reading: Reading, remarks: Remarks) -> Roster:
    usable = [table for table in tables if id_of(table, reading)]
    if reading.lists is not None or len(usable) < 2:
        return read_joined(tables, reading, remarks)
    if skipped := [table for table in tables if table not in usable]:
        large = any(len(table) > 20 or table.problem for table in skipped)
        names = tuple(table.name for table in skipped)
        remarks.say("sheets_skipped", "caution" if large else "note", sheets=names)
    return read_joined(usable, reading, remarks)


def _guess_sheet(tables: Sequence[RawTable], reading: Reading, remarks: Remarks) -> Roster:
    """Use the first sheet that holds several lists; failing that, take each sheet as a list."""
    read: list[tuple[Roster, Remarks, RawTable]] = []
    errors: list[tuple[bool, int, InputError]] = []
    for table in tables:
        try:
            read.append((read_table(table, reading, found := Remarks()), found, table))
        except InputError as error:
            errors.append((len(guess.list_columns(table, (), Remarks())) > 1, len(table), error))
    # A list's own sheet may have yes/no columns, but they leave some of its people unmarked.
    whole = any(len(each.table) > 0.9 * len(table) and each.pattern.size for each, _, table in read)
    if reading.shape is None and not whole and sum(bool(id_of(t, reading)) for t in tables) > 1:
        return _join_sheets(tables, reading, remarks)
    if errors:
        marked, size, worst = max(errors, key=lambda each: each[:2])
        # A mistake in the main sheet must not make a summary sheet the data.
        if not read or (marked and size > len(read[0][2])):
            raise worst
    people, found, table = read[0]
    if others := tuple(each.name for _, _, each in read[1:]):
        remarks.say("sheet_doubtful", "caution", sheet=table.name, others=others)
    else:
        remarks.say("sheet_guessed", "note", sheet=table.name)
    remarks.update(found)
    return replace(people, reading=replace(people.reading, sheet=table.name))


def read_people(files: Files, reading: Reading, remarks: Remarks) -> Roster:
    """Read the tables of one or more named files in the shape that was chosen, or that fits."""
    files = [(name, [t.called(reading.columns) for t in tables]) for name, tables in files]
    if len(files) > 1:
        if reading.shape not in (None, "joined"):
            raise InputError(
                f"Several files are read as one list each, so the shape cannot be "
                f"{reading.shape!r}. Give one file, or leave the shape open."
            )
        lists = [replace(_list_table(held, reading, remarks), name=name) for name, held in files]
        return read_joined(lists, reading, remarks)
    tables = files[0][1]
    sheets = [table.name for table in tables]
    if reading.shape == "joined":
        return _join_sheets(tables, reading, remarks)
    if reading.sheet is not None or len(tables) == 1:
        table = tables[0] if reading.sheet is None else sheet_named(tables, reading.sheet)
        return read_table(table, reading, remarks)
    as_columns = any(set(reading.lists or ()) <= set(table.columns) for table in tables)
    if not (reading.shape or as_columns) and all(find(n, sheets) for n in reading.lists or ()):
        return _join_sheets(tables, reading, remarks)
    return _guess_sheet(tables, reading, remarks)
