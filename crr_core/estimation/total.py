"""An estimated number of people, with all that its intervals need."""

import math
from dataclasses import dataclass

from crr_core.arrays import Interval
from crr_core.estimation.intervals import log_interval, usable, wald_interval
from crr_core.notices import Notice, notice


@dataclass(frozen=True)
class Total:
    """An estimate and its variance, and the ``observed`` people that it cannot lie below."""

    value: float
    variance: float
    observed: float

    @property
    def se(self) -> float:
        """The standard error."""
        return math.sqrt(self.variance) if self.variance >= 0 else math.nan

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
        return wald_interval(self.value, self.se, self.observed, level)

    def log(self, level: float) -> Interval:
        """The default interval, which is skewed as the estimate is."""
        return log_interval(self.value, self.se, self.observed, level)
