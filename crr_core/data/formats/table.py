"""A table of named columns that remembers where each row came from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from crr_core.arrays import Bools, Ints
from crr_core.data import limits
from crr_core.data.formats.column import Codes, Column, clean
from crr_core.errors import InputError
from crr_core.notices import Notice, Severity, Value, notice

EXCERPT_ROWS = 200


def quoted(text: str) -> str:
    """A name or value for an error message."""
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def some(names: Iterable[str], most: int = 30) -> str:
    """Names for an error message."""
    every = list(names)
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(name[:60] for name in every[:most]) + rest


def find(name: str, names: Iterable[str]) -> str | None:
    """The one of ``names`` that is meant: itself, or the only one to differ in case or spaces."""
    every = list(names)
    if name in every:
        return name
    close = [each for each in every if clean(each) == clean(name)]
    close = close or [each for each in every if clean(each).casefold() == clean(name).casefold()]
    return close[0] if len(close) == 1 else None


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
        limits.check_size(*frame.shape, "The data frame")
        columns = [Column.of_series(series) for _, series in frame.items()]
        names = [str(name) for name in frame.columns]
        table = cls.of("data", "the data frame", names, columns, np.arange(1, len(frame) + 1))
        return replace(table, index=frame.index)

    @classmethod
    def unusable(cls, name: str, label: str, problem: str) -> "RawTable":
        """A sheet that holds no table."""
        return cls(name, {}, np.zeros(0, dtype=np.int64), (label,), problem=problem)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, name: str) -> Column:
        if name not in self.columns:
            raise InputError(
                f"There is no column {quoted(name)} in {self.label}. "
                f"Choose from {some(self.columns)}."
            )
        return self.columns[name]

    @property
    def label(self) -> str:
        """What messages call the table."""
        return some(self.places, 5)

    def called(self, names: Sequence[str]) -> "RawTable":
        """The table with the user's spelling of column names, where only case or spaces differ."""
        spelling = {find(name, self.columns): name for name in names} | {n: n for n in names}
        return replace(self, columns={spelling.get(k, k): v for k, v in self.columns.items()})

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
            return f"row {row} (index {self.index[row - 1]})"
        return f"row {row} of {self.places[0 if self.place is None else self.place[position]]}"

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
        more = f" ({others:,} more {'row has' if others == 1 else 'rows have'} such a value)"
        raise InputError(
            f"Column {quoted(name)}, {self.where(position)}, "
            f"{'has ' + quoted(value) if value else 'is blank'}{more if others else ''}. {reason}"
        )

    def show(self, positions: Ints) -> pd.DataFrame:
        """Some rows as text, labelled with their row numbers."""
        cells = {name: column.cells(positions) for name, column in self.columns.items()}
        labels: list[Any] = self.rows[positions].tolist()
        if self.place is not None and len(self.places) > 1:
            origins = [self.places[place] for place in self.place[positions]]
            labels = [f"{origin}, {row}" for origin, row in zip(origins, labels, strict=True)]
        return pd.DataFrame(cells, index=pd.Index(labels, name="Row"))
