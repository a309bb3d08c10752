"""Which tables to read, and what a row of them is."""

from collections.abc import Sequence
from dataclasses import replace

from crr_core.data import guess
from crr_core.data.history import history_column
from crr_core.data.joins import id_of, read_joined, read_long
from crr_core.data.matched import read_matched
from crr_core.data.people import People
from crr_core.data.reading import Reading
from crr_core.data.table import Findings, Table, find, quoted, some
from crr_core.data.vocabulary import names_source
from crr_core.errors import InputError


def _long_columns(table: Table, reading: Reading) -> tuple[str, str] | None:
    """The id and source columns, if this is a long table."""
    asked = reading.shape == "long" or reading.source is not None
    wide = reading.shape or reading.count is not None or reading.history is not None
    if not asked and (wide or any(name in table.columns for name in reading.lists or ())):
        return None
    id_, source = reading.id or guess.id_column(table, [reading.source]), reading.source
    named = [name for name in table.columns if names_source(name) and name != id_]
    if id_ is None and len(table.columns) == 2 and (source or named):
        id_ = next(name for name in table.columns if name != (source or named[0]))
    if id_ is not None and source is None:
        marked = guess.list_columns(table, reading.covariates, Findings())
        covered = len(marked) > 1 and guess.on_any(table, marked).mean() > 0.95 and not asked
        if covered and len(table[id_].native) > 0.98 * len(table):
            return None
        other = covered or (not asked and history_column(table, [id_]) is not None)
        source = guess.source_column(table, id_, reading.covariates, named=other)
        source = source or (
            named[0] if named and (asked or len(marked) < 2) and not other else None
        )
    if id_ is not None and source is not None:
        return id_, source
    if asked:
        raise InputError(
            "A long table needs a column that identifies the person (--id) and one that names "
            f"the list (--source). Choose from {some(table.columns)}."
        )
    return None


def _read_one(table: Table, reading: Reading, findings: Findings) -> People:
    if table.problem or not len(table):
        raise InputError(table.problem or f"There are no records in {table.label}. Add the rows.")
    findings.include(table)
    long = _long_columns(table, reading)
    if long is None:
        return read_matched(table, reading, findings)
    if reading.source is None or reading.id is None:
        sure = names_source(long[1]) or len(table.columns) == 2 or reading.source is not None
        findings.say("long_guessed", "note" if sure else "caution", id=long[0], source=long[1])
    return read_long(table, *long, reading, findings)


def _sheet(tables: Sequence[Table], name: str) -> Table:
    names = [table.name for table in tables]
    if (found := find(name, names)) is None:
        raise InputError(f"There is no sheet {quoted(name)}. Choose from {some(names)}.")
    return tables[names.index(found)]


def _list_table(tables: Sequence[Table], name: str, reading: Reading, findings: Findings) -> Table:
    """The table that stands for one of several files."""
    if len(tables) == 1:
        return replace(tables[0], name=name)
    if reading.sheet is not None:
        return replace(_sheet(tables, reading.sheet), name=name)
    usable = [table for table in tables if id_of(table, reading)] or [tables[0]]
    if len(usable) > 1:
        others = tuple(table.name for table in usable[1:])
        findings.say("sheet_doubtful", "caution", sheet=usable[0].label, others=others)
    return replace(usable[0], name=name)


def _join_sheets(tables: Sequence[Table], reading: Reading, findings: Findings) -> People:
    usable = [table for table in tables if id_of(table, reading)]
    if reading.lists is not None or len(usable) < 2:
        return read_joined(tables, reading, findings)
    if skipped := [table for table in tables if table not in usable]:
        large = any(len(table) > 20 or table.problem for table in skipped)
        names = tuple(table.name for table in skipped)
        findings.say("sheets_skipped", "caution" if large else "note", sheets=names)
    return read_joined(usable, reading, findings)


def _guess_sheet(tables: Sequence[Table], reading: Reading, findings: Findings) -> People:
    """Use the first sheet that holds several lists; failing that, take each sheet as a list."""
    read: list[tuple[People, Findings, Table]] = []
    errors: list[tuple[int, InputError]] = []
    for table in tables:
        found = Findings()
        try:
            read.append((_read_one(table, reading, found), found, table))
        except InputError as error:
            marked = len(guess.list_columns(table, (), Findings())) > 1
            errors.append((len(table) + marked * 10**9, error))
    with_id = [table for table in tables if id_of(table, reading)]
    if reading.shape is None and len(with_id) > 1:
        # A list's own sheet may have yes/no columns, but they leave some of its people unmarked.
        whole = [
            people
            for people, _, table in read
            if len(people.table) > 0.9 * len(table) and people.pattern.size
        ]
        if not whole:
            return _join_sheets(tables, reading, findings)
    worst, error_ = max(errors, key=lambda pair: pair[0], default=(0, None))
    # A mistake in the main sheet must not make a summary sheet the data.
    if error_ and (not read or worst - 10**9 > len(read[0][2])):
        raise error_
    people, found, table = read[0]
    if len(read) > 1:
        others = tuple(each.name for _, _, each in read[1:])
        findings.say("sheet_doubtful", "caution", sheet=table.name, others=others)
    else:
        findings.say("sheet_guessed", "note", sheet=table.name)
    findings.notices += found.notices
    findings.excerpts += found.excerpts
    return replace(people, reading=replace(people.reading, sheet=table.name))


def read_people(
    files: Sequence[tuple[str, Sequence[Table]]], reading: Reading, findings: Findings
) -> People:
    """Read the tables of one or more named files in the shape that was chosen, or that fits."""
    names = reading.columns
    files = [(name, [table.called(names) for table in tables]) for name, tables in files]
    if len(files) > 1:
        if reading.shape not in (None, "joined"):
            raise InputError(
                f"Several files are read as one list each, so the shape cannot be "
                f"{reading.shape!r}. Give one file, or leave the shape open."
            )
        lists = [_list_table(tables, name, reading, findings) for name, tables in files]
        return read_joined(lists, reading, findings)
    tables = files[0][1]
    sheets = [table.name for table in tables]
    if reading.shape == "joined":
        return _join_sheets(tables, reading, findings)
    if reading.sheet is not None:
        return _read_one(_sheet(tables, reading.sheet), reading, findings)
    if len(tables) == 1:
        return _read_one(tables[0], reading, findings)
    as_columns = any(set(reading.lists or ()) <= set(table.columns) for table in tables)
    if not (reading.shape or as_columns) and all(find(n, sheets) for n in reading.lists or ()):
        return _join_sheets(tables, reading, findings)
    return _guess_sheet(tables, reading, findings)
