"""Lincoln–Petersen and Chapman: two lists at a time, assumed independent."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from crr_core.comparators.result import Detail, MethodResult, imprecision, no_estimate
from crr_core.comparators.table import PatternCounts
from crr_core.estimation.total import Total
from crr_core.estimation.verdict import thin_severity
from crr_core.notices import notice


def _petersen(first: float, second: float, both: float) -> Total:
    value = first * second / both
    return Total(value, value * (first - both) * (second - both) / both**2, first + second - both)


def _chapman(first: float, second: float, both: float) -> Total:
    value = (first + 1) * (second + 1) / (both + 1)
    variance = value * (first - both) * (second - both) / ((both + 1) * (both + 2))
    return Total(value - 1, variance, first + second - both)


FORMULAS: dict[str, Callable[[float, float, float], Total]] = {
    "petersen": _petersen,
    "chapman": _chapman,
}


def _pair(
    method: str, table: PatternCounts, which: tuple[int, int], both: float, level: float
) -> MethodResult:
    lists, observed = tuple(table.lists[k] for k in which), table.observed
    first, second = (float(table.sizes[k]) for k in which)
    counts: dict[str, Detail] = {"sizes": (int(first), int(second)), "overlap": int(both)}
    if both == 0:
        return no_estimate(method, lists, observed, notice("pair_apart", "serious", lists=lists))
    if both == second:
        reason = notice("pair_nested", "serious", outer=lists[0], inner=lists[1])
        return no_estimate(method, lists, observed, reason)
    result = FORMULAS[method](first, second, both)
    details: dict[str, Detail] = {**counts, "raw_estimate": result.value}
    if result.value < observed:
        reason = notice("pair_below_observed", "serious", lists=lists, observed=observed)
        return no_estimate(method, lists, observed, reason, **details)
    low, high = result.log(level)
    warnings = list(imprecision(result.value, result.se, observed))
    if severity := thin_severity(both):
        warnings.insert(0, notice("pair_thin", severity, lists=lists, count=both))
    return MethodResult(
        method,
        lists,
        observed,
        result.value,
        (max(low, float(observed)), high),
        result.se,
        warnings=tuple(warnings),
        details=details,
    )


def _overlaps(table: PatternCounts) -> Iterator[tuple[tuple[int, int], float]]:
    for first in range(len(table.lists)):
        on = table.member[:, first]
        count, member = table.count[on], table.member[on]
        for second in range(first + 1, len(table.lists)):
            yield (first, second), float(count[member[:, second]].sum())


def every_pair(
    method: str, table: PatternCounts, subset: Sequence[str] = (), level: float = 0.95
) -> MethodResult:
    """The formula on every pair of lists, led by the subset's two largest lists that overlap.

    Each list counts in full, whatever other lists its people are on. The interval is the log
    interval around the people on either list, its lower end raised to N.
    """
    overlaps = dict(_overlaps(table))
    results = {pair: _pair(method, table, pair, both, level) for pair, both in overlaps.items()}

    def rank(pair: tuple[int, int]) -> tuple[bool, bool, float]:
        inside = all(table.lists[k] in subset for k in pair)
        return inside, overlaps[pair] > 0, table.sizes[list(pair)].sum()

    return replace(results[max(results, key=rank)], pairs=tuple(results.values()))
