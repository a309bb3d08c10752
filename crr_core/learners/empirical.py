"""Observed shares within cells of the covariates."""

import numpy as np

from crr_core.arrays import Floats, Ints
from crr_core.learners.features import Categorical, Feature
from crr_core.learners.task import Predictor, Sample, Task

CONTINUOUS = 64
"""A number with more values than this is cut into bands before cross-fitting."""
RAREST_A_CELL = 10


def _counts(people: Sample, cell: Ints, classes: int) -> Floats:
    size = (int(cell.max()) + 1) * classes
    counts = np.bincount(cell[people.row] * classes + people.label, people.count, size)
    return counts.astype(float).reshape(-1, classes)


def exact_shares(people: Sample, cell: Ints, classes: int) -> Floats:
    """The classical stratified estimate's shares at every row, with no smoothing."""
    counts = _counts(people, cell, classes)
    return np.asarray(counts / counts.sum(axis=1, keepdims=True).clip(1))[cell]


def cells_of(columns: list[Feature], whole: Task) -> Ints:
    """Each row's cell. Left as it is, a continuous number would put every record in its own.

    The bands are of equal size, and as many as leave about ten of the rarest class in a cell.
    """
    people, everyone = whole.people, whole.train
    cell, continuous = np.zeros(len(people), dtype=np.int64), []

    def divide(cell: Ints, codes: Ints) -> Ints:
        return np.unique(cell * (codes.max() + 1) + codes, return_inverse=True)[1]

    for column in columns:
        if isinstance(column, Categorical):
            cell = divide(cell, column.codes)
            continue
        distinct, codes = np.unique(column.values, return_inverse=True)
        if len(distinct) > CONTINUOUS:
            continuous.append(column.values)
        else:
            cell = divide(cell, codes)
    room = np.bincount(everyone.label, everyone.count).min() / RAREST_A_CELL / (cell.max() + 1)
    for values in continuous:
        bands = int(np.clip(room ** (1 / len(continuous)), 2, CONTINUOUS))
        known = ~np.isnan(values)
        edges = np.quantile(
            values[known], np.arange(1, bands) / bands, weights=people[known], method="inverted_cdf"
        )
        cell = divide(cell, np.where(known, np.searchsorted(edges, values), bands))
    return cell


def empirical(columns: list[Feature], whole: Task) -> Predictor:
    """Each cell borrows people at the overall shares: enough to add one to the rarest class.

    The estimate divides by these shares, and 1/(count + 1) is nearly unbiased for 1/E[count].
    """
    cell = cells_of(columns, whole)

    def predict(task: Task) -> Floats:
        shares = task.train.shares(task.classes)
        counts = _counts(task.train, cell, task.classes)[cell[task.wanted]] + shares / shares.min()
        return np.asarray(counts / counts.sum(axis=1, keepdims=True))

    return predict
