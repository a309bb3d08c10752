"""Lists side by side: each column holds the ids of one list, and a row means nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow.compute as pc

from crr_core.data import limits
from crr_core.data.formats.column import Column
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.reading import Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.ids import join_rows
from crr_core.data.shapes.proposal import Proposal
from crr_core.data.shapes.roster import Roster
from crr_core.data.vocabulary import names_count, names_measure
from crr_core.messages import phrase
from crr_core.notices import notice


def _lists(table: RawTable, reading: Reading) -> Sequence[str]:
    if reading.lists is not None:
        return reading.lists
    unnamed = [f"column {at + 1}" for at in range(len(table.columns))]
    return [n for n, c in table.columns.items() if n not in unnamed and not c.blank.all()]


def _shared(columns: Sequence[Column]) -> list[float]:
    """For each column, the share of its ids that another has too."""
    ids = [column.text.filter(~column.blank) for column in columns]
    found = []
    for own in ids:
        tried = own[:: max(1, len(own) // 500)]
        hits = {
            n
            for each in ids
            if each is not own
            for n in each.filter(pc.is_in(each, tried)).to_pylist()
        }
        found.append(len(hits) / len(tried))
    return found


def propose(table: RawTable, reading: Reading) -> Iterator[Proposal]:
    """The reading of a table whose columns all hold ids, some of them the same."""
    names = _lists(table, reading)
    if reading.shape or reading.source or reading.history or reading.count or reading.listed:
        return
    if not 2 <= len(names) <= limits.MAX_LISTS or not set(names) <= set(table.columns):
        return
    columns = [table[name] for name in names]
    if any(names_measure(n) or names_count(n) for n in names) or not all(
        len(c.native) > 0.5 * c.sizes[~c.blank].sum() for c in columns
    ):
        return
    if len(table) < 4 or any(guess.kind_of_cells(column) != "ids" for column in columns):
        return
    if min(_shared(columns), default=0) == 0 and (
        len(names) < 3 or sorted(_shared(columns))[1] == 0
    ):
        return
    evidence = [(1, phrase("The same ids come in several columns."))]
    filled = [~column.blank[column.codes] for column in columns]
    if any(each[np.argmin(each) :].any() and not each.all() for each in filled):
        evidence.append((-2, phrase("The columns have gaps, as if each row were one person.")))
    elif not all(each.all() for each in filled):
        evidence.append((2, phrase("Each column is filled from the top, to a length of its own.")))
    elif all(guess.holds_counts(column) for column in columns):
        evidence.append((-1, phrase("The numbers could be amounts as well as ids.")))
    title = phrase("Each column holds the ids of one list, in any order.")
    said = notice("ids_guessed", "note", lists=tuple(names))
    yield Proposal(
        title, replace(reading, shape="ids"), evidence, partial(read_beside, table), said
    )


def read_beside(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """Put the columns one below another, and gather the rows that share an id."""
    names = tuple(_lists(table, reading))
    limits.check_list_count(min(len(names), 2))
    parts = [replace(table, columns={"id": table[name]}) for name in names]
    parts = [part.take(~part["id"].blank[part["id"].codes]) for part in parts]
    rank = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    stacked = replace(RawTable.stack(parts), places=(table.label,), place=None)
    people = join_rows(stacked, "id", rank, replace(reading, lists=names), remarks)
    return replace(
        people, reading=replace(reading, shape="ids", lists=names), reserved=frozenset(["id"])
    )
