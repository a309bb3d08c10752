"""From files to capture data, in two steps so that the slow one can be cached."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from crr_core.arrays import Progress
from crr_core.data import limits
from crr_core.data.assemble import assemble, files_of
from crr_core.data.capture import CaptureData
from crr_core.data.examples.peru import Preset, presets_for
from crr_core.data.formats.files import stem, tables_in
from crr_core.data.formats.table import Excerpt, RawTable, Remarks
from crr_core.data.matching.linked import Linked, Trained, link
from crr_core.data.matching.matching import Matching
from crr_core.data.reading import Reading
from crr_core.data.replicates import parts
from crr_core.data.replicates.gather import gather
from crr_core.data.replicates.likeness import look_alike
from crr_core.data.shapes.proposal import Proposal, UnclearReadingError
from crr_core.data.shapes.roster import Roster
from crr_core.data.shapes.sheets import Files, shown
from crr_core.data.shapes.stacked import are_periods
from crr_core.data.shapes.totals import records_only
from crr_core.data.source import Source, on_disk
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import notice

File = Source | str | os.PathLike[str]


class ReplicatesAsListsError(UnclearReadingError):
    """Files that look like replicates were given as one list each."""


@dataclass(frozen=True, eq=False, repr=False)
class Parsed:
    """The tables in some files, before any column is given a meaning.

    Of files that are replicates it holds only the first one's, and the rest are parsed in turn.
    """

    sources: tuple[Source, ...]
    files: Files
    trained: Trained = field(default_factory=dict)

    @property
    def tables(self) -> tuple[RawTable, ...]:
        """Every table of every file."""
        return tuple(table for _, tables in self.files for table in tables)


@dataclass(frozen=True, eq=False)
class Dataset:
    """Capture data, and how it was read.

    Attributes:
        data: What ``fit`` takes. Its ``notices`` say what was guessed, set aside or doubted.
        reading: The choices with every guess about columns filled in; it gives the same data.
        sources: The files; none for a data frame.
        candidates: The columns that could be covariates.
        presets: Published analyses, where the file is recognised.
        excerpts: The rows that notices are about. Unlike the notices, these are records.
        linked: The lists and their matching, where people were matched. These are records too.

    Example:
        >>> from crr_core import example
        >>> dataset = load(example("synthetic").source)
        >>> dataset.reading.lists
        ('Commission', 'Ombudsman', 'Church', 'Press')
        >>> dataset.candidates
        ('region', 'perpetrator', 'sex', 'age', 'year')
    """

    data: CaptureData = field(repr=False)
    reading: Reading
    sources: tuple[Source, ...]
    candidates: tuple[str, ...]
    presets: tuple[Preset, ...] = field(repr=False)
    excerpts: tuple[Excerpt, ...] = field(repr=False)
    _people: Roster = field(repr=False)
    linked: Linked | None = field(default=None, repr=False)

    @property
    def matching(self) -> Matching | None:
        """Which rows are the same people, and which pairs are in doubt; None without ``match``.

        Example:
            >>> from crr_core import named_lists
            >>> load(named_lists(), Reading(match=True)).matching.lists
            ('police', 'church', 'press')
        """
        return self.linked.matching if self.linked else None

    def values(self, column: str) -> "pd.Series[Any]":
        """A column's numbers, dates or categories, before any filter or bin.

        Of replicates, they are those of the first.

        Args:
            column: Any column of the table, whether or not it is a covariate.

        Example:
            >>> from crr_core import example
            >>> list(load(example("synthetic").source).values("sex").cat.categories)
            ['F', 'M']
        """
        return self._people.values(column, Remarks())


def _file(source: Source, reading: Reading) -> Files:
    tables = tuple(map(records_only, tables_in(source, reading)))
    return ((stem(source.name.encode(errors="replace").decode()), tables),)


def _refuse_replicates(sources: Sequence[Source], files: Files, reading: Reading) -> None:
    """Two files are enough to tell, before a hundred large ones fill the memory."""
    mains = [max(tables, key=len) for _, tables in files]
    said = reading.shape == "joined" or reading.stack or reading.replicate is not None
    if said or are_periods([stem(each.name) for each in sources]) or not look_alike(mains, reading):
        return
    lead = phrase(
        "{one} and {other} look like replicates: each holds the same lists, with much the same "
        "people. Several files are otherwise read as one list each. Pool them as replicates "
        "(--replicates), or say how else to read them.",
        one=sources[0].name,
        other=sources[1].name,
    )
    ways = {
        phrase("They are versions of the same records, and are pooled."): replace(
            reading, replicates=True
        ),
        phrase("They are parts of one table, and are added up."): replace(reading, stack=True),
        phrase("Each file or sheet is one list."): replace(reading, shape="joined"),
    }
    raise ReplicatesAsListsError(lead, [Proposal(title, way, ()) for title, way in ways.items()])


def parse(sources: Sequence[Source], reading: Reading | None = None) -> Parsed:
    """Find the tables in some files. Only ``reading.parse_key`` matters here."""
    if not sources:
        raise InputError(
            phrase("There is no file to read. Give one table, or one file for each list.")
        )
    limits.check_tables(len(sources), phrase("The set of files"))
    reading = reading or Reading()
    if reading.replicates:
        return Parsed(tuple(sources), _file(parts.in_order(sources)[0], reading))
    files: list[tuple[str, Sequence[RawTable]]] = []
    for source in sources:
        files += _file(source, reading)
        cells = [len(table) * len(table.columns) for _, tables in files for table in tables]
        limits.check_tables(len(cells), phrase("The set of files"), sum(cells))
        if len(files) == 2:
            _refuse_replicates(sources, files, reading)
    return Parsed(tuple(sources), tuple(files))


def _replicates(parsed: Parsed, reading: Reading, remarks: Remarks) -> list[parts.Part]:
    if reading.replicate is not None:
        return parts.of_column(parsed.files, reading.replicate, reading, remarks)
    if len(parsed.sources) < 2:
        return parts.of_sheets(shown(parsed.tables, reading), reading, remarks)
    first, *rest = parts.in_order(parsed.sources)
    found = [parts.Part(first.name, lambda: parsed.files)]
    found += [parts.Part(each.name, partial(_file, each, reading)) for each in rest]
    if len({each.label for each in found}) < len(found):
        return [replace(each, label=f"{each.label} ({n})") for n, each in enumerate(found, 1)]
    return found


def prepare(
    parsed: Parsed, reading: Reading | None = None, progress: Progress | None = None
) -> Dataset:
    """Give the columns their meaning, check them, and build the capture data."""
    remarks, reading, linked = Remarks(), reading or Reading(), None
    if reading.match:
        data, people, linked = link(parsed.files, reading, remarks, parsed.trained, progress)
    elif reading.replicates or reading.replicate is not None:
        found = _replicates(parsed, reading, remarks)
        data, people = gather(found, reading, remarks, progress or (lambda done, steps: None))
    else:
        data, people = assemble(CaptureData, parsed.files, reading, remarks)
        if people.reading.sheet and not (reading.sheet or reading.shape):
            tables = sorted(shown(parsed.tables, reading), key=len)[-2:]
            if len(tables) > 1 and look_alike(tables, reading):
                data = replace(
                    data, notices=(*data.notices, notice("sheets_like_replicates", "note"))
                )
    reading, candidates = people.reading, people.candidates()
    used = [t for t in parsed.tables if reading.sheet in (None, t.name) and people.by_column]
    presets = presets_for(used[0], reading) if used and not data.replicates else ()
    excerpts = tuple(filter(None, remarks.values()))
    return Dataset(data, reading, parsed.sources, candidates, presets, excerpts, people, linked)


def load(
    files: File | Sequence[File] | pd.DataFrame,
    reading: Reading | None = None,
    progress: Progress | None = None,
) -> Dataset:
    """Read one table, or a file for each list or replicate. Choices left open are guessed.

    Args:
        files: A path, a ``Source``, several of those, or a data frame.
        reading: Which columns are lists, counts and covariates, and any other choice.
        progress: Called with (steps done, steps in all), of the replicates or the matching.

    Raises:
        InputError: The files cannot be used as they are; the message says where and why.
            If they can be read in several ways, its ``proposals`` each have a ``reading``.

    Example:
        >>> table = pd.DataFrame({"A": [1, 0, 1], "B": [0, 1, 1], "count": [60, 40, 20]})
        >>> load(table).data
        CaptureData(lists=('A', 'B'), observed=120, covariates=())
    """
    if not isinstance(reading, Reading | None):
        raise InputError(
            phrase(
                "load needs a Reading, such as Reading(lists=[...]), not {reading}.",
                reading=repr(reading),
            )
        )
    if isinstance(files, pd.DataFrame):
        return prepare(Parsed((), files_of(files)), reading, progress)
    single = isinstance(files, str | bytes | os.PathLike) or not isinstance(files, Iterable)
    many: Any = [files] if single else list(files)  # type: ignore[arg-type]
    for each in many:
        if not isinstance(each, Source | str | os.PathLike):
            raise InputError(
                phrase(
                    "load needs paths or a data frame, not {name}. Wrap a file's bytes as "
                    "Source(name, content).",
                    name=type(each).__name__,
                )
            )
    opened = on_disk if reading and reading.replicates else Source.from_path
    sources = [each if isinstance(each, Source) else opened(each) for each in many]
    return prepare(parse(sources, reading), reading, progress)
