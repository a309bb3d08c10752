"""Giving a covariate its type: numbers, dates or categories, each with missing values."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from crr_core.arrays import Bools
from crr_core.data.formats.column import Column, clean, matches
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.reading import Reading
from crr_core.data.values.codes import report_labels, report_numbers
from crr_core.data.values.dates import COMPACT, looks_like_dates, read_dates
from crr_core.data.values.numbers import numbers_of, read_amounts
from crr_core.data.vocabulary import NA_WORDS, UNKNOWN_WORDS, names_date
from crr_core.messages import phrase

_LARGEST = 1e30


def _declared(column: Column, values: tuple[str, ...]) -> Bools:
    if not values:
        return np.zeros(len(column.native), dtype=bool)
    words = pa.array([clean(value).lower() for value in values], column.words.type)
    found = pc.is_in(pc.utf8_lower(column.text), words).to_numpy(zero_copy_only=False)
    numbers = numbers_of(Column.of_text(words)).values
    same: Bools = found | np.isin(numbers_of(column).values, numbers)
    return same


def _categories(name: str, column: Column, missing: Bools, remarks: Remarks) -> "pd.Series[Any]":
    codes, labels = pd.factorize(column.text.to_pandas().mask(missing), sort=not column.ordered)
    letters = pc.utf8_normalize(pa.array(labels, pa.large_string()), "NFKD")
    loose = pc.utf8_lower(pc.replace_substring_regex(letters, r"[\x{300}-\x{36f}]|\.$", ""))
    spellings = len(labels) - len(loose.unique())
    if spellings:
        remarks.say("category_case", "note", column=name, count=spellings)
    report_labels(name, labels, remarks)
    values = pd.Categorical.from_codes(codes[column.codes], labels, ordered=column.ordered)
    return pd.Series(values)


def read_covariate(
    table: RawTable, name: str, reading: Reading, remarks: Remarks
) -> "pd.Series[Any]":
    """One value for each row: float, datetime or category."""
    column = table[name]
    table.refuse_uncomputed(name)
    declared = _declared(column, reading.missing_for(name))
    missing = column.blank | matches(column.words, NA_WORDS) | declared
    filled = ~missing & ~matches(column.words, UNKNOWN_WORDS)
    if column.factor or name in reading.categorical or not (filled.any() or missing.all()):
        return _categories(name, column, missing, remarks)
    numbers = numbers_of(column, reading.decimal)
    numeric = filled & ~np.isnan(numbers.values)
    strange = filled & ~(np.abs(numbers.values) < _LARGEST)
    compact = names_date(name) and filled.any() and matches(column.text, COMPACT)[filled].all()
    if compact or ((filled & ~numeric).any() and looks_like_dates(column, filled)):
        return pd.Series(read_dates(table, name, filled, reading, remarks)[column.codes])
    # Numbers such as 050101 are codes of places, not amounts.
    if (filled & matches(column.words, r"0\d{2,}")).any():
        remarks.say("codes_as_categories", "note", column=name)
        return _categories(name, column, missing, remarks)
    share = column.sizes[numeric].sum() / max(column.sizes[filled].sum(), 1)
    if strange.any() and (share == 1 or (share >= 0.8 and numeric.sum() >= 5)):
        table.refuse(
            name,
            strange,
            phrase(
                "The rest of the column holds ordinary numbers. Correct the value, declare it a "
                "missing value (--missing), or treat the column as categories (--categorical)."
            ),
        )
    if strange.any():
        worded = matches(column.text, r"\pL.*")
        amounts = filled & ~worded & matches(column.text, r".{0,4}\d.{0,12}")
        if amounts.sum() > max(20, filled.sum() / 2):
            remarks.say("numbers_as_categories", "caution", column=name)
        elif share > 0.5:
            remarks.say("numbers_as_categories", "note", column=name)
        return _categories(name, column, missing, remarks)
    values = np.where(filled, read_amounts(table, name, numbers, filled, remarks), np.nan)
    report_numbers(name, values, column.sizes, remarks)
    if names_date(name) and (values > 3000).any():
        remarks.say("dates_as_numbers", "note", column=name)
    return pd.Series(values[column.codes])


def is_free_text(column: Column) -> bool:
    """Is nearly every cell a different piece of text, as names and notes are?"""
    filled = ~column.blank
    if filled.sum() < max(30, 0.5 * column.sizes[filled].sum()) or column.wordless.all():
        return False
    sample = Column.of_text(column.words.slice(0, 200))
    wordy = np.isnan(numbers_of(sample).values).mean() > 0.5
    return bool(wordy) and not looks_like_dates(column, filled)
