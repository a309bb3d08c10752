"""Random folds for counted people, drawn as if every person had a record of their own."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crr_core.arrays import Ints
from crr_core.learners.task import Sample, Task

DIRECT = 10_000


def draw(count: Ints, size: int, rng: np.random.Generator) -> Ints:
    """How many of ``size`` people, picked without replacement, come from each cell.

    NumPy's own multivariate hypergeometric stops at a billion. Here a large draw tosses a coin for
    everybody and then mends the surplus or shortfall. No step favours any person, so every set of
    ``size`` people is equally likely.
    """
    total = int(count.sum())
    if size <= DIRECT:
        picked = np.sort(rng.choice(total, size, replace=False, shuffle=False))
        cell = np.searchsorted(np.cumsum(count), picked, side="right")
        return np.bincount(cell, minlength=len(count)).astype(np.int64)
    taken = rng.binomial(count, size / total)
    surplus = int(taken.sum()) - size
    if surplus > 0:
        return taken - draw(taken, surplus, rng)
    return taken + draw(count - taken, -surplus, rng)


def deal(people: Sample, folds: int, rng: np.random.Generator) -> list[Ints]:
    """Each fold's count in every cell. Classes, and folds, are as even as whole people allow."""
    dealt = [np.zeros(len(people.count), dtype=np.int64) for _ in range(folds)]
    first = 0
    for label in np.unique(people.label):
        cells = np.flatnonzero(people.label == label)
        left = people.count[cells]
        each, extra = divmod(int(left.sum()), folds)
        for turn in range(folds):
            taken = draw(left, each + (turn < extra), rng) if turn < folds - 1 else left
            dealt[(first + turn) % folds][cells] = taken
            left = left - taken
        first += extra
    return dealt


def fold_tasks(whole: Task, folds: int, rng: np.random.Generator) -> Iterator[tuple[Sample, Task]]:
    """Each fold's people, and the task of predicting them from everybody else."""
    people = whole.train
    for count in deal(people, folds, rng):
        test, train = people.with_counts(count), people.with_counts(people.count - count)
        wanted = test.row[np.diff(test.row, prepend=-1) > 0]
        yield test, replace(whole, train=train, wanted=wanted, seed=int(rng.integers(2**31)))
