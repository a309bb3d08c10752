"""Combining repeated cross-fits (Chernozhukov et al., 2018, section 3.4)."""

from collections.abc import Sequence

import numpy as np

from crr_core.arrays import Ints
from crr_core.estimation.influence import Total


def middle(values: Sequence[float]) -> Ints:
    """The one or two repeats whose mean is the median.

    Parts of a total are read off these same repeats, so that they add up to it exactly.
    """
    order = np.argsort(values, kind="stable")
    return order[(len(order) - 1) // 2 : len(order) // 2 + 1]


def combine(totals: Sequence[Total], chosen: Ints | None = None) -> Total:
    """The median of the repeats, with their spread around it added to the variance.

    A repeat that is not finite makes the result so: the median must not hide it.
    """
    values = np.array([each.value for each in totals])
    with np.errstate(all="ignore"):
        if not np.isfinite(values).all():
            return Total(float(values.sum()), float("nan"))
        centre = values[middle(values.tolist()) if chosen is None else chosen].mean()
        variances = np.array([each.variance for each in totals]) + (values - centre) ** 2
        return Total(float(centre), float(np.median(variances)))
