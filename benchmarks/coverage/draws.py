"""Fit and score draws, keeping one line of JSON each so that a run can be resumed."""

import json
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from benchmarks.coverage.development import DEVELOPMENT
from benchmarks.coverage.held_out import DEPENDENT, FEW, HELD_OUT
from benchmarks.coverage.unknown import DEVELOPMENT_GAPS, NOT_AT_RANDOM, WITH_GAPS
from crr_core import Estimate, Model, fit
from crr_core.comparators.tmle import tmle
from crr_core.options import TREATMENTS
from crr_core.parallel import stream

FOLDER = Path(__file__).resolve().parents[1] / "draws"
GROUPS = {
    "held-out": HELD_OUT,
    "dependent": DEPENDENT,
    "few": FEW,
    "development": DEVELOPMENT,
    "unknown": (*WITH_GAPS, *NOT_AT_RANDOM),
    "development-unknown": DEVELOPMENT_GAPS,
}
WORLDS = {world.name: world for group in reversed(GROUPS.values()) for world in group}

Row = dict[str, Any]
Job = tuple[str, str, int]


def _finite(values: Sequence[float] | None) -> list[float] | None:
    return list(values) if values is not None and all(map(math.isfinite, values)) else None


def _interval(model: Model, estimate: Estimate, delta: float) -> list[float] | None:
    """The default interval; where the lists do interact, the one for a δ of that size."""
    return _finite(model.bounds(abs(delta), estimate.epsilon).ci_log if delta else estimate.ci_log)


def scored(job: Job) -> Row:
    """One draw of one world under one learner, or under ``auto`` with one of the treatments."""
    learner, name, number = job
    world = WORLDS[name]
    draw = world.draw(number)
    data, start = draw.data(), time.process_time()
    chosen, unknown = ("auto", learner) if learner in TREATMENTS else (learner, world.unknown)
    model = fit(data, world.subset_names, chosen, seed=number, unknown=unknown)
    seconds = time.process_time() - start
    estimate, oracle = model.estimate(), draw.oracle()
    row: Row = {
        "draw": number,
        "observed": estimate.observed,
        "rarest": estimate.diagnostics.rarest_count,
        "unknown": float(draw.frame.isna().mean().max()),
        "between": estimate.pooling.between_share,
        "seconds": seconds,
        "estimate": None if estimate.failed else estimate.estimate,
        "interval": _interval(model, estimate, world.delta),
        "unbounded": _finite(estimate.ci_log),
        "oracle": _interval(oracle, oracle.estimate(0), world.delta),
        "grade": estimate.verdict.calculation,
        "warnings": [reason.code for reason in estimate.verdict.reasons],
    }
    if learner == "auto" and not world.delta:
        start = time.process_time()
        targeted = tmle(model)
        row["tmle"] = {
            "seconds": seconds + time.process_time() - start,
            "estimate": targeted.estimate if targeted.interval else None,
            "interval": _finite(targeted.interval),
        }
    return row


def _path(learner: str, world: str) -> Path:
    return FOLDER / f"{learner}.{world}.jsonl"


def load(learner: str, world: str) -> list[Row]:
    """The draws finished so far. A line cut short by an interruption is left to be redone."""
    if learner == "tmle":
        return [{**row, **row["tmle"]} for row in load("auto", world) if "tmle" in row]
    path, rows = _path(learner, world), {}
    for line in path.read_text().splitlines() if path.exists() else ():
        try:
            row = json.loads(line)
        except json.JSONDecodeError:
            continue
        rows[row["draw"]] = row
    return list(rows.values())


def run(learner: str, worlds: Sequence[str], draws: int) -> Iterator[tuple[int, int]]:
    """Add the missing draws, a round of all the worlds at a time. Yields (done, to do)."""
    FOLDER.mkdir(exist_ok=True)
    done = {world: {row["draw"] for row in load(learner, world)} for world in worlds}
    jobs = [
        (learner, w, number) for number in range(draws) for w in worlds if number not in done[w]
    ]
    with closing(stream(scored, jobs)) as rows:
        for count, (job, row) in enumerate(zip(jobs, rows, strict=True), 1):
            with _path(learner, job[1]).open("a") as file:
                file.write("\n" + json.dumps(row, allow_nan=False))
            yield count, len(jobs)
