"""The influence function (Dulce Rubio and Kennedy, Lemma 1), and totals built from it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crr_core.arrays import Bools, Floats
from crr_core.learners.split import Split


@dataclass(frozen=True, eq=False)
class Scores:
    """Each entry's part in the estimate.

    Attributes:
        unseen_per_seen: r(x) = 1/γ(x) − 1.
        unseen: φ − 1, the entry's debiased count of unseen people a person.
        shortfall: The bias that the learner's noise is expected to leave in that count.
    """

    weight: Floats
    unseen_per_seen: Floats
    unseen: Floats
    shortfall: Floats

    @cached_property
    def bias(self) -> float:
        """The whole shortfall, in people."""
        return weighted_sum(self.weight, self.shortfall)

    def capped(self, interaction: float, gamma_floor: float) -> Bools:
        """Where 1/γ would pass 1/``gamma_floor`` under this interaction."""
        with np.errstate(invalid="ignore", over="ignore"):
            over: Bools = (1 + self.unseen_per_seen * np.exp(interaction)) * gamma_floor > 1
        return over

    def shifted(self, interaction: float, gamma_floor: float) -> Floats:
        """φ − 1 of a bound: r is scaled by e^interaction, and 1/γ is capped (Proposition 2)."""
        with np.errstate(over="ignore"):
            unseen: Floats = self.unseen * np.exp(interaction)
        if gamma_floor > 0:
            unseen[self.capped(interaction, gamma_floor)] = 1 / gamma_floor - 1
        return unseen

    @cached_property
    def _moments(self) -> tuple[float, float, float]:
        return moments(self.weight, self.unseen)

    @cached_property
    def _largest(self) -> float:
        return float(self.unseen_per_seen.max())

    def escapes_cap(self, interaction: float, gamma_floor: float) -> bool:
        """Whether it is sure, without a pass over the entries, that none is capped."""
        return (1 + self._largest * math.exp(interaction)) * gamma_floor <= 1

    def bound(self, interaction: float, gamma_floor: float) -> "Total":
        """The total of :meth:`shifted`. Where nothing is capped, the moments need only scaling."""
        factor = math.exp(interaction)
        if not self.escapes_cap(interaction, gamma_floor):
            return total(self.weight, self.shifted(interaction, gamma_floor), self.bias * factor)
        observed, mean, spread = self._moments
        return _total(observed, mean * factor, spread * factor * factor, self.bias * factor)


def score(split: Split, signs: Floats, epsilon: float, noise: Floats | None = None) -> Scores:
    """r = exp(Σ s·log q) and φ = 1 + r·s/q, with q floored at ε and not renormalised.

    ``noise`` is the shortfall at each covariate row, as a share of r.
    """
    q = np.maximum(split.q, epsilon)
    inside = np.flatnonzero(split.label < len(signs))
    own = split.label[inside]
    unseen = np.zeros(len(q))
    with np.errstate(all="ignore"):
        ratio = np.exp(np.einsum("ij,j->i", np.log(q), signs))
        unseen[inside] = ratio[inside] * signs[own] / q[inside, own]
        shortfall = np.zeros(len(q)) if noise is None else ratio * noise[split.row]
    return Scores(split.weight, ratio, unseen, shortfall)


def weighted_sum(weight: Floats, values: Floats) -> float:
    """Σ weight·values; infinite and undefined values pass through without a warning."""
    with np.errstate(all="ignore"):
        return float(np.einsum("i,i->", weight, values))


@dataclass(frozen=True)
class Total:
    """An estimated number of people, and its variance."""

    value: float
    variance: float

    @property
    def se(self) -> float:
        """The standard error."""
        return float(np.sqrt(self.variance)) if self.variance >= 0 else float("nan")


def moments(weight: Floats, unseen: Floats) -> tuple[float, float, float]:
    """N, and the mean and the variance of φ − 1."""
    observed = float(weight.sum())
    mean = weighted_sum(weight, unseen) / observed
    with np.errstate(all="ignore"):
        spread = weighted_sum(weight, (unseen - mean) ** 2) / max(observed - 1, 1)
    return observed, mean, spread


def _total(observed: float, mean: float, spread: float, bias: float) -> Total:
    return Total(observed * (1 + mean), observed * (spread + (1 + mean) * mean) + bias * bias)


def total(weight: Floats, unseen: Floats, bias: float = 0.0) -> Total:
    """n̂ = Σφ with se² = N·(var φ + m(m − 1)), m = mean φ (the paper's), plus the squared bias."""
    return _total(*moments(weight, unseen), bias)


def efficiency_bound(scores: Scores, split: Split, epsilon: float) -> float:
    """Var(1/γ) + E[r²·(Σ 1/q − 1)]: Theorem 1, bracketed as in its proof."""
    share = scores.weight / scores.weight.sum()
    ratio = scores.unseen_per_seen
    with np.errstate(all="ignore"):
        inverse = (1 / np.maximum(split.q, epsilon)).sum(axis=1)
        centred = ratio - weighted_sum(share, ratio)
        return weighted_sum(share, centred**2 + ratio**2 * (inverse - 1))
