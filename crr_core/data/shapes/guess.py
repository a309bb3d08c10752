"""Guessing what each column is. A guess that could change the estimate is reported loudly."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from crr_core.arrays import Bools, Ints, Patterns
from crr_core.data import vocabulary
from crr_core.data.formats.column import Column, matches
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.values.marks import marks_of
from crr_core.data.values.numbers import numbers_of

_MOST_SPELLINGS = 40


def _list_like(name: str, column: Column, coded: bool) -> str | None:
    """ "yes", "doubtful" or None. A list with a few bad values is a list, so that they are told."""
    if len(column.native) > _MOST_SPELLINGS:
        return None
    marks = marks_of(column, coded=coded)
    if not marks.present.any():
        return None
    bad, filled = column.sizes[marks.other].sum(), column.sizes[~column.blank].sum()
    if not bad:
        return "yes"
    if vocabulary.names_trait(name) or vocabulary.may_name_count(name) or bad > filled / 2:
        only_gaps = matches(column.words, vocabulary.NA_WORDS)[marks.other].all()
        return "doubtful" if only_gaps and not vocabulary.names_trait(name) else None
    amounts = ~np.isnan(numbers_of(column).values[marks.other])
    if bad <= max(1, filled / 50) or (not amounts.any() and bad <= filled / 5):
        return "yes" if filled - bad > 1 else None
    return "doubtful" if marks.other.sum() <= 3 else None


def _numbers_replicate(name: str, table: RawTable) -> bool:
    """The first replicate's file has 1 in every row of its replicate column."""
    return vocabulary.names_replicate(name) and len(table[name].native) == 1


def list_columns(table: RawTable, taken: Collection[str | None], remarks: Remarks) -> list[str]:
    """The columns of 1/0, yes/no and the like, except those named as traits of a person."""
    free = {name: column for name, column in table.columns.items() if name not in taken}
    kinds = {name: _list_like(name, column, False) for name, column in free.items()}
    if sum(kind == "yes" for kind in kinds.values()) < 2:
        kinds = {name: _list_like(name, column, True) for name, column in free.items()}
    found = [name for name, kind in kinds.items() if kind == "yes"]
    # A list may be called N, but then somebody is absent from it.
    counts = [name for name in found if vocabulary.names_count(name)]
    counts = [name for name in counts if len(name) > 1 or marks_of(table[name]).present.all()]
    found = [name for name in found if name not in counts and not _numbers_replicate(name, table)]
    found = [name for name in found if not vocabulary.names_id(name) or len(table) > 9]
    traits = tuple(name for name in found if vocabulary.names_trait(name))
    lists = [name for name in found if name not in traits]
    near = [name for name in near_lists(table, taken) if name not in found]
    near = near if near and not on_any(table, lists).all() else []
    if doubtful := tuple(n for n, kind in kinds.items() if kind == "doubtful" or n in near):
        remarks.say("list_overlooked", "caution", columns=doubtful)
    if traits:
        only = on_any(table, traits) & ~on_any(table, lists)
        remarks.say("trait_not_list", "caution" if only.any() else "note", columns=traits)
    return lists


def near_lists(table: RawTable, taken: Collection[str | None]) -> list[str]:
    """The columns that look like lists in marks that are not accepted, such as x and a dash."""
    found = []
    for name, column in table.columns.items():
        if name in taken or len(column.native) > 4 or vocabulary.names_trait(name):
            continue
        present = matches(column.text, vocabulary.NEAR_PRESENT)
        fits = present | column.blank | matches(column.text, vocabulary.NEAR_ABSENT)
        if present.any() and fits.all() and marks_of(column, coded=True).other.any():
            found.append(name)
    return found


def on_any(table: RawTable, lists: Collection[str]) -> Bools:
    """Which rows are marked in at least one of these columns."""
    found = np.zeros(len(table), dtype=bool)
    for name in lists:
        found |= marks_of(table[name], coded=True).present[table[name].codes]
    return found


def id_column(table: RawTable, taken: Collection[str | None] = ()) -> str | None:
    """Of the columns named like an id, the one with the most values."""
    named = [n for n in table.columns if vocabulary.names_id(n) and n not in taken]
    return max(named, key=lambda name: len(table[name].native), default=None)


def distinct(*columns: Ints | Patterns | Column) -> int:
    """How many different rows these columns make."""
    parts = [each.codes if isinstance(each, Column) else each for each in columns]
    return len(parts[0]) - int(pd.DataFrame(dict(enumerate(parts))).duplicated().sum())


def _amounts(
    table: RawTable, pattern: Patterns, taken: Collection[str | None]
) -> Mapping[str, bool]:
    """The columns that might be counts, and whether they hold nothing but whole numbers."""
    found = {}
    for name, column in table.columns.items():
        if name in taken or vocabulary.names_id(name) or vocabulary.names_replicate(name):
            continue
        if len(table) > 10_000 and not vocabulary.may_name_count(name):
            continue
        levels = numbers_of(column).grouped()
        values = levels[column.codes]
        numbered = len(values) > 2 and values[0] in (0, 1) and (np.diff(values) > 0).all()
        numbered = numbered and values[-1] - values[0] < len(values) + (len(values) > 20) * 5
        tally = np.array_equal(values, np.bitwise_count(pattern))
        if (numbered or tally) and not (len(name) > 1 and name.lower() in ("count", "freq")):
            continue
        if vocabulary.names_count(name) or np.isfinite(values).mean() > 0.5:
            finite = levels[np.isfinite(levels)]
            found[name] = bool(((finite >= 0) & (finite == np.floor(finite))).all())
    return found


def _aggregated(table: RawTable, pattern: Patterns, amounts: Collection[str]) -> bool:
    """Does each pattern come once, or once in each cell of a fairly full grid of categories?"""
    patterns = distinct(pattern)
    strata = [
        column
        for name, column in table.columns.items()
        if not vocabulary.may_name_count(name) and len(column.native) <= len(table) / 2
        if name not in amounts or len(amounts) > 1
        if distinct(pattern, column) > patterns
    ]
    grid = patterns * (distinct(*strata) if strata else 1)
    repeated = not strata or len(table) >= 1.8 * distinct(*strata)
    return distinct(pattern, *strata) == len(table) > grid / 6 and repeated


def count_column(
    table: RawTable, pattern: Patterns, taken: Collection[str | None]
) -> tuple[list[str], str]:
    """Columns that may hold counts, and how strong the evidence is.

    "sure": named so, in a table that looks aggregated. "likely": one of the two.
    "possible": too little to act on, but enough to mention.
    """
    listed = pattern != 0
    table, pattern = table.take(listed), pattern[listed]
    amounts = _amounts(table, pattern, taken) if len(table) else {}
    if not amounts:
        return [], "none"
    has_id = id_column(table) is not None and distinct(pattern) < len(table)
    aggregated = not has_id and _aggregated(table, pattern, amounts)
    named = [name for name in amounts if vocabulary.names_count(name)]
    named = [name for name in named if amounts[name]] or named
    if plain := [name for name in named if name.lstrip("_").isalpha()]:
        # A column N of numbers that never repeat is more often a serial number.
        serial = len(plain[0]) == 1 and len(table[plain[0]].native) == len(table) > 30
        evidence = "possible" if serial else "likely" if has_id else "sure"
        return plain, "sure" if aggregated else evidence
    if hinted := named or [name for name in amounts if vocabulary.may_name_count(name)]:
        return hinted, "sure" if aggregated else "possible"
    whole = [name for name, fits in amounts.items() if fits and not vocabulary.names_trait(name)]
    if distinct(pattern) == len(table) > 2:
        return (whole, "likely") if whole else (list(amounts), "possible")
    return (whole, "possible") if whole and aggregated else ([], "none")
