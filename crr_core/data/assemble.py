"""From tables to checked data: find the people, filter them, type their covariates, count them."""

from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from crr_core.arrays import Bools
from crr_core.data.account import noted, sentences
from crr_core.data.checks import check_covariates, check_lists, check_stacked
from crr_core.data.formats.table import RawTable, Remarks, find, quoted
from crr_core.data.reading import Reading
from crr_core.data.shapes.roster import Roster
from crr_core.data.shapes.sheets import Files, read_people
from crr_core.data.shapes.totals import records_only
from crr_core.data.tally import Tally
from crr_core.data.values.refine import Unmatched, binned, passes
from crr_core.errors import InputError
from crr_core.messages import phrase

Data = TypeVar("Data", bound=Tally)


def kept(people: Roster, remarks: Remarks, unmatched: Unmatched | None = None) -> Bools:
    """Which entries pass the filters."""
    keep = np.ones(len(people.count), dtype=bool)
    for rule in people.reading.filters:
        values = people.values(rule.column, remarks)
        passed = passes(rule, values, unmatched)
        before, after = int(people.count[keep].sum()), int(people.count[keep & passed].sum())
        if before and not after:
            causes = [text for key, text in (unmatched or {}).items() if key[0] == rule.column]
            empty = phrase(
                "The filter on {name} leaves nobody. Widen it.", name=quoted(rule.column)
            )
            raise InputError(sentences([empty, *causes[:1]]))
        remarks.say("filtered", "note", column=rule.column, kept=after, before=before)
        unknown = int(people.count[keep & ~passed & values.isna().to_numpy()].sum())
        if unknown and not (rule.missing and rule.exclude):
            remarks.say("filter_drops_missing", "note", column=rule.column, count=unknown)
        if rule.column in people.reserved and rule.column != people.reading.count:
            remarks.say("filter_on_list", "serious", column=rule.column)
        keep &= passed
    return keep


def _covariates(people: Roster, remarks: Remarks) -> pd.DataFrame:
    reading, columns = people.reading, {}
    for name in reading.covariates:
        if name in people.reserved:
            raise InputError(
                phrase(
                    "{name} holds the lists or their counts, so it cannot also be a covariate. "
                    "Remove it from one or the other.",
                    name=quoted(name),
                )
            )
        if name in columns:
            raise InputError(
                phrase("The covariate {name} is named twice. Name it once.", name=quoted(name))
            )
        columns[name] = people.values(name, remarks)
    coded = [find(rule.column, people.table.columns) or rule.column for rule in reading.missing_in]
    for name in (*reading.categorical, *coded, *(rule.column for rule in reading.bins)):
        people.table[name]  # Refuses a name that is no column.
    for rule in reading.bins:
        if rule.column in columns:
            columns[rule.column] = binned(rule, columns[rule.column])
    return pd.DataFrame(columns, index=pd.RangeIndex(len(people.count)), copy=False)


def files_of(frame: pd.DataFrame) -> Files:
    """A data frame, as if it were a file with one table."""
    table = records_only(RawTable.of_frame(frame))
    return ((table.name, (table,)),)


def documented(files: Files, reading: Reading, remarks: Remarks) -> Roster:
    """The people before any filter or bin."""
    with noted(remarks):
        people = read_people(files, reading, remarks)
        if not people.count.any():
            raise InputError(
                phrase(
                    "Nobody in {file} is on any of the lists. Check which columns are lists.",
                    file=people.table.label,
                )
            )
    return people


def tallied(
    kind: type[Data],
    people: Roster,
    reading: Reading,
    remarks: Remarks,
    unmatched: Unmatched | None = None,
) -> Data:
    """The data, with the remarks as its notices. ``reading`` is the one from before any guess."""
    with noted(remarks):
        count = people.count * kept(people, remarks, unmatched)
        data = kind.from_cells(people.lists, _covariates(people, remarks), people.pattern, count)
    check_stacked(people, count, remarks)
    check_lists(data, reading.lists is None and people.by_column, remarks)
    check_covariates(data, remarks)
    return replace(data, notices=tuple(remarks))


def assemble(
    kind: type[Data], files: Files, reading: Reading, remarks: Remarks
) -> tuple[Data, Roster]:
    """The data, and the people before any filter or bin."""
    people = documented(files, reading, remarks)
    return tallied(kind, people, reading, remarks), people
