"""Warnings about records or lists that repeat others, and covariates that identify people."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from crr_core.arrays import Bools, Ints, Patterns
from crr_core.data.formats.table import Remarks
from crr_core.data.shapes.columns import repeated_lists
from crr_core.data.shapes.roster import Roster, on_list
from crr_core.data.tally import Tally, sum_by
from crr_core.data.vocabulary import (
    may_name_replicate,
    names_id,
    names_imputation,
    names_replicate,
    names_trait,
)
from crr_core.notices import Severity

_ENOUGH = 10
_MOST_LEVELS = 300


def check_stacked(people: Roster, count: Ints, remarks: Remarks) -> None:
    """Report a column that splits the people who are counted into near-equal copies."""
    for name, column in people.table.columns.items():
        if name in people.reserved or not may_name_replicate(name):
            continue
        joined = people.person is not None
        if joined and any(rule.column == name for rule in people.reading.filters):
            continue
        sizes = column.sizes if joined else np.bincount(column.codes, count, len(column.native))
        sizes = sizes[(sizes > 0) & ~column.blank]
        if len(sizes) < 2:
            continue
        spread = 0.75 if names_replicate(name) else 0.98
        if names_imputation(name) or sizes.min() >= max(_ENOUGH, spread * sizes.max()):
            remarks.say("replicates_stacked", "serious", column=name, versions=len(sizes))


def check_lists(data: Tally, guessed: bool, remarks: Remarks) -> None:
    """Report lists that are empty, repeat others, or behave like a yes/no trait."""
    patterns = np.array(list(data.pattern_counts), dtype=np.uint64)
    counts = np.array(list(data.pattern_counts.values()))
    sizes = {name: counts[on_list(patterns, bit)].sum() for bit, name in enumerate(data.lists)}
    if empty := tuple(name for name, size in sizes.items() if not size):
        remarks.say("empty_list", "note", lists=empty)
    repeats = repeated_lists(data.lists, patterns)
    for name, parts in repeats.items():
        # Tiny lists coincide by chance.
        severity: Severity = "caution" if sizes[name] > 2 or len(data.lists) < 6 else "note"
        if len(parts) > 1:
            remarks.say("list_is_union", severity, list=name, lists=parts)
        else:
            remarks.say("list_is_copy", severity, list=name, other=parts[0])
    explained = {name for pair in repeats.items() for name in (pair[0], *pair[1])}
    for bit, name in enumerate(data.lists):
        large = sizes[name] >= max(_ENOUGH, data.observed / 50)
        if large and name not in explained and 1 << bit not in data.pattern_counts:
            doubt: Severity = "serious" if guessed else "caution" if names_trait(name) else "note"
            remarks.say("never_alone", doubt, list=name, count=int(sizes[name]))


def _is_id(name: str, values: "pd.Series[float]", data: Tally) -> bool:
    people = int(data.count[values.notna().to_numpy()[data.row]].sum())
    if people < 2 * _ENOUGH or values.dtype.kind == "M":
        return False
    if values.dtype.kind != "f":
        return values.nunique() > people / 2
    if (values > np.floor(values)).any():
        return False
    levels = values.nunique()
    serial = levels > 0.98 * people and values.max() - values.min() < 3 * levels
    return bool(serial or (names_id(name) and levels > people / 2))


def _check_missing(
    name: str, lists: Sequence[str], patterns: Patterns, known: Ints, everyone: Ints,
    remarks: Remarks,
) -> bool:  # fmt: skip
    """Whether a value is known for some lists' people and for nobody else."""
    silent = []
    for bit, list_name in enumerate(lists):
        on, alone = on_list(patterns, bit), patterns == np.uint64(1 << bit)
        share = known[on].sum() / max(everyone[on].sum(), 1)
        if not known[~on].any() and min(share * everyone[~on].sum(), known.sum()) >= _ENOUGH:
            remarks.say("covariate_one_list", "serious", column=name, list=list_name)
            return True
        expected = known.sum() / everyone.sum() * everyone[alone].sum()
        if not known[alone].any() and expected >= _ENOUGH:
            silent.append(list_name)
    if silent:
        remarks.say("covariate_not_recorded", "caution", column=name, lists=tuple(silent))
    return bool(silent)


def _predicts(level: Ints, count: Ints, answer: Bools) -> bool:
    """Whether the level all but settles a yes/no question that has enough of both answers."""
    yes, no = np.bincount(level, count * answer), np.bincount(level, count * ~answer)
    fewer = min(yes.sum(), no.sum())
    return bool(fewer >= max(_ENOUGH, len(yes)) and np.minimum(yes, no).sum() <= fewer / 50)


def check_covariates(data: Tally, remarks: Remarks) -> None:
    """Report covariates that are ids, say nothing, or give list membership away."""
    if not data.covariates:
        return
    code, patterns = pd.factorize(data.pattern)
    everyone = sum_by(code, data.count)
    for name in data.covariates:
        values = data.rows[name]
        # The first rows are enough to show that a covariate has too many levels to tabulate.
        many = values.iloc[: 20 * _MOST_LEVELS].nunique() > _MOST_LEVELS
        levels, labels = pd.factorize(values.iloc[:0] if many else values, use_na_sentinel=False)
        known = sum_by(code, data.count * values.notna().to_numpy()[data.row])
        if len(labels) == 1:
            remarks.say("covariate_constant", "note", column=name)
        elif _is_id(name, values, data):
            remarks.say("covariate_is_id", "caution", column=name)
        elif _check_missing(name, data.lists, patterns, known, everyone, remarks):
            continue
        elif 0 < len(labels) <= _MOST_LEVELS:
            cell, cells = pd.factorize(levels[data.row] * len(patterns) + code)
            level, on = cells // len(patterns), patterns[cells % len(patterns)]
            count = sum_by(cell, data.count)
            members = {each: on_list(on, bit) for bit, each in enumerate(data.lists)}
            if told := [each for each in members if _predicts(level, count, members[each])]:
                remarks.say("covariate_reveals", "serious", column=name, lists=tuple(told))
            elif _predicts(level, count, np.bitwise_count(on) > 1):
                remarks.say("covariate_counts_lists", "serious", column=name)
