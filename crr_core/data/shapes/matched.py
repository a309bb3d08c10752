"""Tables that are already matched: a row is a person, or a count of people, with their lists."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from crr_core.arrays import Ints, Patterns
from crr_core.data.formats.column import matches
from crr_core.data.formats.table import RawTable, Remarks, quoted, some
from crr_core.data.reading import Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.roster import Roster
from crr_core.data.shapes.totals import margins
from crr_core.data.values.numbers import read_counts
from crr_core.data.vocabulary import NA_WORDS
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import Severity


def taken_by(reading: Reading) -> tuple[str | None, ...]:
    """The columns that already have a part to play."""
    return (*reading.covariates, reading.count, reading.id, reading.history)


def _marking(reading: Reading) -> tuple[str, ...]:
    """The columns that say who is on which list."""
    single = reading.history or reading.source
    return reading.lists or () if single is None else (single,)


def _count(
    table: RawTable, pattern: Patterns, repeats: Sequence[str], reading: Reading, remarks: Remarks
) -> str | None:
    if reading.count is not None:
        if reading.shape == "records":
            raise InputError(
                phrase("A table of records has no count column. Choose the shape 'counts'.")
            )
        return reading.count
    taken = (*taken_by(reading), *repeats, *_marking(reading))
    names, evidence = guess.count_column(table, pattern, taken)
    if reading.shape == "records" or (evidence == "possible" and reading.shape is None):
        if names:
            # Whoever chose the shape has been asked; a data frame's owner has not.
            asked = reading.shape == "records" and table.index is None
            doubt: Severity = "caution" if evidence == "possible" else "serious"
            remarks.say("count_overlooked", "note" if asked else doubt, columns=tuple(names))
        return None
    if len(names) > 1 or (not names and reading.shape == "counts"):
        raise InputError(
            phrase(
                "{file} seems to be a count table, but it is not clear which column holds the "
                "counts: {names}. Choose it (--count), add them all up (--shape wide), or say "
                "that each row is one person (--shape records).",
                file=table.label,
                names=some(names or table.columns),
            )
        )
    if names and evidence == "sure":
        remarks.say("count_guessed", "note", column=names[0])
    elif names:
        remarks.say("count_doubtful", "caution", column=names[0])
    return names[0] if names else None


def _check_ids(table: RawTable, name: str, remarks: Remarks) -> None:
    column = table[name]
    if len(column.native) == len(table):
        return
    known = ~(column.blank | matches(column.words, NA_WORDS))
    ids = pd.factorize(column.text.to_pandas())[0][column.codes]
    rows = np.flatnonzero(known[column.codes] & (np.bincount(ids)[ids] > 1))
    rows = rows[np.argsort(ids[rows], kind="stable")]
    remarks.about(table, rows, "repeated_ids", "caution", column=name)


def read_matched(
    table: RawTable, lists: tuple[str, ...], pattern: Patterns, reading: Reading, remarks: Remarks,
    guessed: bool = False, repeats: Sequence[str] = (),
) -> Roster:  # fmt: skip
    """Count the people in a table whose rows' patterns are known.

    Args:
        guessed: Whether the list columns were guessed.
        repeats: The columns that were left out because they only repeat the lists.
    """
    reserved = set(_marking(reading))
    counted = _count(table, pattern, repeats, reading, remarks)
    if counted in reserved:
        raise InputError(
            phrase(
                "{counted} cannot be both a list and the count. Choose one.",
                counted=quoted(counted),
            )
        )
    count: Ints = np.ones(len(table), dtype=np.int64)
    keep = pattern != 0
    aside = ~keep
    if counted is not None:
        count = read_counts(table, counted, reading.decimal, keep, remarks)
        totals = margins(table, pattern, count * keep, remarks)
        keep, aside = keep & ~totals, aside & ~totals & (count > 0)
        reserved.add(counted)
    if aside.any():
        people = int(count[aside].sum())
        # Where the lists were guessed, these people may be on one that the guess passed over.
        many = people > count[keep].sum() / (100 if guessed else 4)
        severity: Severity = "caution" if many else "note"
        code = "on_no_list" if counted is None else "counts_on_no_list"
        remarks.about(table, np.flatnonzero(aside), code, severity, people=people)
    if counted is None and reading.shape is None and guess.distinct(pattern) == len(table) > 2:
        remarks.say("patterns_once", "caution")
    table = table.take(keep)
    id_ = reading.id
    if id_ is None and counted is None:
        id_ = guess.id_column(table, (*reserved, *reading.covariates))
        id_ = id_ if id_ and len(table[id_].native) > len(table) / 2 else None
    if id_ is not None:
        _check_ids(table, id_, remarks)
    shape = "records" if counted is None else "counts"
    reading = replace(reading, shape=shape, count=counted, id=id_)
    spare = {name for name in repeats if name not in reading.covariates}
    return Roster(lists, pattern[keep], count[keep], table, reading, frozenset(reserved | spare))
