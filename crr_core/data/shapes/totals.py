"""Rows that are not records: blank rows, repeated headings, footnotes and totals."""

from dataclasses import replace

import numpy as np
import pandas as pd

from crr_core.arrays import Bools, Ints, Patterns
from crr_core.data.formats.column import Column, matches
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.values.marks import marks_of
from crr_core.data.values.numbers import numbers_of
from crr_core.data.vocabulary import EVERYONE, TOTAL

_FOOTNOTES = 10
# Among fewer people than this, one category may equal all the others by chance.
_BY_CHANCE = 50


def _rows_matching(column: Column, pattern: str) -> Bools:
    if column.wordless.all():
        return np.zeros(len(column.codes), dtype=bool)
    return matches(column.words, pattern)[column.codes]


def _headings(table: RawTable) -> Bools:
    """Rows that repeat the column names, as when files are pasted one below another."""
    same = np.full(len(table), bool(table.columns))
    for name, column in table.columns.items():
        level = -1 if column.wordless.all() else column.words.index(name).as_py()
        same &= column.codes == level
        if not same.any():
            break
    return same


def _footnotes(table: RawTable, filled: Ints) -> Bools:
    """Closing rows that hold one sentence in the first column, and nothing else."""
    notes = np.zeros(len(table), dtype=bool)
    start = max(len(table) - _FOOTNOTES, 1)
    if not table.columns or table.index is not None:
        return notes
    first = next(iter(table.columns.values()))
    tail = Column.of_levels(np.arange(len(table) - start), first.cells(slice(start, None)))
    prose = _rows_matching(tail, r".*\pL.* .*|.* .*\pL.*|`+") & (filled[start:] == 1)
    run = np.flatnonzero(np.logical_and.accumulate(prose[::-1])[::-1]) + start
    # Without a gap above them, they might be people of whom only a name is known.
    apart = np.logical_or.accumulate(table.rows[run] - table.rows[run - 1] > 1)
    signed = _rows_matching(tail, r"[*#`(].*|.*: .*")[run - start]
    if len(run) < len(table) - start or start == 1:
        notes[run[apart | signed]] = True
    return notes


def _labelled(table: RawTable) -> tuple[Bools, Bools]:
    """Rows with a cell such as "Total", and those where it is the first cell and a rare one."""
    anywhere, leading, begun = (np.zeros(len(table), dtype=bool) for _ in range(3))
    for column in table.columns.values():
        label = _rows_matching(column, TOTAL)
        anywhere |= label
        if label.sum() <= max(1, len(table) // 50):
            leading |= label & ~begun
        begun |= ~column.blank[column.codes]
    return anywhere, leading


def _totals(table: RawTable) -> Bools:
    labelled, leading = _labelled(table)
    suspect = labelled.copy()
    suspect[-1] = True
    invalid, marked = np.zeros(len(table), dtype=bool), np.zeros(len(table), dtype=bool)
    sums = []
    for column in table.columns.values():
        if len(column.native) > 20 + suspect.sum():
            continue
        marks = marks_of(column)
        other, present = marks.other[column.codes], marks.present[column.codes]
        if present[~suspect].any() and not other[~suspect].any():
            invalid |= other
            marked |= present
            last = numbers_of(column.take(slice(-1, None))).grouped()[0]
            sums.append(last == present[:-1][~labelled[:-1]].sum())
    if len(sums) < 2:
        return leading
    totals = labelled & (invalid | ~marked)
    totals[-1] |= leading[-1] or (invalid[-1] and sum(sums) >= max(2, len(sums) - 1))
    return totals


def records_only(table: RawTable) -> RawTable:
    """The table without the rows that describe it. All but the blank ones are reported."""
    remarks = Remarks(table.remarks)
    filled = np.zeros(len(table), dtype=np.int64)
    for column in table.columns.values():
        filled += ~column.blank[column.codes]
    if table.index is None:
        table, filled = table.take(filled > 0), filled[filled > 0]
    if len(table) < 2:
        return table
    extra = _headings(table) | _footnotes(table, filled)
    remarks.about(table, np.flatnonzero(extra), "not_records", "note", table=table.name)
    table = table.take(~extra)
    if len(table) > 1:
        totals = _totals(table)
        remarks.about(table, np.flatnonzero(totals), "totals_row", "note", table=table.name)
        table = table.take(~totals)
    return replace(table, remarks=remarks)


def _sums_the_rest(column: Column, pattern: Patterns, count: Ints) -> Bools:
    """Which levels hold as many people as all the other levels together, pattern by pattern."""
    halves = 2 * np.bincount(column.codes, count, len(column.native)) == count.sum()
    found = np.zeros(len(halves), dtype=bool)
    if len(halves) > 2 and count.any():
        code = pd.factorize(pattern)[0]
        for level in np.flatnonzero(halves):
            signed = np.where(column.codes == level, count, -count)
            found[level] = not np.bincount(code, signed).any()
    return found


def margins(table: RawTable, pattern: Patterns, count: Ints, remarks: Remarks) -> Bools:
    """In a count table, the rows labelled "Total" or "All" that add up the others."""
    labelled = _labelled(table)[0]
    unlabelled = np.zeros(len(table), dtype=bool)
    for column in table.columns.values():
        if (sums := _sums_the_rest(column, pattern, count)).any():
            named = matches(column.words, f"{EVERYONE}|{TOTAL}")
            labelled |= (sums & named)[column.codes]
            unlabelled |= (sums & ~named)[column.codes]
    if count.sum() > _BY_CHANCE and len(pd.unique(pattern[count > 0])) > 2:
        remarks.about(table, np.flatnonzero(unlabelled & ~labelled), "totals_unnamed", "caution")
    total, rest = int(count[labelled].sum()), int(count[~labelled].sum())
    # Two-way margins count everyone three times over, and so on.
    if total and rest and total % rest == 0:
        remarks.about(table, np.flatnonzero(labelled), "totals_row", "note", table=table.name)
        return labelled
    remarks.about(table, np.flatnonzero(labelled), "totals_kept", "caution")
    return np.zeros(len(table), dtype=bool)
