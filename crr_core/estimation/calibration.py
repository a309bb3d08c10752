"""How well the learnt probabilities match what happened. None of this depends on ε."""

from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Floats
from crr_core.data.profiles import Profiles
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


def weighted_quantiles(values: Floats, weight: Floats, shares: Floats) -> Floats:
    """Quantiles of values that each stand for ``weight`` people."""
    return np.asarray(np.quantile(values, shares, weights=weight, method="inverted_cdf"))


def calibration(split: Split, profiles: Profiles) -> Calibration:
    """Compare one repeat's probabilities with the profiles that people really have."""
    totals = profiles.totals
    fits = []
    for label, name in enumerate(profiles.names):
        q = split.q[:, label]
        edges = np.unique(weighted_quantiles(q, split.weight, np.arange(1, BINS) / BINS))
        position = np.searchsorted(edges, q)
        sums = np.array(
            [np.bincount(position, split.weight * each) for each in (1, q, split.label == label)]
        )
        people, expected, found = map(tuple, sums[:, sums[0] > 0].tolist())
        fits.append(ProfileFit(name, int(totals[label]), people, expected, found))
    every = np.column_stack([split.q, 1 - split.q.sum(axis=1)])
    own = np.maximum(every[np.arange(len(every)), split.label], SMALLEST)
    shares = totals[totals > 0] / totals.sum()
    return Calibration(
        tuple(fits),
        -weighted_sum(split.weight, np.log(own)) / float(totals.sum()),
        -weighted_sum(shares, np.log(shares)),
    )
