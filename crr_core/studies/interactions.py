"""Interactions that can be measured, as a guide to the one that cannot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Interval
from crr_core.data.capture import CaptureData, sum_by
from crr_core.data.profiles import profiles_of
from crr_core.estimation.intervals import z_value
from crr_core.estimation.settings import check_level


@dataclass(frozen=True)
class Interaction:
    """The subset's highest-order interaction among the people on the list ``among``.

    For two lists it is their log odds ratio. It ignores covariates, and the people it describes
    are not those the assumption is about, so it is a guide to δ and no test.
    """

    among: str
    people: int
    value: float
    se: float
    interval: Interval


def measured_interactions(
    data: CaptureData, subset: Sequence[str], level: float = 0.95
) -> tuple[Interaction, ...]:
    """Σ (−1)^(J−|y|) log count(y), for each other list on which all 2^J patterns occur.

    Args:
        data: Its covariates are not used.
        subset: The lists whose interaction is measured.
        level: The confidence level of the intervals.

    Example:
        >>> from crr_core import example, load
        >>> (found,) = measured_interactions(load(example("peru").source).data, ["CVR", "DP"])
        >>> found.among, round(found.value, 2)
        ('ODH', 1.47)
    """
    z, cells = z_value(check_level(level)), profiles_of(data, subset).classes
    code = np.sum([data.on(name).astype(np.int64) << i for i, name in enumerate(subset)], axis=0)
    signs = np.array([(-1) ** (len(subset) - cell.bit_count()) for cell in range(cells)])
    found = []
    for name in (name for name in data.lists if name not in subset):
        among = data.on(name)
        counts = sum_by(code[among], data.count[among], cells)
        if counts.all():
            value, se = float(signs @ np.log(counts)), math.sqrt((1 / counts).sum())
            interval = (value - z * se, value + z * se)
            found.append(Interaction(name, int(counts.sum()), value, se, interval))
    return tuple(sorted(found, key=lambda each: each.se))
