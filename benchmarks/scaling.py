"""Time and memory from a table to an estimate, as the records grow tenfold to a million."""

import argparse
import multiprocessing
import resource
import sys
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from crr_core import LEARNERS, CaptureData, fit

SIZES = (10_000, 100_000, 1_000_000)
COVARIATES = ["x1", "x2", "x3", "x4"]
MOST_GROWTH = 12
MOST_BYTES = 2e9


@dataclass(frozen=True)
class Cost:
    """``allocated`` is the analysis's own peak; ``resident`` is the whole process's."""

    seconds: float
    allocated: int
    resident: int
    error: float


def records(size: int) -> tuple[pd.DataFrame, int]:
    """``size`` documented people, each with a distinct covariate row, and the true total."""
    rng = np.random.default_rng(0)
    x = rng.uniform(-2, 2, (4, 2 * size))
    scores = [0.5 * x[0] + 0.4 * np.sin(2 * x[1]), 0.3 * x[0] + 0.6 * (x[2] > 0), 0.4 * x[3] - 1]
    on = rng.random((3, 2 * size)) < expit(np.array(scores) - 0.8)
    seen = np.flatnonzero(on.any(axis=0))[:size]
    columns = dict(zip([*COVARIATES, *"ABC"], [*x[:, seen], *on[:, seen] * 1], strict=True))
    return pd.DataFrame(columns), int(seen[-1]) + 1


def analyse(frame: pd.DataFrame, learner: str) -> float:
    """Everything that a user waits for once the table is read."""
    data = CaptureData.from_frame(frame, list("ABC"), COVARIATES)
    return fit(data, ["A", "B"], learner).estimate().estimate


def measure(size: int, learner: str) -> Cost:
    """Time one run after a warm-up; then trace a second, since tracing slows it."""
    analyse(records(1000)[0], learner)
    frame, total = records(size)
    start = time.perf_counter()
    estimate = analyse(frame, learner)
    seconds = time.perf_counter() - start
    unit = 1 if sys.platform == "darwin" else 1024
    resident = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    tracemalloc.start()
    analyse(frame, learner)
    return Cost(seconds, tracemalloc.get_traced_memory()[1], resident, estimate / total - 1)


def main() -> None:
    """Measure each size in a fresh process."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scaling", description=__doc__)
    parser.add_argument("--learner", choices=LEARNERS, default="auto")
    learner = parser.parse_args().learner
    head = ["Records", "Seconds", "Growth", "Allocated MB", "Growth", "Process MB", "Error"]
    print("| " + " | ".join(head) + " |\n" + "| --- " * len(head) + "|")
    last, met = None, True
    for size in SIZES:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            cost = pool.submit(measure, size, learner).result()
        growth: list[float] = []
        if last:
            growth = [cost.seconds / last.seconds, cost.allocated / last.allocated]
        slower, larger = [f"{each:.1f}×" for each in growth] or ["", ""]
        met &= max(growth, default=0) <= MOST_GROWTH and cost.resident < MOST_BYTES
        print(
            f"| {size:,} | {cost.seconds:.2f} | {slower} | {cost.allocated / 1e6:,.0f} | {larger} "
            f"| {cost.resident / 1e6:,.0f} | {cost.error:+.2%} |",
            flush=True,
        )
        last = cost
    print(f"\nAt most {MOST_GROWTH}× a step and under 2 GB: {'met' if met else 'missed'}.")


if __name__ == "__main__":
    main()
