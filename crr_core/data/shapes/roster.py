"""What every shape of table comes down to: people, their lists, and columns that describe them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from crr_core.arrays import Bools, Ints, Patterns
from crr_core.data import limits
from crr_core.data.formats.column import Column
from crr_core.data.formats.table import RawTable, Remarks, find, quoted, some
from crr_core.data.reading import Merge, Reading
from crr_core.data.values.covariates import is_free_text, read_covariate
from crr_core.data.vocabulary import ROW_NAMES, names_replicate
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import Severity, Value


@dataclass(frozen=True, eq=False, repr=False)
class Roster:
    """One entry a person, or a group of people who are alike.

    Attributes:
        reading: The choices, with the guesses filled in.
        reserved: Columns that say who is on which list, and so cannot be covariates.
        person, rank: Where several rows make one entry, each row's entry (−1 for none), and
            the precedence of its list.
        parts: The files or sheets that ``table`` stacks.
    """

    lists: tuple[str, ...]
    pattern: Patterns
    count: Ints
    table: RawTable
    reading: Reading
    reserved: frozenset[str]
    person: Ints | None = None
    rank: Ints | None = None
    parts: tuple[RawTable, ...] = ()

    @property
    def by_column(self) -> bool:
        """Whether each list was a column of the table."""
        return self.reading.shape in ("records", "counts") and self.reading.history is None

    def candidates(self) -> tuple[str, ...]:
        """The columns worth offering as covariates: not ids, names or notes, and not empty."""
        spoken_for = {*self.reserved, self.reading.id}
        if self.reading.replicates:
            spoken_for |= {name for name in self.table.columns if names_replicate(name)}
        return tuple(
            name
            for name, column in self.table.columns.items()
            if name in self.reading.covariates
            or not (
                name in spoken_for
                or column.blank.all()
                or is_free_text(column)
                or _row_names(name, column)
            )
        )

    def values(self, name: str, remarks: Remarks) -> "pd.Series[Any]":
        """One typed value for each entry. Where rows disagree, the earliest list's value stands."""
        values = self._numbers_by_part(name, remarks)
        if values is None:
            values = read_covariate(self.table, name, self.reading, remarks)
        if self.person is None or self.rank is None:
            return values
        codes = pd.factorize(values, sort=True)[0]
        known = np.flatnonzero((codes >= 0) & (self.person >= 0))
        person, order = (
            self.person[known],
            self.rank[known] * (codes.max(initial=0) + 1) + codes[known],
        )
        best, chosen = (
            np.full(len(self.pattern), np.iinfo(np.int64).max),
            np.full(len(self.pattern), -1),
        )
        np.minimum.at(best, person, order)
        first = order == best[person]
        chosen[person[first]] = known[first]
        torn = np.unique(person[codes[known] != codes[chosen[person]]])
        far = np.unique(self.person[known][_far_apart(values, known, chosen[self.person[known]])])
        rows, lists = known[np.isin(person, torn)], self.reading.lists or ()
        rows = rows[np.lexsort((codes[rows], self.rank[rows], self.person[rows]))]
        severity: Severity = "caution" if len(far) > len(self.pattern) / 20 else "note"
        details: dict[str, Value] = {"column": name, "people": len(torn), "lists": lists}
        remarks.about(self.table, rows, "covariate_disagrees", severity, **details)
        return pd.Series(values.array.take(chosen, allow_fill=True))

    def _numbers_by_part(self, name: str, remarks: Remarks) -> "pd.Series[Any] | None":
        """Each file may have its own decimal mark. None unless all of them hold numbers."""
        found, pieces = Remarks(), []
        for part in self.parts:
            try:
                has = name in part.columns
                piece = read_covariate(part, name, self.reading, found) if has else None
            except InputError:
                return None
            if piece is not None and piece.dtype != np.float64:
                return None
            pieces.append(np.full(len(part), np.nan) if piece is None else piece.to_numpy())
        if not pieces or name not in self.table.columns:
            return None
        remarks.update(found)
        return pd.Series(np.concatenate(pieces))


def _row_names(name: str, column: Column) -> bool:
    """R and pandas write the rows' names in a first column that has no name."""
    return name in ROW_NAMES and len(column.native) == len(column.codes)


def _far_apart(values: "pd.Series[Any]", these: Ints, those: Ints) -> Bools:
    """Which pairs of rows disagree: numbers and dates, by over half their standard deviation."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        codes = values.cat.codes.to_numpy()
        return np.asarray(codes[these] != codes[those])
    amounts = values.to_numpy().astype(float)
    spread = amounts[these].std() if len(these) else 0
    return np.asarray(np.abs(amounts[these] - amounts[those]) > spread / 2)


def assign_bits(
    lists: Sequence[str], merges: Sequence[Merge]
) -> tuple[tuple[str, ...], dict[str, int]]:
    """The lists that remain after merging, and each original list's bit among them."""
    for name in lists:
        if lists.count(name) > 1:
            raise InputError(
                phrase("The list {name} is named twice. Name each list once.", name=quoted(name))
            )
    target = {name: name for name in lists}
    for merge in merges:
        current = list(dict.fromkeys(target.values()))
        members = [find(name, current) for name in merge.lists]
        if None in members:
            raise InputError(
                phrase(
                    "{lists} cannot be merged into {name}: it is not one of the lists. Choose "
                    "from {names}.",
                    lists=quoted(merge.lists[members.index(None)]),
                    name=quoted(merge.name),
                    names=some(current),
                )
            )
        if merge.name in current and merge.name not in members:
            raise InputError(
                phrase(
                    "There is already a list {name}. Give the merged list another name, or leave "
                    "that list out.",
                    name=quoted(merge.name),
                )
            )
        target = {name: merge.name if now in members else now for name, now in target.items()}
    names = tuple(dict.fromkeys(target.values()))
    limits.check_list_count(len(names))
    return names, {name: names.index(now) for name, now in target.items()}


def on_list(patterns: Patterns, bit: int) -> Bools:
    """Which patterns are on the list at this bit."""
    found: Bools = (patterns >> np.uint64(bit)) & np.uint64(1) == 1
    return found
