"""Guessing what each column is. A guess that could change the estimate is reported loudly."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from crr_core.arrays import Bools, Floats, Patterns
from crr_core.data import vocabulary
from crr_core.data.formats.column import Codes, Column, matches
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.reading import ANY, Reading
from crr_core.data.values.dates import looks_like_dates
from crr_core.data.values.marks import marks_by, marks_of, spelled
from crr_core.data.values.numbers import numbers_of

_MOST_SPELLINGS = 40
_MOST_WORDS = 10
_FAULTS = f"{vocabulary.ERROR_CELLS}|{vocabulary.UNCOMPUTED}"


def names_columns(table: RawTable, reading: Reading) -> bool:
    """Whether the lists that were named are columns, and not digits, sources or files."""
    return any(name in table.columns for name in reading.lists or ())


def word_of(column: Column) -> str | None:
    """The word for "on the list", where a column sets it against its opposite or against blanks."""
    if len(column.native) > _MOST_WORDS or not marks_of(column, coded=True).other.any():
        return None
    rest = ~(column.blank | matches(column.words, f"{vocabulary.NA_WORDS}"))
    off = rest & matches(column.text, vocabulary.OFF_WORDS)
    on = rest & ~off & matches(column.text, vocabulary.ON_WORDS)
    yes, no = ({text.casefold() for text in column.text.filter(n).to_pylist()} for n in (on, off))
    # Among x and blanks, a dash is a third value, whose meaning is not known.
    third = no and column.blank.any() and marks_of(column).present.any()
    if len(yes) != 1 or len(no) > 1 or (rest & ~on & ~off).any() or third or on.all():
        return None
    return str(column.text[int(on.argmax())].as_py())


def is_marked(column: Column) -> bool:
    """Whether a column holds nothing but yes and no, in whatever words."""
    few = len(column.native) <= _MOST_SPELLINGS
    return few and (not marks_of(column).other.any() or word_of(column) is not None)


def kind_of_cells(column: Column) -> str | None:
    """ "dates", "ids" or "one word", if that is what fills the cells that are not blank."""
    filled = marks_by(column, ANY).present
    if not filled.any() or marks_of(column).present[filled].all():
        return None
    if looks_like_dates(column, filled):
        return "dates"
    if filled.sum() == 1 < column.sizes[filled].sum():
        return "one word"
    sample = Column.of_text(column.text.filter(filled)[:200])
    fractions = (numbers_of(sample).values % 1 > 0).any()
    return "ids" if filled.sum() > 0.7 * column.sizes[filled].sum() and not fractions else None


def amounts_of(column: Column) -> Floats:
    """Each level as a count would be read."""
    return numbers_of(column).grouped()


def not_counts(column: Column) -> Bools:
    """Which levels are neither blank nor a whole number of people."""
    values = amounts_of(column)
    whole: Bools = (values >= 0) & (values == np.floor(values))
    return ~(column.blank | whole)


def holds_counts(column: Column) -> bool:
    """Whether a column has whole numbers, and nothing else but blanks."""
    return not column.blank.all() and not not_counts(column).any()


def no_count(name: str) -> bool:
    """Whether a column's name says that its numbers do not count people."""
    named = vocabulary.names_measure, vocabulary.names_id, vocabulary.names_replicate
    return any(test(name) for test in named) or name in vocabulary.ROW_NAMES


def _list_like(name: str, column: Column, coded: bool, listed: str | None) -> str | None:
    """ "yes", "doubtful" or None. A list with a few bad values is a list, so that they are told."""
    if len(column.native) > _MOST_SPELLINGS:
        return None
    marks = marks_of(column, coded=coded)
    if listed is not None and spelled(column, listed).any():
        marks = marks_by(column, listed)
    faulty = matches(column.words, _FAULTS)
    if not marks.present.any():
        return (
            "doubtful"
            if (faulty | column.blank).all() and matches(column.words, vocabulary.UNCOMPUTED).any()
            else None
        )
    bad, filled = column.sizes[marks.other & ~faulty].sum(), column.sizes[~column.blank].sum()
    if not bad:
        return "yes"
    named = vocabulary.names_trait, vocabulary.may_name_count, vocabulary.names_times
    if any(test(name) for test in named) or bad > filled / 2:
        return None
    amounts = ~np.isnan(numbers_of(column).values[marks.other])
    if bad <= max(1, filled / 50) or (not amounts.any() and bad <= filled / 5):
        return "yes" if filled - bad > 1 else None
    return "doubtful" if marks.other.sum() <= 3 else None


def _numbers_replicate(name: str, table: RawTable) -> bool:
    """The first replicate's file has 1 in every row of its replicate column."""
    return vocabulary.names_replicate(name) and len(table[name].native) == 1


def list_columns(
    table: RawTable, taken: Collection[str | None], remarks: Remarks, listed: str | None = None
) -> list[str]:
    """The columns of 1/0, yes/no and the like, except those named as traits of a person."""
    free = {name: column for name, column in table.columns.items() if name not in taken}
    kinds = {name: _list_like(name, column, False, listed) for name, column in free.items()}
    if sum(kind == "yes" for kind in kinds.values()) < 2:
        kinds = {name: _list_like(name, column, True, listed) for name, column in free.items()}
    found = [name for name, kind in kinds.items() if kind == "yes"]
    # A list may be called N, but then somebody is absent from it.
    counts = [name for name in found if vocabulary.names_count(name)]
    counts = [name for name in counts if len(name) > 1 or marks_of(table[name]).present.all()]
    found = [name for name in found if name not in counts and not _numbers_replicate(name, table)]
    found = [name for name in found if not vocabulary.names_id(name) or len(table) > 9]
    traits = tuple(name for name in found if vocabulary.names_trait(name))
    lists = [name for name in found if name not in traits]
    near = [name for name in near_lists(table, taken) if name not in found]
    near = near if near and not on_any(table, lists, listed).all() else []
    if doubtful := tuple(n for n, kind in kinds.items() if kind == "doubtful" or n in near):
        remarks.say("list_overlooked", "caution", columns=doubtful)
    if traits:
        only = on_any(table, traits, listed) & ~on_any(table, lists, listed)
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


def on_any(table: RawTable, lists: Collection[str], listed: str | None = None) -> Bools:
    """Which rows are marked in at least one of these columns."""
    found = np.zeros(len(table), dtype=bool)
    for name in lists:
        found |= marks_by(table[name], listed).present[table[name].codes]
    return found


def id_column(table: RawTable, taken: Collection[str | None] = ()) -> str | None:
    """Of the columns named like an id, the one with the most values."""
    named = [n for n in table.columns if vocabulary.names_id(n) and n not in taken]
    return max(named, key=lambda name: len(table[name].native), default=None)


def distinct(*columns: Codes | Column) -> int:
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
        rising = len(values) > 2 and bool((np.diff(values) > 0).all())
        dense = values[-1] - values[0] < len(values) + (len(values) > 20) * 5
        numbered = rising and (name in vocabulary.ROW_NAMES or (values[0] in (0, 1) and dense))
        tally = np.array_equal(values, np.bitwise_count(pattern))
        if (numbered or tally) and not (len(name) > 1 and name.lower() in ("count", "freq")):
            continue
        if vocabulary.names_count(name) or np.isfinite(values).mean() > 0.5:
            finite = levels[np.isfinite(levels)]
            found[name] = bool(((finite >= 0) & (finite == np.floor(finite))).all())
    return found


def _aggregated(table: RawTable, pattern: Patterns, amounts: Collection[str]) -> tuple[bool, bool]:
    """Does each pattern come once, or once in each cell of a fairly full grid of categories?

    And is the grid so full that, among records, some cell would almost surely come twice?
    """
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
    once = distinct(pattern, *strata) == len(table) > grid / 6 and repeated
    return once, once and len(table) ** 2 >= 6 * grid


def _open_where_unseen(column: Column, listed: Bools) -> bool:
    """Whether just the rows on no list lack a number, as in a table that has a cell for them."""
    unseen = np.isnan(amounts_of(column))[column.codes]
    return bool(unseen.any() and np.array_equal(unseen, ~listed) and unseen.mean() >= 1 / 64)


def count_column(
    table: RawTable, pattern: Patterns, taken: Collection[str | None]
) -> tuple[list[str], str]:
    """Columns that may hold counts, and how strong the evidence is.

    "sure": named so, in a table that looks aggregated. "likely": one of the two.
    "possible": too little to act on, but enough to mention.
    """
    listed, whole_table = pattern != 0, table
    table, pattern = table.take(listed), pattern[listed]
    amounts = _amounts(table, pattern, taken) if len(table) else {}
    if not amounts:
        return [], "none"
    has_id = id_column(table) is not None and distinct(pattern) < len(table)
    aggregated, surely = (False, False) if has_id else _aggregated(table, pattern, amounts)
    named = [name for name in amounts if vocabulary.names_count(name)]
    named = [name for name in named if amounts[name]] or named
    if plain := [name for name in named if name.lstrip("_").isalpha()]:
        # A column N of numbers that never repeat is more often a serial number.
        serial = len(plain[0]) == 1 and len(table[plain[0]].native) == len(table) > 30
        evidence = "possible" if serial else "likely" if has_id else "sure"
        return plain, "sure" if aggregated else evidence
    if hinted := named or [name for name in amounts if vocabulary.may_name_count(name)]:
        return hinted, "sure" if aggregated else "possible"
    whole = [name for name, fits in amounts.items() if fits and not vocabulary.names_measure(name)]
    whole = [name for name in whole if (amounts_of(table[name]) > 1).any()]
    if len(whole) == 1 and (surely or _open_where_unseen(whole_table[whole[0]], listed)):
        return whole, "likely"
    if distinct(pattern) == len(table) > 2:
        return (whole, "likely") if whole else (list(amounts), "possible")
    return (whole, "possible") if whole and aggregated else ([], "none")
