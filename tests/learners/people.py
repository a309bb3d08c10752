"""Small simulated populations for the learners' tests."""

import numpy as np
import pandas as pd
from scipy.special import expit

from crr_core import CaptureData


def two_lists(size, seed=0, effect=lambda frame: 0.6 * frame.x):
    """Lists A and B, independent given x, z and g. The column q is the true chance of both."""
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "x": rng.uniform(-2, 2, size),
            "z": rng.uniform(-2, 2, size),
            "g": rng.choice(list("abc"), size),
        }
    )
    a, b = expit(effect(frame)), expit(effect(frame) - 0.4)
    frame = frame.assign(
        A=(rng.random(size) < a) * 1, B=(rng.random(size) < b) * 1, q=a * b / (a + b - a * b)
    )
    return frame[frame.A + frame.B > 0].reset_index(drop=True)


def data_of(frame, covariates="x z g", lists="A B", count=None):
    return CaptureData.from_frame(frame, lists.split(), covariates.split(), count=count)


def same(one, other):
    return all(
        np.array_equal(a.q, b.q) and np.array_equal(a.weight, b.weight)
        for a, b in zip(one.splits, other.splits, strict=True)
    )
