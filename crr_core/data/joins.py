"""Lists joined on an id: a long table, or one file or sheet for each list. Ids are text."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from crr_core.arrays import Ints
from crr_core.data import guess, join_checks, limits
from crr_core.data.column import Column, matches
from crr_core.data.membership import assign_bits
from crr_core.data.people import People
from crr_core.data.reading import Reading
from crr_core.data.table import Findings, Table, find, quoted, some
from crr_core.data.vocabulary import MISSING, UNKNOWN
from crr_core.errors import InputError


def _select(found: Sequence[str], wanted: Sequence[str] | None) -> dict[str, str]:
    """The lists to use, from their name in the files to the user's spelling of it."""
    for name in wanted or ():
        if find(name, found) is None:
            raise InputError(f"There is no list {quoted(name)}. Choose from {some(found)}.")
    return {find(name, found) or name: name for name in (found if wanted is None else wanted)}


def _join(table: Table, id_: str, rank: Ints, reading: Reading, findings: Findings) -> People:
    """Gather rows into people. ``rank`` is each row's list, or −1 for a row on none."""
    if reading.count is not None:
        raise InputError("Lists joined on an id have one row a person, and take no count column.")
    chosen, column = reading.lists or (), table[id_]
    lists, bits = assign_bits(chosen, reading.merges)
    unknown = column.blank | matches(column.words, f"{MISSING}|{UNKNOWN}")
    blank = unknown[column.codes] & (rank >= 0)
    findings.about(table, np.flatnonzero(blank), "blank_ids", "caution", column=id_)
    rows = np.flatnonzero((rank >= 0) & ~blank)
    codes, labels = pd.factorize(column.text.to_pandas())
    person = np.full(len(table), -1)
    person[rows], used = pd.factorize(codes[column.codes[rows]])
    join_checks.near_misses(labels[used], findings)
    again = rows[pd.Series(person[rows] * len(chosen) + rank[rows]).duplicated().to_numpy()]
    within = tuple(chosen[at] for at in np.unique(rank[again]))
    findings.about(table, again, "duplicates_in_list", "note", lists=within)
    join_checks.placeholders(table, person, again, labels[used], findings)
    pattern = np.zeros(len(used), dtype=np.uint64)
    flags = np.uint64(1) << np.array([bits[name] for name in chosen], dtype=np.uint64)
    np.bitwise_or.at(pattern, person[rows], flags[rank[rows]])
    if reading.source is not None:
        join_checks.absences(table, person, (id_, reading.source), findings)
    reserved = frozenset([reading.source] if reading.source is not None else [])
    count = np.ones(len(pattern), dtype=np.int64)
    return People(lists, pattern, count, table, reading, reserved, person, rank)


def read_long(table: Table, id_: str, source: str, reading: Reading, findings: Findings) -> People:
    """Read a table with one row for each person and list."""
    if id_ == source:
        raise InputError(f"{quoted(id_)} cannot be both the id and the source. Choose two columns.")
    column = table[source]
    if len(column.native) > limits.MAX_COLUMNS:
        limits.check_list_count(len(column.native))
    unknown = column.blank | matches(column.words, r"n/a|nan|null|#n/a|(?-i:NA)")
    texts: list[str] = column.text.to_pylist()
    spelling: dict[str, str] = {}
    for level in sorted(np.flatnonzero(~unknown), key=lambda at: (-column.sizes[at], texts[at])):
        spelling.setdefault(texts[level].casefold(), texts[level])
    names = [spelling.get(text.casefold()) for text in texts]
    if varied := {n for n, text in zip(names, texts, strict=True) if n and n != text}:
        findings.say("source_case", "note", lists=tuple(sorted(varied)))
    chosen = _select(sorted(spelling.values()), reading.lists)
    join_checks.combined_sources(sorted(spelling.values()), findings)
    position = {name: at for at, name in enumerate(chosen)}
    rank = np.array([position.get(name or "", -1) for name in names], dtype=np.int64)[column.codes]
    findings.about(table, np.flatnonzero(rank < 0), "no_source", "note", column=source)
    lists = tuple(chosen.values())
    reading = replace(reading, shape="long", id=id_, source=source, lists=lists)
    return _join(table, id_, rank, reading, findings)


def _stack(tables: Sequence[Table]) -> Table:
    sizes = [len(table) for table in tables]
    names = dict.fromkeys(name for table in tables for name in table.columns)
    limits.check_size(sum(sizes), len(names), "The set of lists")
    blanks = [Column.of_levels(np.zeros(size, dtype=np.int8), [None]) for size in sizes]
    columns = {
        name: Column.stack([t.columns.get(name, b) for t, b in zip(tables, blanks, strict=True)])
        for name in names
    }
    rows = np.concatenate([table.rows for table in tables])
    places = tuple(table.label for table in tables)
    separators = {table.separator for table in tables}
    place = np.repeat(np.arange(len(tables), dtype=np.int16), sizes)
    separator = separators.pop() if len(separators) == 1 else None
    return Table("", columns, rows, places, place, separator=separator)


def id_of(table: Table, reading: Reading) -> str | None:
    """The column of one list's table on which it would be joined."""
    if reading.id is not None:
        return find(reading.id, table.columns)
    return guess.id_column(table)


def _require_heading(table: Table, name: str) -> None:
    """In a bare column of ids such as V001, the first would be lost as the column's name."""
    forms = {re.sub(r"\d+", "0", cell) for cell in table[name].cells(slice(5))}
    if re.search(r"\d", name) and re.sub(r"\d+", "0", name) in forms:
        raise InputError(
            f"The first row of {table.label} looks like an id, not a column's name. "
            "Put a name, such as id, above the ids in every file."
        )


def _common_id(tables: Sequence[Table], reading: Reading) -> str:
    shared = [n for n in tables[0].columns if all(n in table.columns for table in tables)]
    if reading.id is not None:
        return reading.id
    name = guess.id_column(tables[0], [n for n in tables[0].columns if n not in shared])
    if name is None and len(shared) == 1 and all(len(table.columns) == 1 for table in tables):
        _require_heading(tables[0], shared[0])
        return shared[0]
    if name is None:
        raise InputError(
            "Each file or sheet is taken as one list, but no id column was found to join them on. "
            + (f"Choose it (--id) from {some(shared)}. " if shared else "")
            + "It needs the same name in all of them. CRR does not match people by name."
        )
    return name


def read_joined(tables: Sequence[Table], reading: Reading, findings: Findings) -> People:
    """Read one table for each list, named after its file or sheet."""
    names = [table.name for table in tables]
    if len(set(names)) < len(names):
        twice = quoted(max(names, key=names.count))
        raise InputError(
            f"Each list is named after its file, and two are called {twice}. "
            "Rename one of the files."
        )
    chosen = _select(names, reading.lists)
    limits.check_list_count(min(len(chosen), 2))
    parts: list[Table] = []
    for name in chosen:
        table = tables[names.index(name)]
        if table.problem:
            raise InputError(table.problem)
        findings.include(table)
        parts.append(table.called(title for part in parts for title in part.columns))
    id_ = _common_id(parts, reading)
    join_checks.row_numbers(parts, id_, findings)
    if reading.shape is None:
        join_checks.already_matched(parts, id_, findings)
    lists = tuple(chosen.values())
    if reading.shape is None or reading.id is None:
        findings.say("joined", "note", lists=lists, column=id_)
    reading = replace(reading, shape="joined", id=id_, lists=lists, source=None)
    table = _stack(parts)
    rank = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return replace(_join(table, id_, rank, reading, findings), parts=tuple(parts))
