"""Finding the replicates: files, the sheets or members of one file, or the values of a column."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from crr_core.arrays import Ints
from crr_core.data import limits
from crr_core.data.formats.column import matches
from crr_core.data.formats.table import RawTable, Remarks, find, quoted, some
from crr_core.data.reading import Reading
from crr_core.data.replicates.likeness import far_apart
from crr_core.data.shapes.sheets import Files, sheet_named
from crr_core.data.source import Source
from crr_core.data.vocabulary import NA_WORDS, names_imputation
from crr_core.errors import InputError
from crr_core.messages import phrase

_ORIGINAL = r"0|original.*|datos originales"


@dataclass(frozen=True, eq=False, repr=False)
class Part:
    """One replicate, not yet read.

    Attributes:
        files: Makes its tables, which nothing here keeps.
        marks: The replicate column, which its tables no longer have, and its value there.
    """

    label: str
    files: Callable[[], Files]
    marks: Mapping[str, str] = field(default_factory=dict)


def natural(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """The key that sorts "r2" before "r10"."""
    pieces = re.split(r"([0-9]+)", name.casefold())
    numbers = (piece.lstrip("0") for piece in pieces)
    return [(len(n), n) if at % 2 else pieces[at] for at, n in enumerate(numbers)], name


def in_order(sources: Sequence[Source]) -> list[Source]:
    """The files in an order that does not depend on how they were given."""
    ((name, _), times), *_ = Counter((each.name, each.sha256) for each in sources).most_common(1)
    if times > 1:
        raise InputError(
            phrase(
                "{name} is given {times} times. Give each replicate once.", name=name, times=times
            )
        )
    return sorted(sources, key=lambda each: (natural(each.name), each.sha256))


def of_sheets(tables: Sequence[RawTable], reading: Reading, remarks: Remarks) -> list[Part]:
    """Each table of one file, except those that have little in common with the rest."""
    tables = tables if reading.sheet is None else [sheet_named(tables, reading.sheet)]
    if problem := next((t.problem for t in tables if t.problem and len(tables) == 1), None):
        raise InputError(problem)
    times = Counter(name.casefold() for table in tables for name in table.columns)
    shared = {name for name, seen in times.items() if seen > 1}
    used = [t for t in tables if shared & {name.casefold() for name in t.columns}]
    used = used or list(tables)
    if skipped := [table for table in tables if table not in used]:
        large = any(len(table) > 20 or table.problem for table in skipped)
        names = tuple(table.name for table in skipped)
        remarks.say("replicates_skipped", "caution" if large else "note", sheets=names)
    if len(used) < 2:
        raise InputError(
            phrase(
                "{file} is only one replicate, and pooling needs two or more. Give all of the "
                "files; or, if a column tells the replicates apart, name it (--replicate COL).",
                file=used[0].label,
            )
        )
    used.sort(key=lambda table: natural(table.name))
    return [Part(table.label, partial(_alone, table)) for table in used]


def _alone(table: RawTable, rows: Ints | None = None) -> Files:
    return ((table.name, (table if rows is None else table.take(rows),)),)


def _holder(files: Files, column: str, reading: Reading) -> RawTable:
    """The one table that has the replicate column."""
    if len(files) > 1:
        raise InputError(
            phrase(
                "A replicate column takes one file, and {count} were given. If each file is a "
                "replicate, say so instead (--replicates).",
                count=len(files),
            )
        )
    tables = files[0][1] if reading.sheet is None else [sheet_named(files[0][1], reading.sheet)]
    table, *others = [each for each in tables if find(column, each.columns)] or tables[:1]
    if others:
        names = some(each.name for each in (table, *others))
        raise InputError(
            phrase(
                "Several sheets have {column}: {names}. Choose one (--sheet).",
                column=quoted(column),
                names=names,
            )
        )
    if table.problem or not len(table):
        raise InputError(
            table.problem
            or phrase("There are no records in {file}. Add the rows.", file=table.label)
        )
    return table.called([column])


def _incomplete(table: RawTable, own: Ints, other: Ints) -> bool:
    """Whether the rows ``own`` have gaps in a column that is complete in the ``other`` rows."""
    for column in table.columns.values():
        gaps = column.blank | matches(column.words, NA_WORDS)
        if gaps[column.codes[own]].any() and not gaps[column.codes[other]].any():
            return True
    return False


def _without_original(
    table: RawTable, name: str, rows: dict[str, Ints], remarks: Remarks
) -> dict[str, Ints]:
    """mice, Stata and SPSS put the data from before imputation first, as number 0."""
    label = next((each for each in rows if re.fullmatch(_ORIGINAL, each, re.I)), None)
    rest = {each: own for each, own in rows.items() if each != label}
    if label is None or not rest:
        return rows
    others = np.concatenate(list(rest.values()))
    if not (names_imputation(name) or label != "0" or _incomplete(table, rows[label], others)):
        return rows
    first, size = next((each, len(own)) for each, own in rest.items())
    if far_apart(len(rows[label]), size):
        raise InputError(
            phrase(
                "{name} = {file}, the data before imputation, has {count:n} rows, but {name} = "
                "{first} has {size:n}. Each replicate must hold every record. Export them in "
                "full; in Stata, use mi convert flong.",
                name=name,
                file=label,
                count=len(rows[label]),
                first=first,
                size=size,
            )
        )
    remarks.say("replicate_original", "note", column=name, marker=label, count=len(rows[label]))
    return rest


def of_column(files: Files, name: str, reading: Reading, remarks: Remarks) -> list[Part]:
    """The rows with each value of a column, without that column."""
    table = _holder(files, name, reading)
    column = table[name]
    if [each.casefold() for each in reading.columns].count(name.casefold()) > 1:
        raise InputError(
            phrase(
                "{name} tells the replicates apart, so it cannot also be a list, a covariate or a "
                "filter. Remove it from one or the other.",
                name=quoted(name),
            )
        )
    blank = column.blank | matches(column.words, NA_WORDS)
    table.refuse(
        name, blank, phrase("Every row must say which replicate it belongs to. Fill it in.")
    )
    codes, labels = pd.factorize(column.text.to_pandas())
    if len(labels) > limits.MAX_TABLES:
        raise InputError(
            phrase(
                "{name} has {count:n} values and the limit is {most} replicates. Check that it is "
                "the replicate column.",
                name=quoted(name),
                count=len(labels),
                most=limits.MAX_TABLES,
            )
        )
    code = codes[column.codes]
    groups = np.split(np.argsort(code, kind="stable"), np.cumsum(np.bincount(code))[:-1])
    rows = dict(sorted(zip(labels, groups, strict=True), key=lambda item: natural(item[0])))
    table = replace(table, columns={k: v for k, v in table.columns.items() if k != name})
    rows = _without_original(table, name, rows, remarks)
    if len(rows) < 2:
        raise InputError(
            phrase(
                "{name} = {rows} is the only replicate in {file}, and pooling needs two or more. "
                "If each file is a replicate, give them all (--replicates).",
                name=name,
                rows=next(iter(rows)),
                file=table.label,
            )
        )
    return [
        Part(f"{name} = {label[:60]}", partial(_alone, table, own), {name: label})
        for label, own in rows.items()
    ]
