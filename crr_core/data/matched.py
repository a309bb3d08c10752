"""Tables that are already matched: a row is a person, or a count of people, with their lists."""

from dataclasses import replace

import numpy as np
import pandas as pd

from crr_core.arrays import Ints, Patterns
from crr_core.data import guess, history, limits
from crr_core.data.checks import repeated_lists
from crr_core.data.column import matches
from crr_core.data.membership import assign_bits, read_patterns
from crr_core.data.numbers import read_counts
from crr_core.data.people import People
from crr_core.data.reading import Reading
from crr_core.data.table import Findings, Table, quoted, some
from crr_core.data.totals import margins
from crr_core.data.vocabulary import MISSING, names_history
from crr_core.errors import InputError
from crr_core.notices import Severity


def _guess_lists(table: Table, reading: Reading, findings: Findings) -> tuple[list[str], list[str]]:
    """The list columns, and the further ones that only repeat them."""
    found = guess.list_columns(table, _taken(reading), findings)
    if len(found) < 2:
        near = guess.near_lists(table, _taken(reading))
        if len(found) + len(near) > 1:
            # Reading them names the first value that is not accepted.
            read_patterns(table, dict.fromkeys(near, 0), Findings())
        raise InputError(
            f"No lists were found in {table.label}, whose columns are {some(table.columns)}. "
            "CRR needs two or more columns of 1/0 or yes/no; or a column of histories such as "
            "0110; or an id and a source column; or one file for each list. "
            "Choose the columns (--lists), or check the separator and the header row."
        )
    if len(found) > limits.MAX_LISTS:
        return found, []
    pattern = read_patterns(table, assign_bits(found, ())[1], Findings())
    merged = {name for merge in reading.merges for name in merge.lists}
    repeats = {
        name: parts
        for name, parts in repeated_lists(found, np.unique(pattern)).items()
        if name not in merged and guess.on_any(table, [name]).sum() > 2
    }
    if len(found) - len(repeats) < 2:
        return found, []
    for name, parts in repeats.items():
        if len(parts) > 1:
            findings.say("union_left_out", "note", list=name, lists=parts)
        else:
            findings.say("copy_left_out", "caution", list=name, other=parts[0])
    return [name for name in found if name not in repeats], list(repeats)


def _taken(reading: Reading) -> tuple[str | None, ...]:
    return (*reading.covariates, reading.count, reading.id, reading.history)


def _history(table: Table, reading: Reading) -> str | None:
    if reading.history is not None or any(name in table.columns for name in reading.lists or ()):
        return reading.history
    name = history.history_column(table, _taken(reading))
    if name is None or reading.lists is not None:
        return name
    columns = guess.list_columns(table, (*_taken(reading), name), Findings())
    if len(columns) < 2:
        return name
    evident = names_history(name) or matches(table[name].words, "0[01]+").any()
    return name if evident and guess.on_any(table, columns).mean() < 0.85 else None


def _count(table: Table, pattern: Patterns, reading: Reading, findings: Findings) -> str | None:
    if reading.count is not None:
        if reading.shape == "records":
            raise InputError("A table of records has no count column. Choose the shape 'counts'.")
        return reading.count
    taken = (*_taken(reading), *(() if reading.history else reading.lists or ()))
    names, evidence = guess.count_column(table, pattern, taken)
    if reading.shape == "records" or (evidence == "possible" and reading.shape is None):
        if names:
            # Whoever chose the shape has been asked; a data frame's owner has not.
            asked = reading.shape == "records" and table.index is None
            doubt: Severity = "caution" if evidence == "possible" else "serious"
            findings.say("count_overlooked", "note" if asked else doubt, columns=tuple(names))
        return None
    if len(names) > 1 or (not names and reading.shape == "counts"):
        raise InputError(
            f"{table.label} seems to be a count table, but it is not clear which column holds the "
            f"counts: {some(names or table.columns)}. Choose it (--count), or say that each row "
            "is one person (--shape records)."
        )
    if names and evidence == "sure":
        findings.say("count_guessed", "note", column=names[0])
    elif names:
        findings.say("count_doubtful", "caution", column=names[0])
    return names[0] if names else None


def _check_ids(table: Table, name: str, findings: Findings) -> None:
    column = table[name]
    if len(column.native) == len(table):
        return
    known = ~(column.blank | matches(column.words, MISSING))
    ids = pd.factorize(column.text.to_pandas())[0][column.codes]
    rows = np.flatnonzero(known[column.codes] & (np.bincount(ids)[ids] > 1))
    rows = rows[np.argsort(ids[rows], kind="stable")]
    findings.about(table, rows, "repeated_ids", "caution", column=name)


def read_matched(table: Table, reading: Reading, findings: Findings) -> People:
    """Read a table with a column for each list, or with a column of capture histories."""
    reading = replace(reading, history=_history(table, reading))
    repeats: list[str] = []
    open_ = reading.lists is None and reading.history is None
    if reading.history is not None:
        chosen = history.position_names(table, reading.history, reading.lists)
        lists, bits = assign_bits(chosen, reading.merges)
        pattern = history.read_histories(table, reading.history, bits, findings)
        if reading.lists is None:
            findings.say("history_guessed", "note", column=reading.history, lists=chosen)
    else:
        found = reading.lists
        if found is None:
            guessed, repeats = _guess_lists(table, reading, findings)
            found = tuple(guessed)
            findings.say("lists_guessed", "note", lists=found)
        chosen = found
        lists, bits = assign_bits(chosen, reading.merges)
        pattern = read_patterns(table, bits, findings)
    reading = replace(reading, lists=chosen)
    reserved = {reading.history} if reading.history is not None else set(chosen)
    counted = _count(
        table, pattern, replace(reading, covariates=(*reading.covariates, *repeats)), findings
    )
    if counted in reserved:
        raise InputError(f"{quoted(counted)} cannot be both a list and the count. Choose one.")
    count: Ints = np.ones(len(table), dtype=np.int64)
    keep = pattern != 0
    aside = ~keep
    if counted is not None:
        count = read_counts(table, counted, reading.decimal, keep, findings)
        totals = margins(table, pattern, count * keep, findings)
        keep, aside = keep & ~totals, aside & ~totals & (count > 0)
        reserved.add(counted)
    if aside.any():
        people = int(count[aside].sum())
        # Where the lists were guessed, these people may be on one that the guess passed over.
        many = people > count[keep].sum() / (100 if open_ else 4)
        severity: Severity = "caution" if many else "note"
        code = "on_no_list" if counted is None else "counts_on_no_list"
        findings.about(table, np.flatnonzero(aside), code, severity, people=people)
    if counted is None and reading.shape is None and guess.distinct(pattern) == len(table) > 2:
        findings.say("patterns_once", "caution")
    table = table.take(keep)
    id_ = reading.id
    if id_ is None and counted is None:
        id_ = guess.id_column(table, (*reserved, *reading.covariates))
        id_ = id_ if id_ and len(table[id_].native) > len(table) / 2 else None
    if id_ is not None:
        _check_ids(table, id_, findings)
    shape = "records" if counted is None else "counts"
    reading = replace(reading, shape=shape, count=counted, id=id_)
    spare = {name for name in repeats if name not in reading.covariates}
    return People(lists, pattern[keep], count[keep], table, reading, frozenset(reserved | spare))
