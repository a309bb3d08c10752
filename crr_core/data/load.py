"""From files to capture data, in two steps so that the slow one can be cached."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from crr_core.arrays import Bools
from crr_core.data import limits
from crr_core.data.capture import CaptureData
from crr_core.data.checks import check_covariates, check_lists
from crr_core.data.formats import stem, tables_in
from crr_core.data.people import People
from crr_core.data.peru import Preset, presets_for
from crr_core.data.reading import Reading
from crr_core.data.refine import binned, passes
from crr_core.data.shapes import read_people
from crr_core.data.source import Source
from crr_core.data.table import Excerpt, Findings, Table, quoted
from crr_core.data.totals import records_only
from crr_core.errors import InputError

__all__ = ["Dataset", "Parsed", "Preset", "load", "parse", "prepare"]

File = Source | str | os.PathLike[str]


@dataclass(frozen=True, eq=False, repr=False)
class Parsed:
    """The tables in some files, before any column is given a meaning.

    Attributes:
        files: Each file's name without its extension, and its tables.
    """

    sources: tuple[Source, ...]
    files: tuple[tuple[str, tuple[Table, ...]], ...]

    @property
    def tables(self) -> tuple[Table, ...]:
        """Every table of every file."""
        return tuple(table for _, tables in self.files for table in tables)


@dataclass(frozen=True, eq=False)
class Dataset:
    """Capture data, and how it was read.

    Attributes:
        data: What ``fit`` takes. Its ``notices`` say what was guessed, set aside or doubted.
        reading: The choices with every guess about columns filled in; it gives the same data.
        candidates: The columns that could be covariates.
        presets: Published analyses, where the file is recognised.
        excerpts: The rows that notices are about. Unlike the notices, these are records.
    """

    data: CaptureData = field(repr=False)
    reading: Reading
    sources: tuple[Source, ...]
    candidates: tuple[str, ...]
    presets: tuple[Preset, ...] = field(repr=False)
    excerpts: tuple[Excerpt, ...] = field(repr=False)
    _people: People = field(repr=False)

    def values(self, column: str) -> "pd.Series[Any]":
        """A column's numbers, dates or categories, before any filter or bin."""
        return self._people.values(column, Findings())


def parse(sources: Sequence[Source], reading: Reading | None = None) -> Parsed:
    """Find the tables in some files. Only ``reading.parse_key`` matters here."""
    if not sources:
        raise InputError("There is no file to read. Give one table, or one file for each list.")
    files: list[tuple[str, tuple[Table, ...]]] = []
    limits.check_tables([(0, 0)] * len(sources), "The set of files")
    for source in sources:
        tables = tuple(map(records_only, tables_in(source, reading or Reading())))
        files.append((stem(source.name.encode(errors="replace").decode()), tables))
        shapes = [(len(table), len(table.columns)) for _, each in files for table in each]
        limits.check_tables(shapes, "The set of files")
    return Parsed(tuple(sources), tuple(files))


def _filter(people: People, findings: Findings) -> Bools:
    keep = np.ones(len(people.count), dtype=bool)
    for rule in people.reading.filters:
        values = people.values(rule.column, findings)
        passed = passes(rule, values)
        before, after = int(people.count[keep].sum()), int(people.count[keep & passed].sum())
        if before and not after:
            raise InputError(f"The filter on {quoted(rule.column)} leaves nobody. Widen it.")
        findings.say("filtered", "note", column=rule.column, kept=after, before=before)
        unknown = int(people.count[keep & ~passed & values.isna().to_numpy()].sum())
        if unknown and not (rule.missing and rule.exclude):
            findings.say("filter_drops_missing", "note", column=rule.column, count=unknown)
        if rule.column in people.reserved and rule.column != people.reading.count:
            findings.say("filter_on_list", "serious", column=rule.column)
        keep &= passed
    return keep


def _covariates(people: People, findings: Findings) -> pd.DataFrame:
    reading, columns = people.reading, {}
    for name in reading.covariates:
        if name in people.reserved:
            raise InputError(
                f"{quoted(name)} holds the lists or their counts, so it cannot also be a "
                "covariate. Remove it from one or the other."
            )
        if name in columns:
            raise InputError(f"The covariate {quoted(name)} is named twice. Name it once.")
        columns[name] = people.values(name, findings)
    for name in (*reading.categorical, *(rule.column for rule in reading.bins)):
        people.table[name]  # Refuses a name that is no column.
    for rule in reading.bins:
        if rule.column in columns:
            columns[rule.column] = binned(rule, columns[rule.column])
    return pd.DataFrame(columns, index=pd.RangeIndex(len(people.count)), copy=False)


def prepare(parsed: Parsed, reading: Reading | None = None) -> Dataset:
    """Give the columns their meaning, check them, and build the capture data."""
    reading, findings = reading or Reading(), Findings()
    people = read_people(parsed.files, reading, findings)
    if not people.count.any():
        raise InputError(
            f"Nobody in {people.table.label} is on any of the lists. Check which columns are lists."
        )
    count = people.count * _filter(people, findings)
    covariates = _covariates(people, findings)
    data = CaptureData.from_cells(people.lists, covariates, people.pattern, count)
    by_column = people.person is None and people.reading.history is None
    check_lists(data, reading.lists is None and by_column, findings)
    check_covariates(data, findings)
    data = replace(data, notices=tuple(dict.fromkeys(findings.notices)))
    used = [t for t in parsed.tables if people.reading.sheet in (None, t.name) and by_column]
    presets = presets_for(used[0], people.reading) if used else ()
    excerpts = tuple({each.notice: each for each in findings.excerpts}.values())
    return Dataset(
        data, people.reading, parsed.sources, people.candidates(), presets, excerpts, people
    )


def load(files: File | Sequence[File] | pd.DataFrame, reading: Reading | None = None) -> Dataset:
    """Read one table, or one file for each list. Choices left open in ``reading`` are guessed.

    Args:
        files: A path, a ``Source``, several of those, or a data frame.

    Raises:
        InputError: The files cannot be used as they are; the message says where and why.
    """
    if not isinstance(reading, Reading | None):
        raise InputError(f"load needs a Reading, such as Reading(lists=[...]), not {reading!r}.")
    if isinstance(files, pd.DataFrame):
        table = records_only(Table.of_frame(files))
        return prepare(Parsed((), ((table.name, (table,)),)), reading)
    single = isinstance(files, Source | str | bytes | os.PathLike) or not isinstance(
        files, Iterable
    )
    many: list[Any] = [files] if single else list(files)  # type: ignore[arg-type]
    for each in many:
        if not isinstance(each, Source | str | os.PathLike):
            raise InputError(
                f"load needs paths or a data frame, not {type(each).__name__}. "
                "Wrap a file's bytes as Source(name, content)."
            )
    sources = [each if isinstance(each, Source) else Source.from_path(each) for each in many]
    return prepare(parse(sources, reading), reading)
