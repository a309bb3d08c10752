"""Das, Kennedy and Jewell's doubly robust estimator for two lists, independent given covariates."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from crr_core.comparators.one_step import of_model
from crr_core.comparators.result import Detail, MethodResult, no_estimate
from crr_core.data.capture import CaptureData
from crr_core.errors import InputError, NotIdentifiedError
from crr_core.estimation.verdict import thin_profile
from crr_core.messages import phrase
from crr_core.model import Model
from crr_core.notices import Notice, notice

SIDES = ("first", "second")
Fitter = Callable[[CaptureData, Sequence[str], Any], Model]

# Unless told otherwise, the method runs with the settings at which it is checked against drpop.
LEARNER = "forest"
FLOOR = 0.01


def default_first(data: CaptureData, subset: Sequence[str] | None) -> str:
    """The subset's first list, or else the largest."""
    return subset[0] if subset else min(data.lists, key=lambda name: (-data.list_sizes[name], name))


def sides_of(data: CaptureData, names: Sequence[str]) -> tuple[str, ...]:
    """The first list, then those merged into the second: all the others unless some are named."""
    if isinstance(names, str) or not names or len(set(names)) != len(names):
        raise InputError(
            phrase(
                "The lists for the two-list method are {names}. Name the first list and, if the "
                "second is not to be all the others, the different lists that make it up.",
                names=repr(names),
            )
        )
    data.mask(names)
    return (names[0], *(names[1:] or (name for name in data.lists if name != names[0])))


def _merged(data: CaptureData, lists: tuple[str, ...]) -> CaptureData:
    """The two sides, and a third list for the people on neither."""
    pattern = data.on(lists[0]) + 2 * data.on(*lists[1:])
    pattern = np.where(pattern == 0, 4, pattern).astype(np.uint64)
    frame = data.rows[list(data.covariates)].iloc[data.row]
    return CaptureData.from_cells((*SIDES, "neither"), frame, pattern, data.count, data.notices)


def _renamed(warning: Notice, names: dict[str, str]) -> Notice:
    """With the user's list names, where it names the sides."""
    values = dict(warning.values)
    if warning.code == "no_donors" and isinstance(lists := values["lists"], tuple):
        values["lists"] = tuple(names.get(name, name) for name in lists)
    elif isinstance(profile := values.get("profile"), str):
        values["profile"] = " + ".join(names.get(name, name) for name in profile.split(" + "))
    else:
        return warning
    return notice(warning.code, warning.severity, **values)


def two_list(
    data: CaptureData,
    lists: tuple[str, ...],
    fitter: Fitter,
    learner: Any = "auto",
    epsilon: float | None = None,
    level: float = 0.95,
) -> MethodResult:
    """Σφ with φ = (Y₁/q₁ + Y₂/q₂ − Y₁Y₂/q₁₂)/γ and γ = q₁₂/(q₁q₂), for ``lists[0]`` and the rest.

    Written in the probabilities of first only, second only and both, this φ is our own for two
    lists, except that it is 0 and not 1 for someone on neither: such people are among those that
    the pair's estimate already counts as missed. ε floors those three probabilities.
    """
    merged = data.mapped(lambda each: _merged(each, lists))
    sizes = [(each.observed, each.pattern_counts) for each in merged.versions]
    observed = round(fmean(size for size, _ in sizes))
    first, second = lists[0], " / ".join(lists[1:])
    counts = {
        name: min(patterns.get(pattern, 0) for _, patterns in sizes)
        for pattern, name in enumerate((first, second, f"{first} + ({second})"), 1)
    }
    apart = notice("sides_not_identified", "serious", first=first)
    if not all(counts.values()):
        return no_estimate("two-list", lists, observed, apart)
    try:
        model = fitter(merged, SIDES, LEARNER if learner == "auto" else learner)
    except NotIdentifiedError as error:
        return no_estimate("two-list", lists, observed, apart, error=str(error))

    if epsilon is None:
        epsilon = min(FLOOR, float(f"{min(counts.values()) / observed / 2:.1g}"))
        epsilon = min(epsilon, model.default_epsilon) if model.strata else epsilon
    start = model.estimate(epsilon, level)
    details: dict[str, Detail] = {"epsilon": start.epsilon, "learner": model.learner}
    neither = len(model.profiles.members)
    pool = model.pool(start.epsilon)
    pool = pool.mapped(lambda s: replace(s, unseen=s.unseen - (s.split.label == neither)))
    result = pool.total()
    if failure := start.failure or result.failure:
        if not start.failed:
            failure = notice(
                "pair_below_observed", "serious", lists=(first, second), observed=observed
            )
        details["raw_estimate"] = result.value
        refused = no_estimate("two-list", lists, observed, failure, **details)
        return of_model(refused, model, pool.pooling(result))
    rarest = min(counts, key=lambda name: counts[name])
    names = dict(zip(SIDES, (first, f"({second})" if lists[2:] else second), strict=True))
    warnings = [
        _renamed(each, names)
        for each in start.warnings
        if each.code not in ("thin_profile", "strata_failed")
    ]
    if model.strata:
        warnings += (each for each in model.strata.warnings(pool) if each.code == "strata_failed")
    found = MethodResult(
        "two-list",
        lists,
        observed,
        result.value,
        result.log(level),
        result.se,
        warnings=(*warnings, *thin_profile(rarest, counts[rarest])),
        details=details,
    )
    return of_model(found, model, pool.pooling(result))
