"""An estimate together with the evidence on how far to trust it."""

from dataclasses import dataclass

from crr_core.estimation.diagnostics import Diagnostics
from crr_core.estimation.point import Point
from crr_core.estimation.verdict import Verdict
from crr_core.notices import Notice


@dataclass(frozen=True)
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
