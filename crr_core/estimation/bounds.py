"""Bounds on the total when the highest-order interaction is at most δ in size (Proposition 2)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from crr_core.arrays import Interval
from crr_core.estimation.intervals import NO_INTERVAL, imbens_manski_interval
from crr_core.estimation.rounding import about
from crr_core.estimation.total import Pooling, Total
from crr_core.notebook import Row, Shown, row_of
from crr_core.notices import Notice, notice


def bounds_failure(lower: Total, upper: Total) -> Notice | None:
    """The reason why a computed pair of bounds is no result."""
    if lower.failure or upper.failure:
        return notice("bounds_failed", "serious")
    return notice("bounds_crossed", "serious") if lower.value > upper.value else None


def outer_intervals(lower: Total, upper: Total, level: float) -> tuple[Interval, Interval]:
    """The Wald and the log interval, from the lower bound's low end to the upper's high end."""
    wald = lower.wald(level)[0], upper.wald(level)[1]
    return wald, (lower.log(level)[0], upper.log(level)[1])


@dataclass(frozen=True, repr=False)
class Bounds(Shown):
    """The range of totals that an interaction of up to ±δ allows.

    Attributes:
        lower, upper: One-step estimates of the bounds; NaN when they failed.
        ci_wald, ci_log: Outer intervals, from the lower bound's low end to the upper's high end.
        ci_imbens_manski: On the Wald scale; it covers the total, not both bounds.
        gamma_floor: The floor on γ, the chance of being on any list.
        capped_share: The share of records whose 1/γ is capped in the upper bound.
        pooling: What was combined, and how much of the upper bound's variance that adds.
        direction: "higher" or "lower" if δ was allowed on that side of the estimate only.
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
    pooling: Pooling = field(default=Pooling(), kw_only=True)
    direction: str = field(default="both", kw_only=True)

    @property
    def failed(self) -> bool:
        """Whether the bounds fell below N, crossed or are not finite."""
        return self.failure is not None

    @property
    def odds_ratio(self) -> float:
        """e^δ: for two lists, the largest odds ratio allowed between them."""
        return math.exp(self.delta)

    @staticmethod
    def of(
        lower: Total,
        upper: Total,
        capped: float,
        epsilon: float,
        delta: float,
        gamma_floor: float,
        level: float,
        pooling: Pooling,
    ) -> "Bounds":
        """From the two pooled totals, and the number of people capped in the upper one."""
        failure, share = bounds_failure(lower, upper), capped / lower.observed
        warnings = [failure] if failure else []
        if share > 0:
            warnings.append(notice("cap_binds", "caution", share=share, cap=1 / gamma_floor))
        wald, log = outer_intervals(lower, upper, level)
        ends, errors = (lower.value, upper.value), (lower.se, upper.se)
        freedom = min(lower.freedom, upper.freedom)
        manski = imbens_manski_interval(ends, errors, lower.observed, level, freedom)
        return Bounds(
            observed=round(lower.observed),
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
            capped_share=share,
            warnings=tuple(warnings),
            pooling=pooling,
        )

    def _rows(self) -> Iterable[Row]:
        return [row_of(self, "epsilon delta level failed observed lower upper", self.ci_log)]

    def _line(self) -> str:
        pairs = (self.lower, self.upper), self.ci_log
        ends, outer = (about(self.se_lower, self.observed, *pair) for pair in pairs)
        found = "no result" if self.failed else f"{ends} ({100 * self.level:g}%: {outer})"
        return f"{found} at δ = {self.delta:g}"
