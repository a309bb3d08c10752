"""The few numbers of an analysis that are worth keeping. They describe no single person."""

import math
from dataclasses import dataclass, field

from crr_core.arrays import Interval
from crr_core.notices import Notice
from crr_core.studies.findings import Findings

SMALLEST_SAVED_GROUP = 5


@dataclass(frozen=True)
class Summary:
    """A result that outlives its fit. What failed or was not asked for is None.

    Attributes:
        warnings: The reasons for the grade, and the bounds' own warnings.
        groups: Each group's estimate, by name.
        calculation, assumption: The verdict's two parts. A result from format version 1 has
            neither, and its grade is that of the calculation.
        benchmark_range: The range of totals that the track record allows.
    """

    observed: int
    list_sizes: dict[str, int]
    estimate: float | None
    se: float | None
    ci_log: Interval | None
    grade: str
    warnings: tuple[Notice, ...] = ()
    lower: float | None = None
    upper: float | None = None
    bounds_ci_log: Interval | None = None
    groups: dict[str, float | None] = field(default_factory=dict)
    calculation: str | None = None
    assumption: str | None = None
    benchmark_range: Interval | None = None


def _known(value: float) -> float | None:
    return value if math.isfinite(value) else None


def summary(found: Findings) -> Summary:
    """Keep the headline numbers. Compute ``found`` with ``min_size`` to pool small groups."""
    e = found.estimate
    b = found.bounds if found.bounds and not found.bounds.failed and not e.failed else None
    extra = found.bounds.warnings if found.bounds else ()
    return Summary(
        observed=e.observed,
        list_sizes=dict(found.model.data.list_sizes),
        estimate=_known(e.estimate),
        se=_known(e.se),
        ci_log=None if e.failed else e.ci_log,
        grade=e.verdict.grade,
        warnings=(*e.verdict.reasons, *extra),
        lower=b.lower if b else None,
        upper=b.upper if b else None,
        bounds_ci_log=b.ci_log if b else None,
        groups={group.name: _known(group.estimate) for group in found.groups or ()},
        calculation=e.verdict.calculation,
        assumption=e.verdict.assumption,
        benchmark_range=None if e.failed else e.benchmark.range,
    )
