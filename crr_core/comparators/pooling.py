"""One result from a method's results in every version and stratum, with each warning said once."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import fmean

from crr_core.comparators.numbers import Numbers, added_up, pooled
from crr_core.comparators.parts import Parts
from crr_core.comparators.result import MethodResult, imprecision, no_estimate
from crr_core.estimation.strata import MOST_UNCOVERED
from crr_core.estimation.verdict import MUCH, pooling_warnings
from crr_core.notices import Notice, Severity, notice

Versions = Sequence[MethodResult]

WORST_FIRST = ("serious", "caution", "note")


def _once(warnings: Iterable[Notice]) -> list[Notice]:
    """The gravest of each kind. Imprecision is judged on the combined total instead."""
    kept: dict[str, Notice] = {}
    for each in sorted(warnings, key=lambda each: WORST_FIRST.index(each.severity)):
        kept.setdefault(each.code, each)
    return [each for each in kept.values() if each.code != "imprecise"]


def _observed(versions: Versions) -> float:
    return fmean(each.observed for each in versions)


def _strata_warnings(strata: dict[str, Versions]) -> Iterator[Notice]:
    """A stratum's warnings count by its share of the unseen, as those of our own estimate do."""
    unseen = {n: fmean(r.estimate or 0 for r in s) - _observed(s) for n, s in strata.items()}
    ranked = sorted(strata, key=lambda name: -unseen[name])
    said = {name: _once(w for each in strata[name] for w in each.warnings) for name in ranked}

    def share(names: Iterable[str]) -> float:
        return sum(unseen[name] for name in set(names)) / (sum(unseen.values()) or 1)

    def weight(raised: list[tuple[str, Notice]]) -> Severity:
        if share(name for name, each in raised if each.severity == "serious") > MUCH:
            return "serious"
        return "caution" if share(name for name, _ in raised) > MUCH else "note"

    doubts = [(name, each) for name in ranked for each in said[name] if each.severity != "note"]
    if names := tuple(dict.fromkeys(name for name, _ in doubts)):
        yield notice("strata_warn", weight(doubts), strata=names, unseen=share(names))
    for each in _once(w for name in ranked for w in said[name]):
        severity = weight([pair for pair in doubts if pair[1].code == each.code])
        if severity != "note" or each.severity == "note":
            yield replace(each, severity=severity)


def _coverage(parts: Parts, strata: Sequence[Versions], covered: list[bool]) -> Iterator[Notice]:
    if all(covered):
        return
    left_out = [place for place, known in enumerate(covered) if not known]
    count = sum(_observed(strata[place]) for place in left_out)
    yield notice(
        "strata_uncovered",
        "serious" if count > MOST_UNCOVERED * sum(map(_observed, strata)) else "caution",
        column=parts.column or "",
        covered=sum(covered),
        all=len(covered),
        count=round(count),
    )
    yield notice("strata_no_estimate", "note", strata=tuple(parts.names[p] for p in left_out))


def _refused(parts: Parts, versions: Versions, blank: MethodResult) -> MethodResult:
    """To pool only the versions that have an estimate would select them by their result."""
    reasons = [each.reason for each in versions if each.reason]
    if parts.column:
        first = notice("no_stratum_estimate", "serious", column=parts.column)
        return replace(blank, reason=first, warnings=(first,))
    if len(reasons) < len(versions):
        about = {"failed": len(reasons), "versions": len(versions)}
        reasons.insert(0, notice("replicates_no_estimate", "serious", **about))
    return replace(blank, reason=reasons[0], warnings=tuple(_once(reasons)))


def _one(parts: Parts, strata: Sequence[Versions], level: float) -> MethodResult:
    """A stratum is covered only if it has an estimate in every version."""
    first, observed = strata[0][0], round(sum(map(_observed, strata)))
    covered = [all(each.estimate is not None for each in versions) for versions in strata]
    used = [versions[0].lists for versions, ok in zip(strata, covered, strict=True) if ok]
    lists = used[0] if used else first.lists
    if varied := len(set(map(frozenset, used))) > 1:
        lists = tuple(name for name in parts.lists if any(name in each for each in used))
    alike = not parts.column and all(each.details == first.details for each in strata[0])
    blank = MethodResult(
        first.method,
        lists if len(lists) > 1 else parts.lists,
        observed,
        details=first.details if alike else {},
        pooling=parts.pooling,
        strata=parts.column,
        lists_vary=varied or bool(parts.column and not used),
    )
    if not used:
        return _refused(parts, strata[0], blank)

    def whole(version: Versions) -> Numbers:
        pairs = zip(version, covered, strict=True)
        own = [Numbers.of(r, level) if ok else Numbers.documented(r.observed) for r, ok in pairs]
        return added_up(own, level)

    found = pooled([whole(version) for version in zip(*strata, strict=True)], level)
    total, pooling = found.total, replace(parts.pooling, between_share=found.total.between)
    own: Iterable[Notice] = _once(w for each in strata[0] for w in each.warnings)
    if parts.column:
        named = zip(parts.names, strata, covered, strict=True)
        own = _strata_warnings({name: versions for name, versions, ok in named if ok})
    unknown = {parts.column: pooling.imputed} if parts.column and pooling.imputed else {}
    warnings = (
        *_coverage(parts, strata, covered),
        *own,
        *imprecision(total.value, total.se, observed),
        *([notice("no_upper_limit", "serious")] if math.isinf(found.interval[1]) else ()),
        *pooling_warnings(pooling, unknown),
    )
    has_se = any(each.se is not None for versions in strata for each in versions)
    result = replace(blank, estimate=total.value, interval=found.interval, pooling=pooling)
    return replace(result, se=total.se if has_se else None, warnings=warnings)


def _on_pair(versions: Versions, lists: tuple[str, ...]) -> list[MethodResult]:
    """Each version's result on the same two lists, whichever pair leads there."""
    apart = notice("pair_apart", "serious", lists=lists)
    return [
        next((pair for pair in each.pairs if set(pair.lists) == set(lists)), None)
        or no_estimate(each.method, lists, each.observed, apart)
        for each in versions
    ]


def combined(parts: Parts, results: Sequence[Sequence[MethodResult]], level: float) -> MethodResult:
    """``results`` are laid out as ``parts.tables`` are."""
    strata: list[Versions] = list(zip(*results, strict=True))
    if len(results) == 1 and not parts.column:
        return strata[0][0]
    led = [_on_pair(each, each[0].lists) if each[0].pairs else each for each in strata]
    pairs = () if parts.column else strata[0][0].pairs
    others = tuple(_one(parts, [_on_pair(strata[0], each.lists)], level) for each in pairs)
    result = replace(_one(parts, led, level), pairs=others)
    if not any(each.bootstrap_interval for versions in led for each in versions):
        return result
    wide = [[replace(r, interval=r.leading_interval) for r in versions] for versions in led]
    leading = _one(parts, wide, level)
    return replace(result, bootstrap_interval=leading.interval, warnings=leading.warnings)
