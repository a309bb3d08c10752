"""Where the records hold too little to back a learnt probability."""

import numpy as np

from crr_core.arrays import Bools
from crr_core.estimation.influence import Scores

SPARSE_COUNT = 20


def sparse(scores: Scores, default_epsilon: float) -> Bools:
    """Entries whose r divides by a probability below the default ε that few people bear out.

    There are none unless ε is below its default, since the floored shares then cover them.
    A profile counts when fewer than ``SPARSE_COUNT`` of its members have so small a probability.
    The learner then extrapolates, and the variance misses it: the people who would carry the
    large influence values are the very ones who were not seen.
    """
    split, limit = scores.split, default_epsilon if scores.epsilon < default_epsilon else 0.0
    found = np.zeros(len(split.q), dtype=bool)
    for label in np.flatnonzero(scores.signs < 0):
        tiny = split.q[:, label] < limit
        if scores.weight[tiny & (split.label == label)].sum() < SPARSE_COUNT:
            found |= tiny
    return found
