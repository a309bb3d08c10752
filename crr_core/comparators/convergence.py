"""Rank-normalised split R-hat and effective sample size (Vehtari et al., 2021)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from crr_core.arrays import Floats


@dataclass(frozen=True)
class Convergence:
    """How well several chains agree.

    Attributes:
        r_hat: The worse of the bulk and the folded R-hat; 1 is perfect.
        ess, ess_tail: Independent draws' worth of the median, and of the 5% and 95% quantiles.
    """

    r_hat: float
    ess: float
    ess_tail: float

    @property
    def reached(self) -> bool:
        """Whether the usual standard is met."""
        return self.r_hat <= 1.01 and min(self.ess, self.ess_tail) >= 400


def _normal_scores(draws: Floats) -> Floats:
    _, index, ties = np.unique(draws, return_inverse=True, return_counts=True)
    ranks = (ties.cumsum() - (ties - 1) / 2)[index].reshape(draws.shape)
    scores: Floats = ndtri((ranks - 3 / 8) / (draws.size + 1 / 4))
    return scores


def _r_hat(draws: Floats) -> float:
    within, between = draws.var(axis=1, ddof=1).mean(), draws.mean(axis=1).var(ddof=1)
    if within < 1e-20:
        return 1.0 if between < 1e-20 else float("inf")
    return float(np.sqrt(1 - 1 / draws.shape[1] + between / within))


def _ess(draws: Floats) -> float:
    """From the autocorrelations, summed by Geyer's initial monotone sequence."""
    length = draws.shape[1]
    spectrum = np.fft.rfft(draws - draws.mean(axis=1, keepdims=True), 2 * length)
    covariance = np.fft.irfft(abs(spectrum) ** 2)[:, :length].mean(axis=0) / length
    variance = covariance[0] + draws.mean(axis=1).var(ddof=1)
    if variance < 1e-20:
        return float(draws.size)
    correlation = 1 - (covariance[0] - covariance) / variance
    pairs = np.minimum.accumulate(correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1))
    return float(draws.size / max(2 * pairs[pairs > 0].sum() - 1, 1))


def convergence(draws: Floats) -> Convergence:
    """Diagnose draws of one quantity, with one row a chain."""
    half = draws.shape[1] // 2
    halves = np.vstack([draws[:, :half], draws[:, -half:]])
    bulk, folded = _normal_scores(halves), _normal_scores(abs(halves - np.median(halves)))
    tails = [_ess((halves <= end).astype(float)) for end in np.quantile(halves, [0.05, 0.95])]
    return Convergence(max(_r_hat(bulk), _r_hat(folded)), _ess(bulk), min(tails))
