"""How well the learnt probabilities match what happened. None of this depends on ε."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Floats
from crr_core.estimation.grouping import weighted_quantiles
from crr_core.estimation.influence import weighted_sum
from crr_core.learners.split import Split

BINS = 5
SMALLEST = 1e-12


@dataclass(frozen=True)
class ProfileFit:
    """One profile's size, and its calibration in bins of rising predicted probability.

    Attributes:
        people, expected, found: For each bin, its size and its predicted and actual members.
    """

    profile: str
    count: int
    people: tuple[float, ...]
    expected: tuple[float, ...]
    found: tuple[float, ...]


@dataclass(frozen=True)
class Calibration:
    """Out-of-fold log-loss a record, against that of the overall shares."""

    profiles: tuple[ProfileFit, ...]
    log_loss: float
    log_loss_no_covariates: float


def _profile_fit(name: str, q: Floats, weight: Floats, member: Floats) -> ProfileFit:
    edges = np.unique(weighted_quantiles(q, weight, np.arange(1, BINS) / BINS))
    position = np.searchsorted(edges, q)
    sums = np.array([np.bincount(position, weight * each) for each in (1, q, member)])
    people, expected, found = map(tuple, sums[:, sums[0] > 0].tolist())
    return ProfileFit(name, round(sum(found)), people, expected, found)


def calibration(splits: Sequence[Split]) -> Calibration:
    """Compare the probabilities with people's real profiles, given one repeat of each stratum."""
    columns: dict[str, list[Floats]] = {}
    people = loss = plain_loss = 0.0
    for split in splits:
        weight = split.weight.astype(float)
        for label, name in enumerate(split.profiles):
            found = np.array([split.q[:, label], weight, split.label == label])
            columns.setdefault(name, []).append(found)
        every = np.column_stack([split.q, 1 - split.q.sum(axis=1)])
        own = np.maximum(every[np.arange(len(every)), split.label], SMALLEST)
        totals = np.trim_zeros(np.bincount(split.label, weight)).astype(float)
        people += totals.sum()
        loss -= weighted_sum(weight, np.log(own))
        plain_loss -= weighted_sum(totals, np.log(totals / totals.sum()))
    fits = tuple(_profile_fit(name, *np.hstack(parts)) for name, parts in columns.items())
    return Calibration(fits, float(loss / people), float(plain_loss / people))
