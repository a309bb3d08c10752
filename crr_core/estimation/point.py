"""The one-step and plug-in estimates of the total."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Interval
from crr_core.estimation.influence import Scores, total, weighted_sum
from crr_core.estimation.intervals import log_interval, usable, wald_interval
from crr_core.estimation.repeats import combine
from crr_core.notices import Notice, notice


@dataclass(frozen=True)
class Point:
    """The numbers of an estimate at one ε.

    Attributes:
        observed: N, the people documented.
        estimate: The one-step estimate of the total; NaN when it failed.
        raw_estimate: The value as computed, kept even when it is no result.
        failure: Why there is no result, or None.
        plugin: The plug-in estimate. Its interval borrows the one-step's variance of φ.
        repeat_estimates: The one-step value of each repeat of the cross-fitting.
    """

    observed: int
    estimate: float
    se: float
    ci_wald: Interval
    ci_log: Interval
    plugin: float
    plugin_se: float
    plugin_ci_wald: Interval
    plugin_ci_log: Interval
    raw_estimate: float
    failure: Notice | None
    repeat_estimates: tuple[float, ...]
    epsilon: float
    level: float

    @property
    def failed(self) -> bool:
        """Whether the estimate fell below N or is not finite."""
        return self.failure is not None

    @property
    def unseen(self) -> float:
        """The estimated number of people on no list."""
        return self.estimate - self.observed

    @property
    def inverse_psi(self) -> float:
        """The one-step estimate of 1/ψ: people in all, for each one documented."""
        return self.estimate / self.observed

    @property
    def inverse_psi_plugin(self) -> float:
        """The plug-in estimate of 1/ψ."""
        return self.plugin / self.observed


def failure_of(value: float, se: float, observed: int) -> Notice | None:
    """The reason why a computed total is no result."""
    if usable(value, se, observed):
        return None
    if value < observed and math.isfinite(value):
        return notice("below_observed", "serious", observed=observed)
    return notice("not_finite", "serious")


def point(scores: Sequence[Scores], observed: int, epsilon: float, level: float) -> Point:
    """Σφ and Σ(1 + r), each the median over the repeats."""
    totals = [total(each.weight, each.unseen, each.bias) for each in scores]
    result = combine(totals)
    value, se = result.value, result.se
    plugin = observed + float(
        np.median([weighted_sum(each.weight, each.unseen_per_seen) for each in scores])
    )
    swap = (plugin * (plugin - observed) - value * (value - observed)) / observed
    plugin_se = math.sqrt(result.variance + swap) if result.variance + swap >= 0 else math.nan
    failure = failure_of(value, se, observed)
    return Point(
        observed=observed,
        estimate=math.nan if failure else value,
        se=math.nan if failure else se,
        ci_wald=wald_interval(value, se, observed, level),
        ci_log=log_interval(value, se, observed, level),
        plugin=plugin,
        plugin_se=plugin_se,
        plugin_ci_wald=wald_interval(plugin, plugin_se, observed, level),
        plugin_ci_log=log_interval(plugin, plugin_se, observed, level),
        raw_estimate=value,
        failure=failure,
        repeat_estimates=tuple(each.value for each in totals),
        epsilon=epsilon,
        level=level,
    )
