"""One list's column as values that can be compared. A few unreadable ones count as blank."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from crr_core.arrays import Bools, Floats, Ints
from crr_core.data.formats.column import Column
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.matching.fields import filled_levels
from crr_core.data.matching.words import plain
from crr_core.data.reading import Reading
from crr_core.data.values.covariates import _declared
from crr_core.data.values.dates import _months, _order, _written
from crr_core.data.values.numbers import numbers_of, read_amounts
from crr_core.messages import phrase
from crr_core.notices import Severity

_OLDEST = 125
_SEXES = {
    "male": "m male man boy h hombre masculino masc varon homme ذكر",
    "female": "f female woman girl w mujer femenino fem femme انثي",
}
_SEX = {word: sex for sex, words in _SEXES.items() for word in words.split()}


def _filled(table: RawTable, title: str, reading: Reading) -> Bools:
    return filled_levels(table[title]) & ~_declared(table[title], reading.missing_for(title))


def _unreadable(
    table: RawTable, title: str, bad: Bools, filled: Bools, remedy: str, remarks: Remarks
) -> None:
    """Report the levels that cannot be read, or refuse the column if they are most of it."""
    column = table[title]
    if column.sizes[bad].sum() > column.sizes[filled].sum() / 2:
        table.refuse(title, bad, remedy)
    rows = np.flatnonzero(bad[column.codes])
    severity: Severity = "caution" if len(rows) > len(table) / 20 else "note"
    remarks.about(table, rows, "match_unreadable", severity, column=title, list=table.name)


def names_in(table: RawTable, titles: tuple[str, ...], reading: Reading) -> list[str]:
    """Each row's name. Several columns become "Surnames, Given"."""
    parts = []
    for title in titles:
        column = table[title]
        text = np.array(column.text.to_pylist(), dtype=object)
        parts.append(np.where(_filled(table, title, reading), text, "")[column.codes].tolist())
    if len(parts) == 1:
        return list(parts[0])
    return [
        f"{' '.join(rest).replace(',', ' ')}, {given.replace(',', ' ')}"
        for given, *rest in zip(*parts, strict=True)
    ]


def _joined_date(table: RawTable, titles: tuple[str, ...], reading: Reading) -> Column:
    """A year, a month and a day as one text, with 00 for a part that is unknown or cannot be."""
    parts = []
    for title, most in zip(titles, (9999, 12, 31), strict=False):
        column, values = table[title], numbers_of(table[title]).values
        named = [
            _months().get(text.lower().rstrip("."), np.nan) for text in column.text.to_pylist()
        ]
        values = np.where(np.isnan(values) & (most == 12), named, values)
        known = _filled(table, title, reading) & (values >= 1) & (values <= most)
        parts.append(np.where(known, values, 0).astype(np.int64)[column.codes])
    rows = zip(*parts, *np.zeros((3 - len(parts), len(table)), dtype=np.int64), strict=True)
    codes, texts = pd.factorize(
        np.array([f"{y}-{m:02}-{d * bool(m):02}" * bool(y) for y, m, d in rows])
    )
    return Column.of_levels(codes, texts.tolist())


def dates_in(table: RawTable, titles: tuple[str, ...], reading: Reading, remarks: Remarks) -> Ints:
    """Each row's year, month and day, with 0 for a part that is not known."""
    title = "+".join(titles)
    if len(titles) > 1:
        table = replace(
            table, columns={**table.columns, title: _joined_date(table, titles, reading)}
        )
    column, filled = table[title], _filled(table, title, reading)
    zeroed = pc.replace_substring_regex(column.text, r"(?i)\?\??|\bxx\b", "00")
    written = _written(replace(column, words=zeroed), np.flatnonzero(filled))
    order = reading.date_order or _order(table, title, written)
    parts = np.zeros((len(filled), 3), dtype=np.int64)
    for level, each in written.items():
        if day := each.date(order):
            month, whole = each.fields(order).get("m", "").strip("0"), not each.partial(order)
            parts[level] = day.year, day.month if month else 0, day.day if whole else 0
    remedy = phrase(
        "It is matched on as a date. Write it as YYYY-MM-DD, YYYY-MM or YYYY, or leave it out."
    )
    _unreadable(table, title, filled & (parts[:, 0] == 0), filled, remedy, remarks)
    return parts[column.codes]


def numbers_in(
    table: RawTable, title: str, reading: Reading, ages: bool, remarks: Remarks
) -> Floats:
    """Each row's number, or NaN."""
    column = table[title]
    filled = _filled(table, title, reading)
    values = read_amounts(table, title, numbers_of(column, reading.decimal), filled, Remarks())
    usable = (values >= 0) & (values <= _OLDEST) if ages else np.isfinite(values)
    remedy = phrase(
        "It is matched on as a number, or an age in years. Correct it, or add :text to the field."
    )
    _unreadable(table, title, filled & ~usable, filled, remedy, remarks)
    return np.where(filled & usable, values, np.nan)[column.codes]


def labels_in(table: RawTable, title: str, reading: Reading, sexes: bool) -> list[str]:
    """Each row's text without case, accents, spaces or punctuation; empty where unknown."""
    column = table[title]
    labels = [re.sub(r"[\W_]+", "", plain(text)) for text in column.text.to_pylist()]
    if sexes:
        # Beside H for hombre, M is mujer.
        meaning = _SEX | ({"m": "female"} if "h" in labels and "f" not in labels else {})
        labels = [meaning.get(label, label) for label in labels]
    known = np.where(_filled(table, title, reading), np.array(labels, dtype=object), "")
    return list(known[column.codes])
