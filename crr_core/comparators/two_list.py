"""Das, Kennedy and Jewell's doubly robust estimator for two lists, independent given covariates."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crr_core.comparators.result import Detail, MethodResult, no_estimate
from crr_core.data.capture import CaptureData
from crr_core.errors import InputError
from crr_core.estimation.verdict import thin_profile
from crr_core.model import Model
from crr_core.notices import notice

SIDES = ("first", "second")
Fitter = Callable[[CaptureData, Sequence[str], Any], Model]

# Unless told otherwise, the method runs with the settings at which it is checked against drpop.
LEARNER = "forest"
FLOOR = 0.01


def sides_of(data: CaptureData, names: Sequence[str]) -> tuple[str, ...]:
    """The first list, then those merged into the second: all the others unless some are named."""
    if isinstance(names, str) or not names or len(set(names)) != len(names):
        raise InputError(
            f"The lists for the two-list method are {names!r}. Name the first list and, if the "
            "second is not to be all the others, the different lists that make it up."
        )
    data.mask(names)
    return (names[0], *(names[1:] or (name for name in data.lists if name != names[0])))


def _merged(data: CaptureData, lists: tuple[str, ...]) -> CaptureData:
    """The two sides, and a third list for the people on neither."""
    pattern = data.on(lists[0]) + 2 * data.on(*lists[1:])
    pattern = np.where(pattern == 0, 4, pattern).astype(np.uint64)
    frame = data.rows[list(data.covariates)].iloc[data.row]
    return CaptureData.from_cells((*SIDES, "neither"), frame, pattern, data.count, data.notices)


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
    observed, merged = data.observed, _merged(data, lists)
    first, second = lists[0], " / ".join(lists[1:])
    counts = {
        name: merged.pattern_counts.get(pattern, 0)
        for pattern, name in enumerate((first, second, f"{first} + ({second})"), 1)
    }
    if not all(counts.values()):
        reason = notice("sides_not_identified", "serious", first=first)
        return no_estimate("two-list", lists, observed, reason)

    if epsilon is None:
        epsilon = min(FLOOR, float(f"{min(counts.values()) / observed / 2:.1g}"))
    model = fitter(merged, SIDES, LEARNER if learner == "auto" else learner)
    start = model.estimate(epsilon, level)
    details: dict[str, Detail] = {"epsilon": start.epsilon, "learner": model.learner}
    neither = len(model.profiles.members)
    pool = model.pool(start.epsilon)
    result = pool.mapped(lambda s: replace(s, unseen=s.unseen - (s.split.label == neither))).total()
    if failure := start.failure or result.failure:
        if not start.failed:
            failure = notice(
                "pair_below_observed", "serious", lists=(first, second), observed=observed
            )
        details["raw_estimate"] = result.value
        return no_estimate("two-list", lists, observed, failure, **details)
    rarest = min(counts, key=lambda name: counts[name])
    warnings = [each for each in start.warnings if each.code != "thin_profile"]
    return MethodResult(
        "two-list",
        lists,
        observed,
        result.value,
        result.log(level),
        result.se,
        warnings=(*warnings, *thin_profile(rarest, counts[rarest])),
        details=details,
    )
