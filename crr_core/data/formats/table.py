"""A table of named columns that remembers where each row came from."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from crr_core.arrays import Bools, Ints
from crr_core.data import limits
from crr_core.data.formats.column import Codes, Column, clean
from crr_core.data.vocabulary import UNCOMPUTED
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import Notice, Severity, Value, notice

EXCERPT_ROWS = 200


def quoted(text: str) -> str:
    """A name or value for an error message."""
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def some(names: Iterable[str], most: int = 30) -> str:
    """Names for an error message."""
    every = list(names)
    shown, rest = ", ".join(name[:60] for name in every[:most]), len(every) - most
    return phrase("{shown} and {rest:n} more", shown=shown, rest=rest) if rest > 0 else shown


def find(name: str, names: Iterable[str]) -> str | None:
    """The one of ``names`` that is meant: itself, or the only one to differ in case or spaces."""
    every = list(names)
    if name in every:
        return name
    close = [each for each in every if clean(each) == clean(name)]
    close = close or [each for each in every if clean(each).casefold() == clean(name).casefold()]
    return close[0] if len(close) == 1 else None


def expand(names: Iterable[str], among: Collection[str]) -> tuple[str, ...]:
    """The names, with a pattern such as in_* replaced by all that fit it, if any do."""
    found: list[str] = []
    for name in names:
        pattern = name.casefold().replace("[", "[[]") if find(name, among) is None else None
        fitting = [each for each in among if pattern and fnmatchcase(each.casefold(), pattern)]
        found += [each for each in fitting if each not in found] if fitting else [name]
    return tuple(found)


@dataclass(frozen=True, eq=False)
class Excerpt:
    """The first of the rows that a notice is about. These are records: never save them."""

    notice: Notice
    rows: pd.DataFrame = field(repr=False)
    total: int


class Remarks(dict[Notice, Excerpt | None]):
    """The notices so far, once each and in order, with the rows that they are about."""

    def say(self, code: str, severity: Severity, /, **values: Value) -> None:
        """Add a notice. It may name columns and count rows, but never quote a record."""
        self[notice(code, severity, **values)] = None

    def about(
        self, table: "RawTable", rows: Ints, code: str, severity: Severity, /, **values: Value
    ) -> None:
        """Add a notice about the rows at some positions, if there are any, and keep the first."""
        if len(rows):
            numbers = ", ".join(map(table.number, rows[:5])) + (", …" if len(rows) > 5 else "")
            found = notice(code, severity, count=len(rows), rows=numbers, **values)
            self[found] = Excerpt(found, table.show(rows[:EXCERPT_ROWS]), len(rows))


@dataclass(frozen=True, eq=False, repr=False)
class RawTable:
    """One sheet, file or data frame.

    Attributes:
        name: The sheet's name, or the file's without its extension.
        rows: Each row's number, as a spreadsheet would show it.
        places, place: What to call the origin of the rows, and which one each row came from.
        index: A data frame's own row labels, by row number.
        remarks: What was noticed while it was parsed.
        problem: Why the table cannot be used. Other sheets of its file still can.
        grid: Of a very small table, every cell as text, its headings and titles too.
        hidden: It is a sheet that its author hid.
        typed: Its format has a value for NA, which is held here as a blank.
    """

    name: str
    columns: Mapping[str, Column]
    rows: Ints
    places: tuple[str, ...]
    place: Codes | None = None
    index: "pd.Index[Any] | None" = None
    separator: str | None = None
    remarks: Remarks = field(default_factory=Remarks)
    problem: str | None = None
    grid: Sequence[Sequence[str]] = ()
    hidden: bool = False
    typed: bool = False

    @classmethod
    def of(
        cls, name: str, label: str, names: Sequence[str], columns: Sequence[Column], rows: Ints
    ) -> "RawTable":
        """Name the columns, telling unnamed and repeated ones apart by their position."""
        limits.check_size(len(rows), len(columns), label)
        named: dict[str, Column] = {}
        for position, (title, column) in enumerate(zip(names, columns, strict=True), 1):
            if not title and column.blank.all():
                continue
            if not title or names.count(title) > 1:
                title = f"{title} (column {position})" if title else f"column {position}"
            while title in named:
                title += "'"
            named[title] = column
        return cls(name, named, rows, (label,))

    @classmethod
    def of_frame(cls, frame: pd.DataFrame) -> "RawTable":
        """From a pandas data frame, which is left as it is."""
        limits.check_size(*frame.shape, phrase("The data frame"))
        columns = [Column.of_series(series) for _, series in frame.items()]
        names = [str(name) for name in frame.columns]
        table = cls.of(
            "data", phrase("the data frame"), names, columns, np.arange(1, len(frame) + 1)
        )
        return replace(table, index=frame.index)

    @classmethod
    def stack(cls, tables: Sequence["RawTable"], gap: str | None = None) -> "RawTable":
        """One table below another. A column that one of them lacks holds ``gap`` there."""
        sizes = [len(table) for table in tables]
        names = dict.fromkeys(name for table in tables for name in table.columns)
        limits.check_size(sum(sizes), len(names), phrase("The set of files"))
        gaps = [Column.of_levels(np.zeros(size, dtype=np.int8), [gap]) for size in sizes]
        columns = {
            name: Column.stack([t.columns.get(name, g) for t, g in zip(tables, gaps, strict=True)])
            for name in names
        }
        rows = np.concatenate([table.rows for table in tables])
        places = tuple(table.label for table in tables)
        separators = {table.separator for table in tables}
        place = np.repeat(np.arange(len(tables), dtype=np.int16), sizes)
        separator = separators.pop() if len(separators) == 1 else None
        typed = all(table.typed for table in tables)
        return cls("", columns, rows, places, place, separator=separator, typed=typed)

    @classmethod
    def unusable(cls, name: str, label: str, problem: str) -> "RawTable":
        """A sheet that holds no table."""
        return cls(name, {}, np.zeros(0, dtype=np.int64), (label,), problem=problem)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, name: str) -> Column:
        if name not in self.columns:
            raise InputError(
                phrase(
                    "There is no column {name} in {file}. Choose from {names}.",
                    name=quoted(name),
                    file=self.label,
                    names=some(self.columns),
                )
            )
        return self.columns[name]

    @property
    def label(self) -> str:
        """What messages call the table."""
        return self.places[0] if len(self.places) == 1 else some(self.places, 5)

    def called(self, names: Sequence[str]) -> "RawTable":
        """The table with the user's spelling of column names, where only case or spaces differ."""
        spelling = {find(name, self.columns): name for name in names} | {n: n for n in names}
        return replace(self, columns={spelling.get(k, k): v for k, v in self.columns.items()})

    def adding(self, name: str, column: Column) -> tuple["RawTable", str]:
        """The table with one more column, and the name that was free for it."""
        while name in self.columns:
            name += "'"
        return replace(self, columns={**self.columns, name: column}), name

    def take(self, keep: Bools | Ints) -> "RawTable":
        """Some of the rows: those that are marked, or those at these positions."""
        if keep.dtype == bool and keep.all():
            return self
        columns = {name: column.take(keep) for name, column in self.columns.items()}
        place = None if self.place is None else self.place[keep]
        return replace(self, columns=columns, rows=self.rows[keep], place=place)

    def where(self, position: int) -> str:
        """How a person would find one row."""
        row = self.rows[position]
        if self.index is not None:
            return phrase("row {row} (index {index})", row=row, index=str(self.index[row - 1]))
        place = self.places[0 if self.place is None else self.place[position]]
        return phrase("row {row} of {file}", row=row, file=place)

    def number(self, position: int) -> str:
        """A row's number and, where the rows come from several places, its place."""
        if self.place is None or len(self.places) < 2:
            return str(self.rows[position])
        return f"{self.rows[position]} [{self.places[self.place[position]]}]"

    def refuse(self, name: str, levels: Bools, reason: str) -> None:
        """Refuse a column's bad levels, if any: name the first, where it is, and what to do."""
        if not levels.any():
            return
        column = self[name]
        position, others = int(levels[column.codes].argmax()), int(column.sizes[levels].sum()) - 1
        value = column.cells(slice(position, position + 1))[0]
        held = phrase("has {value}", value=quoted(value)) if value else phrase("is blank")
        if others == 1:
            held = phrase("{held} (1 more row has such a value)", held=held)
        elif others:
            held = phrase("{held} ({rows:n} more rows have such a value)", held=held, rows=others)
        where = self.where(position)
        raise InputError(
            phrase(
                "Column {name}, {where}, {held}. {reason}",
                name=quoted(name),
                where=where,
                held=held,
                reason=reason,
            )
        )

    def refuse_uncomputed(self, name: str) -> None:
        """Refuse a column with a formula that was saved without its value."""
        reason = phrase(
            "That is a formula with no value. Open the file in a spreadsheet program and save it "
            "again."
        )
        self.refuse(
            name, pc.equal(self[name].words, UNCOMPUTED).to_numpy(zero_copy_only=False), reason
        )

    def show(self, positions: Ints) -> pd.DataFrame:
        """Some rows as text, labelled with their row numbers."""
        cells = {name: column.cells(positions) for name, column in self.columns.items()}
        labels: list[Any] = self.rows[positions].tolist()
        if self.place is not None and len(self.places) > 1:
            origins = [self.places[place] for place in self.place[positions]]
            labels = [f"{origin}, {row}" for origin, row in zip(origins, labels, strict=True)]
        return pd.DataFrame(cells, index=pd.Index(labels, name="Row"))
