"""Whether two tables can be versions of the same records. Filters play no part in it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow.compute as pc

from crr_core.data.formats.table import RawTable, Remarks, quoted, some
from crr_core.data.reading import Reading
from crr_core.data.shapes.catalogue import read_table
from crr_core.data.shapes.roster import Roster, on_list
from crr_core.data.tally import sum_by
from crr_core.data.vocabulary import names_part
from crr_core.errors import InputError
from crr_core.messages import phrase

SIZES = 0.2
"""Imputation changes no list's size, and another draw of the matching changes N a little."""
OVERLAPS = 0.5
_IDS_TRIED = 1000


def far_apart(one: int, other: int, share: float = SIZES) -> bool:
    """Whether two counts differ by more than a share of the larger, and than small counts may."""
    most = max(one, other)
    return abs(one - other) > share * most + 10 * share * math.sqrt(most)


@dataclass(frozen=True, eq=False, repr=False)
class Outline:
    """What versions of the same records have in common.

    Attributes:
        sizes, overlaps: Counts of people, by the words that describe them.
        fixed: The columns that describe people or places and have one value, with that value.
        sources: The lists that a long table names, chosen or not.
        ids: The distinct ids as Arrow strings, if there are ids.
    """

    sizes: Mapping[str, int]
    overlaps: Mapping[str, int]
    fixed: Mapping[str, str]
    sources: frozenset[str]
    ids: Any

    @classmethod
    def of(cls, people: Roster, marks: Mapping[str, str]) -> "Outline":
        """From the people, and from ``marks``: columns that were removed for having one value."""
        patterns, code = np.unique(people.pattern, return_inverse=True)
        counts, lists = sum_by(code, people.count), people.lists
        sizes: dict[str, int] = {phrase("people"): int(counts.sum())}
        for bit, name in enumerate(lists):
            sizes[phrase("people on {name}", name=name)] = int(counts[on_list(patterns, bit)].sum())
        overlaps: dict[str, int] = {
            phrase("people on several lists"): int(counts[np.bitwise_count(patterns) > 1].sum())
        }
        for at in np.flatnonzero(counts):
            names = (name for bit, name in enumerate(lists) if int(patterns[at]) >> bit & 1)
            overlaps[phrase("people on exactly {names}", names=some(names))] = int(counts[at])
        table, reading = people.table, people.reading
        single = {n: c.cells(slice(1))[0] for n, c in table.columns.items() if len(c.native) == 1}
        fixed = {name: value for name, value in {**single, **marks}.items() if names_part(name)}
        named = (
            table[reading.source].text.to_pylist()
            if reading.shape == "long" and reading.source
            else ()
        )
        ids = None if reading.id is None else table[reading.id].text
        return cls(sizes, overlaps, fixed, frozenset(n.casefold() for n in named if n), ids)

    def shared_ids(self, other: "Outline") -> float | None:
        """The share of these ids that the other has too; None without ids."""
        if self.ids is None or other.ids is None or not len(self.ids):
            return None
        tried = self.ids[:: max(1, len(self.ids) // _IDS_TRIED)]
        return len(other.ids.filter(pc.is_in(other.ids, tried)).unique()) / len(tried)

    def difference(self, other: "Outline") -> str | None:
        """Why the two cannot be versions of the same records, if they cannot."""
        if odd := self.sources ^ other.sources:
            return phrase("only one of them has the list {name}", name=quoted(min(odd)))
        for ours, theirs, share in (
            (self.sizes, other.sizes, SIZES),
            (self.overlaps, other.overlaps, OVERLAPS),
        ):
            for what in {**ours, **theirs}:
                if far_apart(one := ours.get(what, 0), two := theirs.get(what, 0), share):
                    return phrase(
                        "they have {one:n} and {two:n} {what}", one=one, two=two, what=what
                    )
        for name, value in self.fixed.items():
            if other.fixed.get(name, value) != value:
                return phrase(
                    "each holds the people of one {name}, so they are different people",
                    name=quoted(name),
                )
        return None


def look_alike(tables: Sequence[RawTable], reading: Reading) -> bool:
    """Whether two tables each hold several lists, and much the same people on them."""
    one, other = tables
    if set(one.columns) != set(other.columns) or far_apart(len(one), len(other)):
        return False
    try:
        people = [read_table(each.called(reading.columns), reading, Remarks()) for each in tables]
    except InputError:
        return False
    # One list's own file may have yes/no columns, but they leave some of its people unmarked.
    marked = len(people[0].table) > 0.85 * len(one) or reading.lists is not None
    ours, theirs = (Outline.of(each, {}) for each in people)
    shared = ours.shared_ids(theirs)
    return marked and not ours.difference(theirs) and (shared is None or shared > 0.8)
