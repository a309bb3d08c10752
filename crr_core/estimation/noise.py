"""The bias that noise in the learnt probabilities leaves in the one-step estimate.

With errors e in log q, the expected shortfall of φ is, to second order, r·((Σ s·e)² − Σ s·e²)/2.
For two lists that is r times the product of the errors in the two lists' log odds. It grows with
the number of things learnt, such as the levels of a category, and the usual variance omits it.
"""

from collections.abc import Sequence

import numpy as np

from crr_core.arrays import Floats
from crr_core.learners.split import Split


def noise_bias(splits: Sequence[Split], signs: Floats, epsilon: float, folds: int) -> Floats:
    """The expected shortfall at each covariate row, as a share of r. It needs two repeats or more.

    This is a jackknife. Two fits share most of their training data, so the spread between the
    repeats' predictions for one row is only 1/``folds`` of the predictions' sampling variance.
    Imputations serve as repeats.
    """
    size = max(int(split.row.max()) for split in splits) + 1
    people, squared, second = np.zeros((3, size))
    sums = np.zeros((len(signs), size))
    with np.errstate(all="ignore"):
        for split in splits:
            row, weight = split.row, split.weight.astype(float)
            logs = np.log(np.maximum(split.q, epsilon, dtype=float)).T
            people += np.bincount(row, weight, size)
            squared += np.bincount(row, weight**2, size)
            second += np.bincount(row, weight * _remainder(logs, signs), size)
            for total, values in zip(sums, logs, strict=True):
                total += np.bincount(row, weight * values, size)
        spread = second / people - _remainder(sums / people, signs)
        bias = folds * spread / (1 - squared / people**2)
    # A row that one entry alone has shows no spread.
    return np.where(np.isfinite(bias) & (squared < people**2), bias, 0)


def _remainder(logs: Floats, signs: Floats) -> Floats:
    whole = np.einsum("j,ji->i", signs, logs)
    return np.asarray((whole**2 - np.einsum("j,ji,ji->i", signs, logs, logs)) / 2)
