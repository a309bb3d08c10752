"""The one-step and plug-in estimates of the total."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from crr_core.arrays import Interval
from crr_core.estimation.rounding import about
from crr_core.estimation.total import Pooling, Total
from crr_core.notebook import Row, Shown, row_of
from crr_core.notices import Notice


@dataclass(frozen=True, repr=False)
class Point(Shown):
    """The numbers of an estimate at one ε.

    Attributes:
        observed: N, the people documented.
        estimate: The one-step estimate of the total; NaN when it failed.
        raw_estimate: The value as computed, kept even when it is no result.
        failure: Why there is no result, or None.
        plugin: The plug-in estimate. Its interval borrows the one-step's variance of φ.
        repeat_estimates: The one-step value of each repeat, imputation or replicate.
        pooling: What was combined, and how much of the variance that adds.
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
    pooling: Pooling = field(default=Pooling(), kw_only=True)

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

    @staticmethod
    def of(
        total: Total,
        plugin: float,
        repeats: tuple[float, ...],
        epsilon: float,
        level: float,
        pooling: Pooling,
    ) -> "Point":
        """From the pooled one-step total and the pooled plug-in value."""
        value, observed, failure = total.value, total.observed, total.failure
        swap = (plugin * (plugin - observed) - value * (value - observed)) / observed
        plugged = replace(total, value=plugin, variance=total.variance + swap)
        return Point(
            observed=round(observed),
            estimate=math.nan if failure else value,
            se=math.nan if failure else total.se,
            ci_wald=total.wald(level),
            ci_log=total.log(level),
            plugin=plugin,
            plugin_se=plugged.se,
            plugin_ci_wald=plugged.wald(level),
            plugin_ci_log=plugged.log(level),
            raw_estimate=value,
            failure=failure,
            repeat_estimates=repeats,
            epsilon=epsilon,
            level=level,
            pooling=pooling,
        )

    def _rows(self) -> Iterable[Row]:
        return [row_of(self, "epsilon level failed observed plugin estimate se", self.ci_log)]

    def _line(self) -> str:
        total, ends = (about(self.se, self.observed, *v) for v in ([self.estimate], self.ci_log))
        found = "no result" if self.failed else f"{total} ({100 * self.level:g}%: {ends})"
        return f"{found}, {self.observed:,} documented"
