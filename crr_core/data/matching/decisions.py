"""A reviewer's decisions, which name records only by list and row number."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from crr_core.data.formats.table import quoted
from crr_core.data.matching.records import Records
from crr_core.errors import InputError

Row = tuple[str, int]
"""A list's name, and a row number as a spreadsheet shows it."""
Pair = tuple[Row, Row]
_FORMAT = "crr-match-decisions/1"


def _said(row: Row) -> str:
    return f"row {row[1]} of {quoted(row[0])}"


def _row(value: Any) -> Row:
    name, number = value
    if not isinstance(name, str) or type(number) is not int:
        raise TypeError
    return name, number


@dataclass(frozen=True)
class Decisions:
    """Pairs of rows that are one person, or two. Build them with :meth:`Matching.decide`.

    Attributes:
        fingerprints: Each list that they touch, with a digest of all of its rows together.
    """

    same: tuple[Pair, ...] = ()
    different: tuple[Pair, ...] = ()
    fingerprints: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        rows = sorted({row for pair in (*self.same, *self.different) for row in pair})
        if not rows:
            return
        at = {row: number for number, row in enumerate(rows)}
        ends = np.array([[at[a], at[b]] for a, b in self.same], dtype=np.int64).reshape(-1, 2).T
        links = sparse.csr_array((np.ones(len(self.same)), (ends[0], ends[1])), (len(at), len(at)))
        person = connected_components(links, directed=False)[1]
        for a, b in self.different:
            if person[at[a]] == person[at[b]]:
                chain = [_said(row) for row in rows if person[at[row]] == person[at[a]]]
                raise InputError(
                    f"The decisions contradict each other: {_said(a)} and {_said(b)} are marked "
                    f"different, but other decisions make one person of {', '.join(chain[:10])}. "
                    "Take back one of these decisions."
                )

    def __len__(self) -> int:
        return len(self.same) + len(self.different)

    def marking(self, a: Row, b: Row, same: bool | None, known: Mapping[str, str]) -> "Decisions":
        """These decisions with one pair marked afresh. ``known`` has each list's fingerprint."""
        if a == b:
            raise InputError(f"A decision needs two rows, and both are {_said(a)}. Choose another.")
        pair = (min(a, b), max(a, b))
        kept = [
            tuple(sorted({*pairs, pair} if same is answer else set(pairs) - {pair}))
            for pairs, answer in ((self.same, True), (self.different, False))
        ]
        touched = sorted({name for pairs in kept for each in pairs for name, _ in each})
        return Decisions(kept[0], kept[1], tuple((name, known.get(name, "")) for name in touched))

    def located(self, records: Records) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        """The same and the different pairs as record numbers, if the lists are as they were."""
        number: dict[Row, int] = {}
        names, then = [table.name for table in records.tables], dict(self.fingerprints)
        rows = sorted({row for pair in (*self.same, *self.different) for row in pair})
        for name in dict.fromkeys(name for name, _ in rows):
            if name not in names:
                raise InputError(
                    f"The decisions are about a list {quoted(name)}, which is not among these. "
                    "Open that file under its old name, or leave the decisions out."
                )
            if then.get(name) != records.fingerprints[name]:
                raise InputError(
                    f"The list {quoted(name)} has changed since the decisions were made, so they "
                    "may point to other rows. Open the files as they were, or review the pairs again."
                )
            at = names.index(name)
            own = zip(records.tables[at].rows.tolist(), records.numbers(at).tolist(), strict=True)
            number |= {(name, row): record for row, record in own}
        if lost := [row for row in rows if row not in number]:
            raise InputError(f"There is no record at {_said(lost[0])}. Correct the decision.")
        same, different = ([(number[a], number[b]) for a, b in p] for p in (self.same, self.different))
        return same, different

    def to_dict(self) -> dict[str, Any]:
        """As strict JSON values."""
        same, different = ([[list(a), list(b)] for a, b in p] for p in (self.same, self.different))
        lists = dict(self.fingerprints)
        return {"format": _FORMAT, "lists": lists, "same": same, "different": different}

    @classmethod
    def from_dict(cls, values: Any) -> "Decisions":
        """The inverse of :meth:`to_dict`. Raises InputError for anything else."""
        try:
            same, different = (
                tuple(sorted({(min(_row(a), _row(b)), max(_row(a), _row(b))) for a, b in values[key]}))
                for key in ("same", "different")
            )
            lists = tuple(sorted(values["lists"].items()))
            sound = values["format"] == _FORMAT
            sound &= all(re.fullmatch("[0-9a-f]{64}", digest) for _, digest in lists)
        except (AttributeError, IndexError, KeyError, TypeError, ValueError):
            sound = False
        if not sound:
            raise InputError(
                "These are not matching decisions as this version of CRR writes them. "
                "Choose a file that was exported from the review."
            )
        return cls(same, different, lists)

    def to_json(self) -> str:
        """The text of a decisions file."""
        return json.dumps(self.to_dict(), ensure_ascii=False) + "\n"

    @classmethod
    def from_json(cls, text: str | bytes) -> "Decisions":
        """Read a decisions file. Raises InputError for anything else."""
        try:
            values = json.loads(text)
        except (ValueError, RecursionError):
            values = None
        return cls.from_dict(values)
