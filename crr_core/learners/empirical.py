"""Observed shares within each distinct covariate row."""

import numpy as np

from crr_core.arrays import Floats, Ints
from crr_core.learners.task import Sample, Task


def table(people: Sample, wanted: Ints, classes: int) -> Floats:
    """People of each class at the ``wanted`` rows, which are sorted."""
    place = np.minimum(np.searchsorted(wanted, people.row), len(wanted) - 1)
    found = wanted[place] == people.row
    counts = np.zeros((len(wanted), classes))
    counts[place[found], people.label[found]] = people.count[found]
    return counts


def exact_shares(task: Task) -> Floats:
    """The classical stratified estimate's shares, with no smoothing."""
    counts = table(task.train, task.wanted, task.classes)
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))


def smoothed_shares(task: Task) -> Floats:
    """Each row borrows people at the overall shares: enough to add one to the rarest class.

    The estimate divides by these shares, and 1/(count + 1) is nearly unbiased for 1/E[count].
    """
    shares = task.train.shares(task.classes)
    counts = table(task.train, task.wanted, task.classes) + shares / shares.min()
    return np.asarray(counts / counts.sum(axis=1, keepdims=True))
