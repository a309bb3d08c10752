"""How often the checks call the assumption contradicted, in worlds where the truth is known."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from statistics import fmean

import numpy as np

from benchmarks.coverage.parts import category, effect, normals
from benchmarks.coverage.world import Covariates, Terms, World
from benchmarks.manual import markdown, write_tables
from crr_core import CaptureData, fit
from crr_core.parallel import run_all

UNRECORDED = "frailty"
"""A covariate of this name drives capture, and is withheld from the learner."""


def _people(rng: np.random.Generator, n: int) -> Covariates:
    return {**normals(rng, n, 2), "region": category(rng, n, 5, 0.5)}


def _apart(lists: str, **more: float) -> Callable[[Covariates], Terms]:
    """Lists that are independent given the covariates, but for the terms in ``more``."""

    def terms(x: Covariates) -> Terms:
        shared = 0.5 * x["x1"] + 0.3 * effect(x["region"], 61) + x.get(UNRECORDED, 0)
        slopes = (0.3, -0.2, 0.0, 0.2, -0.3)
        own = {n: -0.4 - 0.35 * k + shared + slopes[k] * x["x2"] for k, n in enumerate(lists)}
        return own | more

    return terms


def _frail(spread: float) -> Callable[[np.random.Generator, int], Covariates]:
    return lambda rng, n: {**_people(rng, n), UNRECORDED: spread * rng.normal(size=n)}


_THREE = World("three", "Independent, three lists", 4000, 2, _people, _apart("ABC"))
_FLAT = dict(zip("ABCDE", (-0.5, -0.9, -1.2, -1.6, -2.2), strict=True))
WORLDS = (
    World(
        "counts",
        "Independent, five lists, no covariates",
        3000,
        2,
        lambda r, n: {},
        lambda x: _FLAT,
    ),
    _THREE,
    World("small", "Independent, four lists, few people", 800, 2, _people, _apart("ABCD")),
    replace(
        _THREE,
        name="gaps",
        about="Independent, three lists, with gaps",
        recording=lambda x: {"x1": (0.9, 0.6, 0.7)},
    ),
    replace(_THREE, name="sources", about="A and B share sources (δ = 0.5)", delta=0.5),
    replace(
        _THREE,
        name="sources-everywhere",
        about="All three pairs share sources (δ = 0.25)",
        terms=_apart("ABC", AC=0.25, BC=0.25),
        delta=0.25,
    ),
    replace(_THREE, name="mild", about="Hidden heterogeneity, SD 0.5", covariates=_frail(0.5)),
    replace(_THREE, name="strong", about="Hidden heterogeneity, SD 1", covariates=_frail(1.0)),
    replace(
        _THREE,
        name="referrals",
        about="The assumption holds, but C passes its cases to A and B together",
        terms=_apart("ABC", ABC=1.0),
    ),
    replace(
        _THREE,
        name="unseen-only",
        about="A and B share sources (δ = 0.5) only where C is absent",
        terms=_apart("ABC", ABC=-0.5),
        delta=0.5,
    ),
)


def one_draw(job: tuple[int, int]) -> tuple[bool, ...]:
    """Whether any check, a held-out list or a subset contradicts; whether the ranges hold n."""
    world = WORLDS[job[0]]
    draw = world.draw(job[1])
    covariates = [name for name in draw.covariates if name != UNRECORDED]
    data = CaptureData.from_frame(draw.frame, draw.lists, covariates)
    model = fit(data, world.subset_names, seed=job[1])
    evidence, estimate = model.evidence(), model.estimate()
    return (
        evidence.standing == "contradicted",
        any(each.contradicts for each in evidence.held_out),
        any(each.contradicts for each in evidence.rivals),
        *(low <= world.size <= high for low, high in (estimate.ci_log, estimate.benchmark.range)),
    )


def main() -> None:
    """Print one row a world."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.contradiction", description=__doc__)
    parser.add_argument("--draws", type=int, default=100)
    parser.add_argument("--write", action="store_true", help="update the manual's table")
    options, rows = parser.parse_args(), []
    for number, world in enumerate(WORLDS):
        found = run_all(one_draw, [(number, draw) for draw in range(options.draws)])
        shares = (f"{fmean(each):.0%}" for each in zip(*found, strict=True))
        rows.append([world.about, f"{world.size:,}", *shares])
        print(*rows[-1], sep=" | ", flush=True)
    head = ["World", "n", "Contradicted", "By a held-out list", "By a subset"]
    if options.write:
        table = markdown([*head, "95% interval holds", "Benchmark range holds"], rows)
        write_tables("evidence.md", {"contradiction": table})


if __name__ == "__main__":
    main()
