"""An estimate together with the evidence on how far to trust it."""

from collections.abc import Iterable
from dataclasses import dataclass

from crr_core.estimation.diagnostics import Diagnostics
from crr_core.estimation.point import Point
from crr_core.estimation.verdict import Verdict
from crr_core.notebook import Row
from crr_core.notices import Notice


@dataclass(frozen=True, repr=False)
class Estimate(Point):
    """A :class:`Point` with its diagnostics.

    Attributes:
        efficiency_bound: The smallest variance of 1/ψ a record that any estimator can have.
        warnings: Notices from reading the data, then from the diagnostics.
    """

    efficiency_bound: float
    diagnostics: Diagnostics
    warnings: tuple[Notice, ...]
    verdict: Verdict

    def _rows(self) -> Iterable[Row]:
        return [row | {"grade": self.verdict.grade} for row in super()._rows()]

    def _line(self) -> str:
        return f"{super()._line()}, {self.verdict.grade}"
