"""Where the records hold too little to back a learnt probability."""

import numpy as np

from crr_core.arrays import Bools, Floats
from crr_core.learners.split import Split

SPARSE_COUNT = 20


def sparse(split: Split, signs: Floats, limit: float) -> Bools:
    """Entries whose r divides by a probability below ``limit`` that few people bear out.

    A profile counts when fewer than ``SPARSE_COUNT`` of its members have so small a probability.
    The learner then extrapolates, and the variance misses it: the people who would carry the
    large influence values are the very ones who were not seen.
    """
    found = np.zeros(len(split.q), dtype=bool)
    for label in np.flatnonzero(signs < 0):
        tiny = split.q[:, label] < limit
        if split.weight[tiny & (split.label == label)].sum() < SPARSE_COUNT:
            found |= tiny
    return found


def in_empty_cell(split: Split) -> Bools:
    """Entries with a probability of exactly zero, as unsmoothed shares give an empty profile."""
    found: Bools = split.q.min(axis=1) == 0
    return found
