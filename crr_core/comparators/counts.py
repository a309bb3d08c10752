"""The methods that need only counts, run on every version and stratum of the data."""

from dataclasses import dataclass, field, replace

import numpy as np

from crr_core.arrays import Progress
from crr_core.comparators.independence import independence
from crr_core.comparators.latent_class import latent_class
from crr_core.comparators.loglinear import pairwise, saturated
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
        method, table, level = self.method, self.table, self.level
        if len(table.lists) < 2:
            return no_estimate(method, table.lists, table.observed, notice("no_overlap", "serious"))
        if method in FORMULAS:
            return every_pair(method, table, self.subset, level)
        if method == "latent-class":
            return latent_class(table, level, self.seed, progress)
        if method in ("loglinear-bic", "loglinear-aic"):
            return best_model(method, table, level, progress)
        fixed = {"independence": independence, "pairwise": pairwise, "saturated": saturated}
        return fixed[method](table, level)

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
