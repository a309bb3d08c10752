"""Warnings about lists that repeat others, and covariates that identify people or their lists."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from crr_core.arrays import Bools, Ints, Patterns
from crr_core.data.capture import CaptureData, sum_by
from crr_core.data.table import Findings
from crr_core.data.vocabulary import names_id, names_trait
from crr_core.notices import Severity

_ENOUGH = 10
_MOST_LEVELS = 300


def _on(patterns: Patterns, bit: int) -> Bools:
    found: Bools = (patterns >> np.uint64(bit)) & np.uint64(1) == 1
    return found


def repeated_lists(lists: Sequence[str], patterns: Patterns) -> dict[str, tuple[str, ...]]:
    """Each list that is the union of others, or a copy of an earlier one, and those others."""
    # Bit j of within[k] says that everyone on list k is on list j too.
    within = {
        bit: int(np.bitwise_and.reduce(members))
        for bit in range(len(lists))
        if len(members := patterns[_on(patterns, bit)])
    }
    found: dict[int, list[int]] = {}
    for bit in within:
        inside = [other for other in within if other != bit and within[other] >> bit & 1]
        copies = [other for other in inside if within[bit] >> other & 1]
        parts = [other for other in inside if other not in copies]
        covered = patterns[_on(patterns, bit)] & np.uint64(sum(1 << part for part in parts))
        if covered.all():
            found[bit] = parts
        elif copies and copies[0] < bit:
            found[bit] = copies[:1]
    return {
        lists[bit]: tuple(lists[part] for part in parts if part not in found or len(parts) == 1)
        for bit, parts in found.items()
    }


def check_lists(data: CaptureData, guessed: bool, findings: Findings) -> None:
    """Report lists that are empty, repeat others, or behave like a yes/no trait."""
    patterns = np.array(list(data.pattern_counts), dtype=np.uint64)
    counts = np.array(list(data.pattern_counts.values()))
    sizes = {name: counts[_on(patterns, bit)].sum() for bit, name in enumerate(data.lists)}
    if empty := tuple(name for name, size in sizes.items() if not size):
        findings.say("empty_list", "note", lists=empty)
    repeats = repeated_lists(data.lists, patterns)
    for name, parts in repeats.items():
        # Tiny lists coincide by chance.
        severity: Severity = "caution" if sizes[name] > 2 or len(data.lists) < 6 else "note"
        if len(parts) > 1:
            findings.say("list_is_union", severity, list=name, lists=parts)
        else:
            findings.say("list_is_copy", severity, list=name, other=parts[0])
    explained = {name for pair in repeats.items() for name in (pair[0], *pair[1])}
    for bit, name in enumerate(data.lists):
        large = sizes[name] >= max(_ENOUGH, data.observed / 50)
        if large and name not in explained and 1 << bit not in data.pattern_counts:
            doubt: Severity = "serious" if guessed else "caution" if names_trait(name) else "note"
            findings.say("never_alone", doubt, list=name, count=int(sizes[name]))


def _is_id(name: str, values: "pd.Series[float]", data: CaptureData) -> bool:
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
    findings: Findings,
) -> bool:  # fmt: skip
    """Whether a value is known for some lists' people and for nobody else."""
    silent = []
    for bit, list_name in enumerate(lists):
        on, alone = _on(patterns, bit), patterns == np.uint64(1 << bit)
        share = known[on].sum() / max(everyone[on].sum(), 1)
        if not known[~on].any() and min(share * everyone[~on].sum(), known.sum()) >= _ENOUGH:
            findings.say("covariate_one_list", "serious", column=name, list=list_name)
            return True
        expected = known.sum() / everyone.sum() * everyone[alone].sum()
        if not known[alone].any() and expected >= _ENOUGH:
            silent.append(list_name)
    if silent:
        findings.say("covariate_not_recorded", "caution", column=name, lists=tuple(silent))
    return bool(silent)


def _predicts(level: Ints, count: Ints, answer: Bools) -> bool:
    """Whether the level all but settles a yes/no question that has enough of both answers."""
    yes, no = np.bincount(level, count * answer), np.bincount(level, count * ~answer)
    fewer = min(yes.sum(), no.sum())
    return bool(fewer >= max(_ENOUGH, len(yes)) and np.minimum(yes, no).sum() <= fewer / 50)


def check_covariates(data: CaptureData, findings: Findings) -> None:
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
            findings.say("covariate_constant", "note", column=name)
        elif _is_id(name, values, data):
            findings.say("covariate_is_id", "caution", column=name)
        elif _check_missing(name, data.lists, patterns, known, everyone, findings):
            continue
        elif 0 < len(labels) <= _MOST_LEVELS:
            cell, cells = pd.factorize(levels[data.row] * len(patterns) + code)
            level, on = cells // len(patterns), patterns[cells % len(patterns)]
            count = sum_by(cell, data.count)
            told = [n for bit, n in enumerate(data.lists) if _predicts(level, count, _on(on, bit))]
            if told:
                findings.say("covariate_reveals", "serious", column=name, lists=tuple(told))
            elif _predicts(level, count, np.bitwise_count(on) > 1):
                findings.say("covariate_counts_lists", "serious", column=name)
