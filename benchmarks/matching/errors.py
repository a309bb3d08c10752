"""The correction for errors of matching, where the errors are known.

python -m benchmarks.matching.errors [draws]
"""

import sys

import numpy as np
import pandas as pd

from benchmarks.matching.scoring import accuracy
from crr_core import CaptureData, Model, fit, match_error
from crr_core.arrays import Bools, Ints

LISTS = ("A", "B", "C")
CHANCES = np.array([0.42, 0.36, 0.27])
CASES = ((0.05, 0.0), (0.2, 0.0), (0.0, 0.1), (0.2, 0.05))


def _spoilt(
    rng: np.random.Generator, truth: Ints, lists: Ints, kind: Bools, missed: float, false: float
) -> Ints:
    """Some records lose their links, and some lone ones are given to a stranger of their kind."""
    alone = rng.random(len(truth)) > np.sqrt(1 - missed)
    person = np.where(alone, truth.max() + 1 + np.arange(len(truth)), truth)
    sizes = np.bincount(person)
    wanted = (sizes * (sizes - 1) / 2).sum() * false / (1 - false)
    pattern = np.bincount(person, 1 << lists).astype(np.int64)
    order = rng.permutation(len(person))
    for lone, other in zip(order[::2].tolist(), order[1::2].tolist(), strict=False):
        own, host = person[lone], person[other]
        if wanted <= 0:
            break
        # A person with several records must not be likelier to be met.
        met = rng.random() * sizes[host] < 1
        if (
            met
            and sizes[own] == 1
            and not pattern[own] & pattern[host]
            and kind[lone] == kind[other]
        ):
            wanted -= sizes[host]
            person[lone], sizes[own], sizes[host] = host, 0, sizes[host] + 1
            pattern[host] |= pattern[own]
    return person


def _model(person: Ints, lists: Ints, kind: Bools, subset: str) -> Model:
    pattern = np.bincount(person, 1 << lists).astype(np.uint64)
    frame = pd.DataFrame(
        {"kind": np.sign(np.bincount(person, kind))} if kind.any() else {},
        index=range(len(pattern)),
    )
    data = CaptureData.from_cells(LISTS, frame, pattern, np.ones(len(pattern), np.int64))
    return fit(data, list(subset), "empirical", repeats=1)


def simulated(
    rng: np.random.Generator,
    size: int,
    subset: str,
    missed: float,
    false: float,
    mixed: bool = False,
) -> dict[str, float]:
    """Errors against true links. If ``mixed``, a covariate halves some people's chances."""
    hard = (rng.random(size) < 0.5) & mixed
    truth, lists = np.nonzero(rng.random((size, 3)) < CHANCES * np.where(hard, 0.5, 1)[:, None])
    person = _spoilt(rng, truth, lists, hard[truth], missed, false)
    precision, recall = accuracy({"": person}, {"": truth})
    true, model = (_model(each, lists, hard[truth], subset) for each in (truth, person))
    right, wrong = (each.pool().point(0.95) for each in (true, model))
    found = match_error(model, 1 - recall, 1 - precision)
    return {
        "uncorrected": wrong.estimate / right.estimate - 1,
        "corrected": found.estimate / right.estimate - 1,
        "covers, uncorrected": wrong.ci_log[0] <= size <= wrong.ci_log[1],
        "covers, corrected": found.ci_log[0] <= size <= found.ci_log[1],
    }


def main(draws: int = 100) -> None:
    """Print the mean of each figure."""
    rng, rows = np.random.default_rng(0), {}
    for subset, mixed in (("AB", False), ("ABC", False), ("AB", True)):
        for case in CASES:
            found = [simulated(rng, 5000, subset, *case, mixed) for _ in range(draws)]
            rows[subset, mixed, *case] = pd.DataFrame(found).mean()
    table = pd.DataFrame(rows).T.rename_axis(["subset", "covariate", "missed", "false"])
    print(table.round(3).to_string())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
