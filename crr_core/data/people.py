"""What every shape of table comes down to: people, their lists, and columns that describe them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from crr_core.arrays import Ints, Patterns
from crr_core.data.covariates import is_free_text, read_covariate
from crr_core.data.reading import Reading
from crr_core.data.table import Findings, Table
from crr_core.errors import InputError


@dataclass(frozen=True, eq=False, repr=False)
class People:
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
    table: Table
    reading: Reading
    reserved: frozenset[str]
    person: Ints | None = None
    rank: Ints | None = None
    parts: tuple[Table, ...] = ()

    def candidates(self) -> tuple[str, ...]:
        """The columns worth offering as covariates: not ids, names or notes, and not empty."""
        return tuple(
            name
            for name, column in self.table.columns.items()
            if name in self.reading.covariates
            or not (
                name in self.reserved
                or name == self.reading.id
                or column.blank.all()
                or is_free_text(column)
            )
        )

    def values(self, name: str, findings: Findings) -> "pd.Series[Any]":
        """One typed value for each entry. Where rows disagree, the earliest list's value stands."""
        values = self._numbers_by_part(name, findings)
        if values is None:
            values = read_covariate(self.table, name, self.reading, findings)
        if self.person is None or self.rank is None:
            return values
        codes = pd.factorize(values, sort=True)[0]
        known = np.flatnonzero((codes >= 0) & (self.person >= 0))
        known = known[np.lexsort((codes[known], self.rank[known], self.person[known]))]
        first = known[np.diff(self.person[known], prepend=-1) > 0]
        chosen = np.full(len(self.pattern), -1)
        chosen[self.person[first]] = first
        torn = np.unique(self.person[known][codes[known] != codes[chosen[self.person[known]]]])
        findings.about(
            self.table,
            known[np.isin(self.person[known], torn)],
            "covariate_disagrees",
            "caution" if len(torn) > len(self.pattern) / 20 else "note",
            column=name,
            people=len(torn),
            lists=self.reading.lists or (),
        )
        return pd.Series(values.array.take(chosen, allow_fill=True))

    def _numbers_by_part(self, name: str, findings: Findings) -> "pd.Series[Any] | None":
        """Each file may have its own decimal mark. None unless all of them hold numbers."""
        found, pieces = Findings(), []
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
        findings.notices += [each for each in found.notices if each not in findings.notices]
        return pd.Series(np.concatenate(pieces))
