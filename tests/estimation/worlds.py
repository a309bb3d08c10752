"""Data whose right answer is known without the estimator."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import expit

from crr_core import CaptureData, fit
from tests.tables import count_frame

SEVEN = ["CVR", "DP", "CEDAP", "COMISEDH", "CNDDHH", "CICR", "DP_ONG"]
PLACE_AND_PERSON = ["sex", "age", "dept_lon", "dept_lat"]


def strata_data(lists="A B", **tables):
    """strata_data(north="10 5 01 4 11 2", south=...) has the one covariate g."""
    frames = [count_frame(lists, counts).assign(g=name) for name, counts in tables.items()]
    frame = pd.concat(frames, ignore_index=True)
    return CaptureData.from_frame(frame, lists.split(), ["g"], count="count")


def stratified(lists="A B", **tables):
    """The model with each stratum's own observed shares."""
    return fit(strata_data(lists, **tables), lists.split(), "empirical", folds=1)


def petersen(first, second, both, factor=1.0):
    """The two-list total when the odds ratio is ``factor``, and its delta-method variance."""
    unseen = factor * first * second / both
    variance = unseen**2 * (1 / first + 1 / second + 1 / both) + unseen
    return first + second + both + unseen, variance


def with_probabilities(model, *rows):
    """The same people, with one repeat for each given row of probabilities."""
    split = model.splits[0]
    splits = [replace(split, q=np.tile(np.array(q, float), (len(split.q), 1))) for q in rows]
    return replace(model, splits=tuple(splits))


def healthy(size=8000, seed=0):
    """Lists A and B are independent given x and g. The frame keeps those on neither."""
    rng = np.random.default_rng(seed)
    x, north = rng.integers(0, 11, size) / 5 - 1, rng.random(size) < 0.6
    frame = pd.DataFrame({"x": x, "g": np.where(north, "north", "south")})
    frame["A"] = (rng.random(size) < expit(0.6 * x + 0.8 * north - 0.6)) * 1
    frame["B"] = (rng.random(size) < expit(0.5 * x + 0.6 * north - 0.8)) * 1
    return frame


def healthy_data(size=8000, seed=0):
    frame = healthy(size, seed)
    return CaptureData.from_frame(frame[frame.A + frame.B > 0], ["A", "B"], ["x", "g"])


def codes(result):
    return {each.code: each.severity for each in result.warnings}


def all_nan(*values):
    return all(map(math.isnan, values))
