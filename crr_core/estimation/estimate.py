"""An estimate together with the evidence on how far to trust it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from crr_core.estimation.benchmark import Benchmark
from crr_core.estimation.diagnostics import Diagnostics
from crr_core.estimation.evidence import Evidence
from crr_core.estimation.point import Point
from crr_core.estimation.verdict import Verdict
from crr_core.notebook import Row
from crr_core.notices import Notice


@dataclass(frozen=True, repr=False)
class Estimate(Point):
    """A :class:`Point` with its diagnostics.

    Attributes:
        efficiency_bound: The smallest variance of 1/ψ a record that any estimator can have.
        warnings: Notices from reading the data, the diagnostics and the checks on the assumption.
        evidence: Those checks; None while they are pending.
        benchmark: The range of totals that the method's track record on real lists allows.
    """

    efficiency_bound: float
    diagnostics: Diagnostics
    warnings: tuple[Notice, ...]
    verdict: Verdict
    evidence: Evidence | None = None
    benchmark: Benchmark = field(default_factory=Benchmark)

    def _rows(self) -> Iterable[Row]:
        extra: Row = {"grade": self.verdict.grade, "assumption": self.verdict.assumption}
        extra["benchmark_low"], extra["benchmark_high"] = self.benchmark.range
        return [row | extra for row in super()._rows()]

    def _line(self) -> str:
        pending = ", assumption unchecked" * (self.evidence is None)
        return f"{super()._line()}, {self.verdict.grade}{pending}"

    def _notices(self) -> Iterable[Notice]:
        said = [self.verdict.caveat(), self.benchmark.claim(self.observed)]
        return (*(Notice("", text, "note") for text in said if text), *self.warnings)
