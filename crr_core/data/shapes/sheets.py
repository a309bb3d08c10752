"""Which of the files and sheets to read: one of them, several joined, or several stacked."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from crr_core.data.formats.table import RawTable, Remarks, expand, find, quoted, some
from crr_core.data.reading import ANY, Reading
from crr_core.data.shapes import guess, stacked
from crr_core.data.shapes.catalogue import read_table
from crr_core.data.shapes.joined import id_of, read_joined
from crr_core.data.shapes.proposal import Evidence, Proposal, choose
from crr_core.data.shapes.roster import Roster
from crr_core.errors import InputError
from crr_core.messages import phrase

Files = Sequence[tuple[str, Sequence[RawTable]]]
"""Each file's name without its extension, and its tables."""


def sheet_named(tables: Sequence[RawTable], name: str) -> RawTable:
    """One of a file's tables."""
    names = [table.name for table in tables]
    if (found := find(name, names)) is None:
        raise InputError(
            phrase(
                "There is no sheet {name}. Choose from {names}.",
                name=quoted(name),
                names=some(names),
            )
        )
    return tables[names.index(found)]


def shown(tables: Sequence[RawTable], reading: Reading) -> Sequence[RawTable]:
    """The tables without the hidden sheets that were not asked for by name."""
    asked = [name for name in (reading.sheet, *(reading.lists or ())) if name is not None]
    return [t for t in tables if not t.hidden or find(t.name, asked)] or tables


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


def _is_summary(people: Roster) -> bool:
    """Whether a sheet is in a shape in which other sheets are usually summed up."""
    return people.reading.shape in ("wide", "sizes", "cross") or (
        people.reading.shape == "regions" and people.reading.count is not None
    )


def _one_sheet(tables: Sequence[RawTable], reading: Reading, against: list[Evidence]) -> Proposal:
    """The first sheet that holds several lists, or else the refusal of the likeliest."""
    read: list[tuple[Roster, Remarks, RawTable]] = []
    errors: list[tuple[bool, int, InputError]] = []
    for table in tables:
        try:
            people = read_table(table, replace(reading, sheet=table.name), found := Remarks())
            read.append((people, found, table))
        except InputError as error:
            errors.append((len(guess.list_columns(table, (), Remarks())) > 1, len(table), error))
    read.sort(key=lambda each: _is_summary(each[0]))

    def first(_: Reading, remarks: Remarks) -> Roster:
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
        return people

    # A list's own sheet may have yes/no columns, but they leave some of its people unmarked.
    whole = any(
        len(each.table) >= min(0.9 * len(table), len(table) - 1) > 0
        and each.reading.listed != ANY
        and not _is_summary(each)
        for each, _, table in read
    )
    name = read[0][2].name if read else tables[0].name
    evidence = [(5 if whole else 1, phrase("{sheet} holds several lists by itself.", sheet=name))]
    title = phrase("The sheet {sheet} is the data, and the others are left out.", sheet=name)
    return Proposal(
        title, replace(reading, sheet=name), [*evidence, *against] if read else [], first
    )


def _proposals(tables: Sequence[RawTable], reading: Reading, files: bool) -> Iterator[Proposal]:
    """Each table as a list; the tables as parts of one; and, of sheets, one by itself."""
    parts = stacked.propose(tables, reading, "file" if files else "sheet")
    if reading.shape is None and (files or sum(bool(id_of(t, reading)) for t in tables) > 1):
        evidence = (
            [(3, phrase("Each has an id column."))]
            if all(id_of(t, reading) for t in tables) or not files
            else []
        )
        if parts:
            evidence.append((-2, phrase("Each holds several lists by itself.")))
            if stacked.shared_ids(tables, reading) == 0:
                evidence.append((-2, phrase("They have no id in common.")))
        read = partial(read_joined if files else _join_sheets, tables)
        title = phrase("Each file or sheet is one list.")
        yield Proposal(
            title, replace(reading, shape="joined"), evidence, lambda _, said: read(reading, said)
        )
    if not files:
        weight = min(parts.score, 4) if parts else 0
        same = phrase("Other sheets have the same columns, and may hold other people.")
        yield _one_sheet(tables, reading, [(-weight - (weight == 3), same)] if weight > 0 else [])
    if parts:
        yield parts


def _several(tables: Sequence[RawTable], reading: Reading, remarks: Remarks, files: bool) -> Roster:
    if reading.stack:
        return stacked.read_stacked(tables, "file" if files else "sheet", reading, remarks)
    found = list(_proposals(tables, reading, files))
    if not found:
        raise InputError(
            phrase(
                "Several files are read as one list each, so the shape cannot be {shape}. Give "
                "one file, leave the shape open, or say that they are parts of one table "
                "(--stack).",
                shape=repr(reading.shape),
            )
        )
    if len(found) == 1 and not found[0].reading.stack:
        return found[0].run(remarks)
    return choose(
        found, phrase("The set of files") if files else phrase("The set of sheets"), remarks
    )


def _visible(tables: Sequence[RawTable], reading: Reading, remarks: Remarks) -> list[RawTable]:
    used = shown(tables, reading)
    if reading.sheet is None and (hidden := tuple(t.name for t in tables if t not in used)):
        remarks.say("sheets_hidden", "note", sheets=hidden)
    return [table.called(reading.columns) for table in used]


def read_people(files: Files, reading: Reading, remarks: Remarks) -> Roster:
    """Read the tables of one or more named files in the shape that was chosen, or that fits."""
    files = [(name, _visible(tables, reading, remarks)) for name, tables in files]
    tables = files[0][1]
    if len(files) > 1:
        tables = [replace(_list_table(held, reading, remarks), name=name) for name, held in files]
    elif reading.shape != "joined" and (reading.sheet is not None or len(tables) == 1):
        table = tables[0] if reading.sheet is None else sheet_named(tables, reading.sheet)
        return read_table(table, reading, remarks)
    names = [table.name for table in tables]
    as_columns = any(set(reading.lists or ()) <= set(table.columns) for table in tables)
    named = all(find(name, names) for name in expand(reading.lists or (), names))
    if reading.shape == "joined" or (named and not (reading.shape or as_columns or reading.stack)):
        return (read_joined if len(files) > 1 else _join_sheets)(tables, reading, remarks)
    return _several(tables, reading, remarks, len(files) > 1)
