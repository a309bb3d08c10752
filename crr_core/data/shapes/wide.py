"""Counts in several columns: one for each history or Venn region, or one for each group."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from crr_core.data import limits
from crr_core.data.formats.column import Column
from crr_core.data.formats.header import GRID_ROWS
from crr_core.data.formats.inp import GROUP
from crr_core.data.formats.table import RawTable, Remarks, some
from crr_core.data.reading import Reading
from crr_core.data.shapes import columns, guess, histories, regions
from crr_core.data.shapes.combinations import Regions, regions_of, symbols_of
from crr_core.data.shapes.proposal import Proposal
from crr_core.data.shapes.roster import Roster
from crr_core.data.vocabulary import TOTAL, names_part
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import notice

_MOST_ROWS = 20_000


def _melted(table: RawTable, labels: dict[str, str], title: str) -> tuple[RawTable, str, str]:
    """A row for each cell of some columns; and the names of its label's and its count's columns."""
    limits.check_size(len(table) * len(labels), len(table.columns) - len(labels) + 2, table.label)
    for name in labels:
        reason = phrase(
            "A count must be a whole number of people, zero or more. Correct the value."
        )
        # The cell of those on no list is often a question mark.
        if labels[name].strip("0"):
            table.refuse(name, guess.not_counts(table[name]), reason)
    rest = {n: c for n, c in table.columns.items() if n not in labels and not _is_total(n)}
    long = replace(table, columns=rest).take(np.tile(np.arange(len(table)), len(labels)))
    codes = np.repeat(np.arange(len(labels)), len(table))
    long, label = long.adding(title, Column.of_levels(codes, list(labels.values())).merged())
    counts = Column.stack([table[name] for name in labels]).merged()
    long, count = long.adding(
        "count", replace(counts, native=np.where(counts.blank, 0, counts.native))
    )
    return long, label, count


def _is_total(name: str) -> bool:
    return bool(re.fullmatch(TOTAL, name, re.IGNORECASE))


def _histories(table: RawTable) -> dict[str, str]:
    """The headings that are histories, such as 011, n011 or X011, with their digits."""
    found = {
        n: m
        for n in table.columns
        if (m := re.fullmatch(r"([^\W\d]{0,5}[._ ']?)([01]+)(?:\.0+)?", n))
    }
    prefixes = [match[1] for match in found.values()]
    digits = {n: m[2] for n, m in found.items() if m[1] == max(prefixes, key=prefixes.count)}
    width = max(map(len, digits.values()), default=0)
    whole = {name: each.zfill(width) for name, each in digits.items()}
    # A spreadsheet makes 001 the number 1. Then 1, 10 and 11 are histories only without 2 to 9.
    serial = any(re.fullmatch(r"\D*[2-9]|\D*0[2-9]", name) for name in table.columns)
    return whole if len(set(whole.values())) == len(whole) > 2 and not serial else {}


def _regions(table: RawTable, reading: Reading) -> Regions:
    # In a short table the textbooks' symbols are enough, so that a bad cell below them is named.
    if len(table) < GRID_ROWS and (symbols := symbols_of(list(table.columns))):
        return symbols
    numeric = [
        n for n, c in table.columns.items() if len(table) <= _MOST_ROWS and guess.holds_counts(c)
    ]
    free = [n for n in numeric if n not in reading.covariates and not guess.no_count(n)]
    return regions_of(free, reading.lists or ())


def _groups(table: RawTable) -> list[str]:
    return [name for name in table.columns if re.fullmatch(GROUP, name)]


def _several(table: RawTable, names: Iterable[str]) -> bool:
    """Whether these columns hold counts, and not only 1 and 0."""
    return any((guess.amounts_of(table[name]) > 1).any() for name in names)


def propose(table: RawTable, reading: Reading) -> Iterator[Proposal]:
    """The readings in which the headings say what each column counts."""
    if reading.shape or reading.count or reading.source:
        return
    chosen, read = replace(reading, shape="wide"), partial(read_wide, table)
    if len(groups := _groups(table)) > 1 and "history" in table.columns:
        title = phrase("Each of {columns:and} counts the people of one group.", columns=groups)
        evidence = [(9, phrase("That is how MARK files are written."))]
        yield Proposal(
            title, chosen, evidence, read, notice("groups_added", "note", columns=tuple(groups))
        )
    elif reading.history or (reading.lists and set(reading.lists) == set(table.columns)):
        return
    elif found := _histories(table):
        if _several(table, found):
            title = phrase("The headings are capture histories, with counts below them.")
            evidence = [(4, phrase("{columns:and} are histories.", columns=list(found)[:4]))]
            yield Proposal(title, chosen, evidence, read, notice("headings_guessed", "note"))
    elif (venn := _regions(table, reading)).overlapping and _several(table, venn.members):
        title = phrase("Each column counts the people on exactly the lists in its heading.")
        evidence = [(3, phrase("The headings name lists and their overlaps."))]
        long, label, count = _melted(table, {name: name for name in venn.members}, "lists")
        exact = Proposal(title, chosen, evidence, read)
        yield from regions.ways_to_count(long, label, count, venn, exact)


def _by_group(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    groups: Sequence[str] = _groups(table)
    history = reading.history or histories.history_column(table, (*groups, *reading.covariates))
    lists = () if history else reading.lists or guess.list_columns(table, groups, Remarks())
    free = [n for n in table.columns if n not in (history, *lists, *reading.covariates)]
    groups = groups or [
        n for n in free if guess.holds_counts(table[n]) and not (guess.no_count(n) or _is_total(n))
    ]
    if not groups or not (history or lists):
        raise InputError(
            phrase(
                "No columns of counts were found in {file}, whose columns are {names}. Head them "
                "with histories such as 011, or choose another shape.",
                file=table.label,
                names=some(table.columns),
            )
        )
    long, _, count = _melted(table, {name: name for name in groups}, "group")
    inner = replace(reading, shape="counts", count=count, history=history)
    return (histories.read_histories if history else columns.read_columns)(long, inner, remarks)


def _report_rest(
    table: RawTable, used: Collection[str], reading: Reading, remarks: Remarks
) -> None:
    """Point out blank counts, and further columns of counts whose headings meant nothing."""
    if blank := tuple(n for n in used if table[n].blank.any() and n.strip("0")):
        remarks.say("counts_blank", "caution", columns=blank)
    rest = [n for n in table.columns if n not in (*used, *reading.columns) and not _is_total(n)]
    if rest := [
        n for n in rest if guess.holds_counts(table[n]) and not (guess.no_count(n) or names_part(n))
    ]:
        remarks.say("counts_left_out", "caution", columns=tuple(rest))


def read_wide(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """Put the columns of counts one below another, and read that table."""
    if found := _histories(table):
        _report_rest(table, found, reading, remarks)
        long, label, count = _melted(table, found, "history")
        inner = replace(reading, shape="counts", history=label, count=count)
        people = histories.read_histories(long, inner, remarks)
    elif (venn := _regions(table, reading)).overlapping:
        _report_rest(table, venn.members, reading, remarks)
        long, label, count = _melted(table, {name: name for name in venn.members}, "lists")
        people = regions.read_regions(long, replace(reading, source=label, count=count), remarks)
    else:
        people = _by_group(table, reading, remarks)
    return replace(people, reading=replace(reading, lists=people.reading.lists))


def read_sizes(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """Read the sizes of lists and their overlaps, whether they are in a row or in a column."""
    across = reading.source is None and _regions(table, reading).overlapping
    return (read_wide if across else regions.read_regions)(table, reading, remarks)
