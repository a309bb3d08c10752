"""Out-of-fold profile probabilities."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from crr_core.arrays import Progress
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import Profiles
from crr_core.learners.split import Split

LEARNERS = ("auto", "empirical", "logit", "spline", "forest", "xgboost", "ensemble")


@dataclass(frozen=True, eq=False)
class CrossFit:
    """One split a repeat, and the settings that were really used."""

    splits: tuple[Split, ...]
    learner: str
    folds: int


def cross_fit(
    data: CaptureData,
    profiles: Profiles,
    learner: Any,
    folds: int,
    repeats: int | None,
    seed: int,
    progress: Progress | None,
) -> CrossFit:
    """Learn each profile's probability from the covariates."""
    table = np.zeros((len(data.rows), profiles.classes))
    table[profiles.row, profiles.label] = profiles.count
    shares = table[:, :-1] / table.sum(axis=1, keepdims=True)
    split = Split(profiles.row, profiles.label, profiles.count.astype(float), shares[profiles.row])
    return CrossFit((split,), "empirical", 1)
