"""Dates as people write them. Day and month are never swapped on a guess."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from crr_core.arrays import Bools, Ints
from crr_core.data.formats.column import Column, matches
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.reading import Reading
from crr_core.messages import phrase

Dates = NDArray[np.datetime64]

_TIME = r"(?:[T ,]+(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)? ?(?:z|utc|[+-]\d\d:?\d\d)?)?"
_NAME = r"[a-zà-ÿ]{3,10}\.?"
_GAP = r"(?:[-/. ]|, | del? )"
COMPACT = r"((?:1[89]|20)\d\d)([01]\d)([0-3]\d)"
"""Such as 19840131: a date only in a column that is named as one."""
_FORMS = {
    "ymd": r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)",
    "??y": r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)",
    "dmy": rf"(\d\d?){_GAP}?({_NAME}){_GAP}?(\d{{4}}|\d\d)",
    "mdy": rf"({_NAME}) (\d\d?)(?:st|nd|rd|th)?,? (\d{{4}})",
    "ym-": r"(\d{4})[-/](0\d|1[0-2])()",
    "my-": rf"(\d\d?|{_NAME})(?:[-/ ]| del? )(\d{{4}})()",
    "y--": r"([12]\d{3})()()",
}
_COMPILED = [(order, re.compile(form + _TIME, re.I | re.A)) for order, form in _FORMS.items()]
_COMPILED.append(("ymd", re.compile(COMPACT + _TIME, re.A)))
_ISO = r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d)?"
_LAST_CENTURY_FROM = 40
# The first or last day that some database or spreadsheet can hold, or its day zero.
_CODES = ("0001-01-01", "1753-01-01", "1800-01-01", "1899-12-30", "1899-12-31", "1900-01-01")
_CODES_FROM = np.datetime64("2999-01-01")
_FAR = np.timedelta64(3650, "D")


@cache
def _months() -> Mapping[str, int]:
    from babel.dates import get_month_names

    names = {"sept": 9, "setiembre": 9, "sep": 9}
    for language in ("fr", "pt", "es", "en"):
        for width in ("abbreviated", "wide"):
            months = get_month_names(width, locale=language)
            names |= {name.lower().rstrip("."): number for number, name in months.items()}
    return names


@dataclass(frozen=True, repr=False)
class _Written:
    order: str
    parts: tuple[str, ...]

    def fields(self, date_order: str) -> dict[str, str]:
        order = date_order if self.order == "??y" else self.order
        return dict(zip(order, self.parts, strict=False))

    def partial(self, date_order: str) -> bool:
        return not all(self.fields(date_order).get(part, "").strip("0") for part in "md")

    def date(self, date_order: str) -> datetime | None:
        fields = self.fields(date_order)
        year, month = int(fields["y"]), fields.get("m", "1").lower().rstrip(".")
        if len(fields["y"]) == 2:
            year += 1900 if year >= _LAST_CENTURY_FROM else 2000
        hour, minute, second = (int(part or 0) for part in self.parts[3:6])
        if self.parts[6]:
            hour = hour % 12 + 12 * (self.parts[6].lower() == "pm")
        try:
            number = int(month) or 1 if month.isdigit() else _months()[month]
            return datetime(year, number, int(fields.get("d", 1)) or 1, hour, minute, second)
        except (KeyError, ValueError):
            return None


def _written(column: Column, levels: Ints) -> dict[int, _Written]:
    """Those of the levels that have the form of a date."""
    texts = Column(levels, column.words, column.native).cells(slice(None))
    written = {}
    for level, text in zip(levels.tolist(), texts, strict=True):
        for order, form in _COMPILED:
            if found := form.fullmatch(text):
                written[level] = _Written(order, found.groups(""))
                break
    return written


def looks_like_dates(column: Column, filled: Bools) -> bool:
    """Are most of the filled cells dates, and not all of them bare years?"""
    levels = np.flatnonzero(filled)
    levels = levels[:: max(1, len(levels) // 200)]
    written = _written(column, levels)
    valid = [at for at, each in written.items() if each.date("dmy") or each.date("mdy")]
    enough = column.sizes[valid].sum() > 0.7 * column.sizes[levels].sum()
    return bool(enough) and any(written[at].order != "y--" for at in valid)


def read_dates(
    table: RawTable, name: str, filled: Bools, reading: Reading, remarks: Remarks
) -> Dates:
    """The date of each level. Times of day are kept as written, whatever their time zone."""
    column = table[name]
    dates: Dates = np.full(len(filled), "NaT", dtype="datetime64[us]")
    iso = filled & matches(column.text, _ISO)
    parsed = pd.to_datetime(column.text.filter(iso).to_pandas(), format="ISO8601", errors="coerce")
    dates[iso] = parsed.to_numpy("datetime64[us]")
    written = _written(column, np.flatnonzero(filled & np.isnat(dates)))
    order = reading.date_order or _order(table, name, written)
    for level, each in written.items():
        dates[level] = each.date(order) or np.datetime64("NaT")
    table.refuse(
        name,
        filled & np.isnat(dates),
        phrase(
            "The rest of the column holds dates. Write it as YYYY-MM-DD, or declare it a missing "
            "value (--missing)."
        ),
    )
    partial = sum(int(column.sizes[at]) for at, each in written.items() if each.partial(order))
    if partial:
        remarks.say("partial_dates", "note", column=name, count=partial)
    if any(len(each.fields(order)["y"]) == 2 for each in written.values()):
        remarks.say("short_years", "note", column=name, first=str(1900 + _LAST_CENTURY_FROM))
    days = dates.astype("datetime64[D]")
    declared = [t for t in reading.missing_for(name) if re.fullmatch(r"\d{4}-\d\d-\d\d", t)]
    unknown = np.isin(days, pd.to_datetime(declared, format="ISO8601", errors="coerce").to_numpy())
    _report_codes(name, days[filled & ~unknown], remarks)
    return np.where(unknown, np.datetime64("NaT", "us"), dates)


def _report_codes(name: str, days: Dates, remarks: Remarks) -> None:
    """Point out the dates that often stand for "unknown", where they lie far from the others."""
    coded = np.isin(days, np.array(_CODES, dtype=days.dtype)) | (days >= _CODES_FROM)
    rest = days[~coded]
    for day in np.unique(days[coded])[:5] if len(rest) else ():
        if not rest.min() - _FAR <= day <= rest.max() + _FAR:
            remarks.say("missing_date", "caution", column=name, marker=str(day))


def _order(table: RawTable, name: str, written: Mapping[int, _Written]) -> str:
    open_ = {level: each for level, each in written.items() if each.order == "??y"}
    day_first = sum(int(each.parts[0]) > 12 for each in open_.values())
    month_first = sum(int(each.parts[1]) > 12 for each in open_.values())
    differ = [level for level, each in open_.items() if int(each.parts[0]) != int(each.parts[1])]
    if not day_first and not month_first:
        table.refuse(
            name,
            np.isin(np.arange(len(table[name].native)), differ),
            phrase(
                "Nothing in the column shows whether the day or the month comes first. Set the "
                "date order (--date-order dmy or mdy)."
            ),
        )
    return "dmy" if day_first >= month_first else "mdy"
