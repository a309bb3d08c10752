"""Bounds on the total when the highest-order interaction is at most δ in size (Proposition 2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from crr_core.arrays import Interval
from crr_core.estimation.influence import Scores, Total, weighted_sum
from crr_core.estimation.intervals import (
    NO_INTERVAL,
    imbens_manski_interval,
    log_interval,
    wald_interval,
)
from crr_core.estimation.point import failure_of
from crr_core.estimation.repeats import combine
from crr_core.notices import Notice, notice


@dataclass(frozen=True)
class Bounds:
    """The range of totals that an interaction of up to ±δ allows.

    Attributes:
        lower, upper: One-step estimates of the bounds; NaN when they failed.
        ci_wald, ci_log: Outer intervals, from the lower bound's low end to the upper's high end.
        ci_imbens_manski: On the Wald scale; it covers the total, not both bounds.
        gamma_floor: The floor on γ, the chance of being on any list.
        capped_share: The share of records whose 1/γ is capped in the upper bound.
    """

    observed: int
    lower: float
    upper: float
    se_lower: float
    se_upper: float
    ci_wald: Interval
    ci_log: Interval
    ci_imbens_manski: Interval
    raw_lower: float
    raw_upper: float
    failure: Notice | None
    delta: float
    epsilon: float
    gamma_floor: float
    level: float
    capped_share: float
    warnings: tuple[Notice, ...]

    @property
    def failed(self) -> bool:
        """Whether the bounds fell below N, crossed or are not finite."""
        return self.failure is not None

    @property
    def odds_ratio(self) -> float:
        """e^δ: for two lists, the largest odds ratio allowed between them."""
        return math.exp(self.delta)


def bounds_failure(lower: Total, upper: Total, observed: int) -> Notice | None:
    """The reason why a computed pair of bounds is no result."""
    if failure_of(lower.value, lower.se, observed) or failure_of(upper.value, upper.se, observed):
        return notice("bounds_failed", "serious")
    return notice("bounds_crossed", "serious") if lower.value > upper.value else None


def outer_intervals(
    lower: Total, upper: Total, observed: int, level: float
) -> tuple[Interval, Interval]:
    """The Wald and the log interval, from the lower bound's low end to the upper's high end."""
    wald, log = (
        (
            interval(lower.value, lower.se, observed, level)[0],
            interval(upper.value, upper.se, observed, level)[1],
        )
        for interval in (wald_interval, log_interval)
    )
    return wald, log


def bounds(
    scores: Sequence[Scores],
    observed: int,
    delta: float,
    epsilon: float,
    gamma_floor: float,
    level: float,
) -> Bounds:
    """Scale r by e^±δ, cap 1/γ, and total each bound as the estimate is totalled."""
    lower, upper = (combine([s.bound(by, gamma_floor) for s in scores]) for by in (-delta, delta))
    capped = sum(
        weighted_sum(s.weight, s.capped(delta, gamma_floor).astype(float))
        for s in scores
        if not s.escapes_cap(delta, gamma_floor)
    )
    capped_share = capped / len(scores) / observed
    failure = bounds_failure(lower, upper, observed)
    warnings = [failure] if failure else []
    if capped_share > 0:
        warnings.append(notice("cap_binds", "caution", share=capped_share, cap=1 / gamma_floor))
    wald, log = outer_intervals(lower, upper, observed, level)
    manski = imbens_manski_interval(
        (lower.value, upper.value), (lower.se, upper.se), observed, level
    )
    return Bounds(
        observed=observed,
        lower=math.nan if failure else lower.value,
        upper=math.nan if failure else upper.value,
        se_lower=math.nan if failure else lower.se,
        se_upper=math.nan if failure else upper.se,
        ci_wald=NO_INTERVAL if failure else wald,
        ci_log=NO_INTERVAL if failure else log,
        ci_imbens_manski=NO_INTERVAL if failure else manski,
        raw_lower=lower.value,
        raw_upper=upper.value,
        failure=failure,
        delta=delta,
        epsilon=epsilon,
        gamma_floor=gamma_floor,
        level=level,
        capped_share=capped_share,
        warnings=tuple(warnings),
    )
