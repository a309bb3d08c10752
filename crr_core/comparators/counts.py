"""The methods that need only counts, run on every version and stratum of the data."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from crr_core.arrays import Progress
from crr_core.comparators.chao import chao
from crr_core.comparators.independence import independence
from crr_core.comparators.latent_class import latent_class
from crr_core.comparators.loglinear import pairwise, saturated
from crr_core.comparators.model_average import model_average
from crr_core.comparators.pairs import FORMULAS, every_pair
from crr_core.comparators.parts import Parts
from crr_core.comparators.pooling import combined
from crr_core.comparators.result import MethodResult, no_estimate
from crr_core.comparators.selection import best_model
from crr_core.comparators.table import PatternCounts
from crr_core.learners.threads import serial_blas
from crr_core.notices import notice
from crr_core.parallel import run_all


@dataclass(frozen=True)
class _Job:
    """One method on one table. Jobs on tables with the same ``content`` are equal."""

    method: str
    table: PatternCounts = field(compare=False)
    content: tuple[object, ...]
    subset: tuple[str, ...]
    level: float
    seed: int

    def _result(self, progress: Progress | None) -> MethodResult:
        table = self.table
        if len(table.lists) < 2:
            apart = notice("no_overlap", "serious")
            return no_estimate(self.method, table.lists, table.observed, apart)
        return ON_COUNTS[self.method](self, progress)

    def run(self, progress: Progress | None = None) -> MethodResult:
        try:
            with serial_blas():
                result = self._result(progress)
        except (ArithmeticError, np.linalg.LinAlgError) as error:
            about = self.method, self.subset or self.table.lists, self.table.observed
            return no_estimate(*about, notice("method_failed", "serious"), error=str(error))
        # The pairs and the saturated model each name their own thin overlap.
        judged = result.estimate is None or self.method in (*FORMULAS, "saturated")
        return result if judged else replace(result, warnings=(*self.table.thin, *result.warnings))


def _pairs(job: _Job, _: Progress | None) -> MethodResult:
    return every_pair(job.method, job.table, job.subset, job.level)


def _search(job: _Job, progress: Progress | None) -> MethodResult:
    return best_model(job.method, job.table, job.level, progress, job.seed)


ON_COUNTS: dict[str, Callable[[_Job, Progress | None], MethodResult]] = {
    "petersen": _pairs,
    "chapman": _pairs,
    "independence": lambda job, _: independence(job.table, job.level),
    "pairwise": lambda job, _: pairwise(job.table, job.level),
    "saturated": lambda job, _: saturated(job.table, job.level),
    "loglinear-bic": _search,
    "loglinear-aic": _search,
    "latent-class": lambda job, progress: latent_class(job.table, job.level, job.seed, progress),
    "model-average": lambda job, _: model_average(job.table, job.level),
    "chao": lambda job, _: chao(job.table, job.level),
}
"""The table of methods. A new one is a line here, its name in ``METHODS``, and its own file."""


def from_counts(
    method: str, parts: Parts, level: float, seed: int, progress: Progress
) -> MethodResult:
    """Each distinct table is computed once. One runs here; several go to the batch runner."""
    jobs = [
        [
            _Job(method, t, (t.lists, t.pattern.tobytes(), t.count.tobytes()), subset, level, seed)
            for t, subset in zip(version, parts.subsets, strict=True)
        ]
        for version in parts.tables
    ]
    distinct = list(dict.fromkeys(job for version in jobs for job in version))
    if len(distinct) == 1:
        found = [distinct[0].run(progress)]
    else:
        found = run_all(_Job.run, distinct, progress, threads=True)
    results = dict(zip(distinct, found, strict=True))
    return combined(parts, [[results[job] for job in version] for version in jobs], level)
