"""Dates as people write them. Day and month are never swapped on a guess."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from crr_core.arrays import Bools
from crr_core.data.formats.column import Column, matches
from crr_core.data.formats.table import RawTable, Remarks

Dates = NDArray[np.datetime64]

_TIME = r"(?:[T ,]+(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)? ?(?:z|utc|[+-]\d\d:?\d\d)?)?"
_NAME = r"[a-zà-ÿ]{3,10}\.?"
_GAP = r"(?:[-/. ]|, | del? )"
_FORMS = {
    "ymd": r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)",
    "??y": r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)",
    "dmy": rf"(\d\d?){_GAP}?({_NAME}){_GAP}?(\d{{4}}|\d\d)",
    "mdy": rf"({_NAME}) (\d\d?)(?:st|nd|rd|th)?,? (\d{{4}})",
    "ym-": r"(\d{4})[-/](0\d|1[0-2])()",
    "my-": rf"(\d\d?|{_NAME})(?:[-/ ]| del? )(\d{{4}})()",
    "y--": r"([12]\d{3})()()",
}
_COMPILED = {order: re.compile(form + _TIME, re.I | re.A) for order, form in _FORMS.items()}
_ISO = r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\d)?"
_LAST_CENTURY_FROM = 40

COMPACT = r"((?:1[89]|20)\d\d)([01]\d)([0-3]\d)"
"""Such as 19840131: a date only in a column that is named as one."""


@cache
def _months() -> Mapping[str, int]:
    from babel.dates import get_month_names

    names = {"sept": 9, "setiembre": 9, "sep": 9}
    for language in ("fr", "pt", "es", "en"):
        for short, long in zip(
            get_month_names("abbreviated", locale=language).items(),
            get_month_names("wide", locale=language).items(),
            strict=True,
        ):
            names |= {name.lower().rstrip("."): number for number, name in (short, long)}
    return names


@dataclass(frozen=True)
class _Written:
    order: str
    parts: tuple[str, ...]

    def fields(self, date_order: str) -> dict[str, str]:
        return dict(
            zip(date_order if self.order == "??y" else self.order, self.parts, strict=False)
        )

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


def _written(text: str) -> _Written | None:
    for order, form in _COMPILED.items():
        if found := form.fullmatch(text):
            return _Written(order, found.groups(""))
    found = re.fullmatch(COMPACT + _TIME, text, re.A)
    return _Written("ymd", found.groups("")) if found else None


def looks_like_dates(column: Column, filled: Bools) -> bool:
    """Are most of the filled cells dates, and not all of them bare years?"""
    levels = np.flatnonzero(filled)
    levels = levels[:: max(1, len(levels) // 200)]
    sample = Column(levels, column.words, column.native).cells(slice(None))
    found = [
        (_written(text), size) for text, size in zip(sample, column.sizes[levels], strict=True)
    ]
    valid = [
        (each, size) for each, size in found if each and (each.date("dmy") or each.date("mdy"))
    ]
    enough = sum(size for _, size in valid) > 0.7 * column.sizes[levels].sum()
    return bool(enough) and any(each.order != "y--" for each, _ in valid)


def read_dates(
    table: RawTable, name: str, filled: Bools, date_order: str | None, remarks: Remarks
) -> Dates:
    """The date of each level. Times of day are kept as written, whatever their time zone."""
    column = table[name]
    dates: Dates = np.full(len(filled), "NaT", dtype="datetime64[us]")
    iso = filled & matches(column.text, _ISO)
    parsed = pd.to_datetime(column.text.filter(iso).to_pandas(), format="ISO8601", errors="coerce")
    dates[iso] = parsed.to_numpy("datetime64[us]")
    rest = np.flatnonzero(filled & np.isnat(dates)).tolist()
    texts = column.text.filter(filled & np.isnat(dates)).to_pylist()
    written = {at: each for at, text in zip(rest, texts, strict=True) if (each := _written(text))}
    order = date_order or _order(table, name, written)
    for level, each in written.items():
        dates[level] = each.date(order) or np.datetime64("NaT")
    if (bad := filled & np.isnat(dates)).any():
        raise table.reject(
            name,
            bad,
            "The rest of the column holds dates. Write it as YYYY-MM-DD, "
            "or declare it a missing value (--missing).",
        )
    partial = sum(int(column.sizes[at]) for at, each in written.items() if each.partial(order))
    if partial:
        remarks.say("partial_dates", "note", column=name, count=partial)
    if any(len(each.fields(order)["y"]) == 2 for each in written.values()):
        remarks.say("short_years", "note", column=name, first=str(1900 + _LAST_CENTURY_FROM))
    return dates


def _order(table: RawTable, name: str, written: Mapping[int, _Written]) -> str:
    open_ = {level: each for level, each in written.items() if each.order == "??y"}
    day_first = sum(int(each.parts[0]) > 12 for each in open_.values())
    month_first = sum(int(each.parts[1]) > 12 for each in open_.values())
    differ = [level for level, each in open_.items() if int(each.parts[0]) != int(each.parts[1])]
    if differ and not day_first and not month_first:
        raise table.reject(
            name,
            np.isin(np.arange(len(table[name].native)), differ),
            "Nothing in the column shows whether the day or the month comes first. "
            "Set the date order (--date-order dmy or mdy).",
        )
    return "dmy" if day_first >= month_first else "mdy"
