"""An estimated number of people, with all that its intervals need."""

import math
from dataclasses import dataclass

from crr_core.arrays import Interval
from crr_core.estimation.intervals import log_interval, usable, wald_interval
from crr_core.notices import Notice, notice


@dataclass(frozen=True)
class Total:
    """An estimate and its variance, and the ``observed`` people that it cannot lie below.

    Attributes:
        between: The share of the variance that the differences between sets of scores add.
        drift: Under Rubin's rules, each version's distance from the mean, scaled so that the inner
            product of two totals' drifts is the covariance that the versions give them.
    """

    value: float
    variance: float
    observed: float
    between: float = 0.0
    drift: tuple[float, ...] = ()

    @property
    def se(self) -> float:
        """The standard error."""
        return math.sqrt(self.variance) if self.variance >= 0 else math.nan

    @property
    def freedom(self) -> float:
        """Rubin's degrees of freedom. Without versions, the normal quantiles apply."""
        return (
            (len(self.drift) - 1) / self.between**2
            if self.drift and self.between > 1e-6
            else math.inf
        )

    @property
    def failure(self) -> Notice | None:
        """The reason why this is no result."""
        if usable(self.value, self.se, self.observed):
            return None
        if self.value < self.observed and math.isfinite(self.value):
            return notice("below_observed", "serious", observed=round(self.observed))
        return notice("not_finite", "serious")

    def wald(self, level: float) -> Interval:
        """The paper's symmetric interval."""
        return wald_interval(self.value, self.se, self.observed, level, self.freedom)

    def log(self, level: float) -> Interval:
        """The default interval, which is skewed as the estimate is."""
        return log_interval(self.value, self.se, self.observed, level, self.freedom)

    def less(self, other: "Total", own: float = 1, theirs: float = 1) -> "Total":
        """``own`` times this, less ``theirs`` times a total of other people.

        Their sampling errors are uncorrelated, but an imputation can move people between them.
        """
        pairs = list(zip(self.drift, other.drift, strict=True))
        drift = tuple(own * one - theirs * two for one, two in pairs)
        shared = 2 * own * theirs * sum(one * two for one, two in pairs)
        variance = own * own * self.variance + theirs * theirs * other.variance - shared
        between = sum(each * each for each in drift) / variance if variance > 0 else 0.0
        return Total(own * self.value - theirs * other.value, variance, -math.inf, between, drift)


@dataclass(frozen=True)
class Pooling:
    """What was combined to give a result.

    Attributes:
        kind: "repeats", "imputations", "replicates", "matchings" or "strata". Where there are
            several kinds, it is the one combined last.
        count: How many of them.
        between_share: The share of the result's variance that their differences add.
        imputed: How many unknown values were drawn in each completed copy of the data.
    """

    kind: str = "repeats"
    count: int = 1
    between_share: float = 0.0
    imputed: int = 0

    @property
    def of_versions(self) -> bool:
        """Whether what was combined are versions of the data, whose differences add variance."""
        return self.kind in ("imputations", "replicates", "matchings")
