"""Numbers as people write them: either decimal mark, and thousands separators."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from crr_core.arrays import Bools, Floats, Ints
from crr_core.data import limits
from crr_core.data.formats.column import Column, matches
from crr_core.data.formats.table import RawTable, Remarks, quoted
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import Severity

_TWO_WAYS = r"[(+-]?[1-9]\d{0,2}[.,]\d{3}[)-]?"


def _ungrouped(mark: str) -> str:
    return rf"(?:\d+[{mark}]?\d*|[{mark}]\d+)(?:e[+-]?\d{{1,3}})?"


def _parse(words: Any, mark: str) -> Floats:
    """The value of each string under one decimal mark, or NaN."""
    group = "," if mark == "." else "."
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{group} '’]\d{{3}})+|(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?"
    number = (
        f"(?:{_ungrouped(mark)}|{grouped if mark == '.' else grouped.replace('|(?:,', '|(?:_')})"
    )
    valid = matches(words, rf"[+\-–]?{number}|\({number}\)|{number}-")
    chosen = words.filter(pa.array(valid, pa.bool_()))
    digits = pc.replace_substring_regex(chosen, rf"^[+\-–(]|[)\-]$|[{group} '’]", "")
    size = pc.replace_substring(digits, mark, ".").cast(pa.float64()).to_numpy()
    values = np.full(len(words), np.nan)
    values[valid] = np.where(matches(chosen, r"[\-–(].*|.*-"), -size, size)
    return values


@dataclass(frozen=True, repr=False)
class Numbers:
    """A column's levels as numbers, NaN where they are none.

    Attributes:
        doubtful: Levels such as 1.234, which nothing in the column settles. Until the caller
            decides, their mark is read as a decimal mark.
    """

    values: Floats
    doubtful: Bools
    mark: str = "."

    def grouped(self) -> Floats:
        """The values if the doubtful marks separate thousands."""
        return np.where(self.doubtful, np.round(self.values * 1000), self.values)


def numbers_of(column: Column, decimal: str | None = None) -> Numbers:
    """Read the levels, taking the decimal mark from the column itself unless it is given."""
    values, words = column.native.copy(), column.words
    settled = np.zeros(len(values), dtype=bool)
    if column.wordless.all():
        return Numbers(values, settled)
    if decimal:
        return Numbers(np.where(column.wordless, values, _parse(words, decimal)), settled)
    simple = matches(words, "-?" + _ungrouped("."))
    values[simple] = words.filter(simple).cast(pa.float64()).to_numpy()
    two_ways = matches(words, _TWO_WAYS)
    rest = ~simple & ~column.wordless
    others, has_comma = words.filter(rest), settled.copy()
    point, comma = (_parse(others, mark) for mark in ".,")
    has_comma[rest] = matches(others, ".*,.*")
    values[rest] = np.where(np.isnan(point) | (two_ways & has_comma)[rest], comma, point)
    if not two_ways.any():
        return Numbers(values, settled)
    by_point = (simple & ~two_ways & matches(words, r".*\..*")).any()
    by_point |= (~np.isnan(point) & np.isnan(comma)).any()
    by_comma = (np.isnan(point) & ~np.isnan(comma)).any()
    marks = {"," if each else "." for each in np.unique(has_comma[two_ways])}
    if by_point and not rest.any():
        return Numbers(values, settled)
    if by_point != by_comma:
        return numbers_of(column, "." if by_point else ",")
    if len(marks) > 1:
        return Numbers(np.where(two_ways, np.nan, values), settled)
    ungrouped = matches(words, r"-?\d{4,}").any()
    return Numbers(values, settled if ungrouped else two_ways, marks.pop())


def read_amounts(
    table: RawTable, name: str, numbers: Numbers, filled: Bools, remarks: Remarks
) -> Floats:
    """Settle a covariate's doubtful marks by the file's own convention, and say so."""
    if not numbers.doubtful.any() or (numbers.mark == "." and table.separator == ","):
        return numbers.values
    usual = "," if table.separator == ";" else "."
    # Where every value has three decimals, the choice only changes the unit.
    alike = bool(numbers.doubtful[filled].all())
    decimal = numbers.mark == usual or (alike and table.separator != ",")
    code = "mark_decimal" if decimal else "mark_thousands"
    remarks.say(code, "note" if alike else "caution", column=name, mark=numbers.mark)
    return numbers.values if decimal else numbers.grouped()


def read_counts(
    table: RawTable, name: str, decimal: str | None, listed: Bools, remarks: Remarks
) -> Ints:
    """How many people each row stands for. A row on no list may leave its count open."""
    column = table[name]
    numbers = numbers_of(column, decimal)
    values = numbers.values
    needed = np.bincount(column.codes[listed], minlength=len(values)) > 0
    if numbers.doubtful.any() and not matches(column.words, r"\d+[.,]000")[needed].all():
        if numbers.mark == "." and table.separator != ";":
            table.refuse(
                name,
                numbers.doubtful,
                phrase(
                    "A count must be a whole number. If the point separates thousands, set the "
                    "decimal mark to a comma (--decimal ,)."
                ),
            )
        severity: Severity = "note" if numbers.mark == table.separator else "caution"
        remarks.say("mark_thousands", severity, column=name, mark=numbers.mark)
        values = numbers.grouped()
    whole = np.isfinite(values) & (values >= 0) & (values == np.floor(values))
    bad = ~whole & (needed | ~np.isnan(values))
    reason = phrase("A count must be a whole number of people, zero or more. Correct the value.")
    table.refuse(name, bad, reason)
    values = np.where(whole, values, 0)
    if values.max(initial=0) > limits.MAX_PEOPLE or values @ column.sizes > limits.MAX_PEOPLE:
        raise InputError(
            phrase(
                "The counts in {name} add up to more than {most:n}. Check that it is the count "
                "column.",
                name=quoted(name),
                most=limits.MAX_PEOPLE,
            )
        )
    return values.astype(np.int64)[column.codes]
