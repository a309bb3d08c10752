"""The influence function (Dulce Rubio and Kennedy, Lemma 1), and totals built from it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crr_core.arrays import Bools, Floats
from crr_core.estimation.grouping import Grouping
from crr_core.estimation.total import Total
from crr_core.learners.split import Split


@dataclass(frozen=True, eq=False, repr=False)
class Scores:
    """Each entry's part in the estimate, from one cross-fit at one ε.

    An ``interaction`` scales r by its exponential, and 1/γ is then capped at 1/``gamma_floor``
    (Proposition 2). With both at 0, a total is the estimate itself.

    Attributes:
        unseen_per_seen: r(x) = 1/γ(x) − 1.
        unseen: φ − 1, the entry's debiased count of unseen people a person.
        shortfall: The bias that the learner's noise is expected to leave in that count.
    """

    split: Split
    signs: Floats
    epsilon: float
    unseen_per_seen: Floats
    unseen: Floats
    shortfall: Floats

    @property
    def weight(self) -> Floats:
        """The people that each entry stands for."""
        return np.asarray(self.split.weight, dtype=float)

    def sum(self, values: Floats | Bools) -> float:
        """One value an entry, added up over the people."""
        return weighted_sum(self.weight, values)

    def sums(self, values: Floats | Bools | float, groups: Grouping) -> Floats:
        """The same within each group."""
        member = groups.codes(self.split.rows)[self.split.row]
        with np.errstate(all="ignore"):
            return np.bincount(member, self.weight * values, len(groups.names)).astype(float)

    @cached_property
    def bias(self) -> float:
        """The whole shortfall, in people."""
        return self.sum(self.shortfall)

    @property
    def floored(self) -> Bools:
        """Where ε replaced a probability."""
        return np.asarray(self.split.q.min(axis=1, initial=1) < self.epsilon)

    @property
    def floor_shift(self) -> Floats:
        """How far φ moves when ε is halved."""
        with np.errstate(all="ignore"):
            return score(self.split, self.signs, self.epsilon / 2).unseen - self.unseen

    def capped(self, interaction: float, gamma_floor: float) -> Bools:
        """Where 1/γ would pass the cap."""
        with np.errstate(invalid="ignore", over="ignore"):
            return np.asarray((1 + self.unseen_per_seen * np.exp(interaction)) * gamma_floor > 1)

    def shifted(self, interaction: float, gamma_floor: float) -> Floats:
        """φ − 1 of a bound."""
        with np.errstate(over="ignore"):
            unseen: Floats = self.unseen * np.exp(interaction)
        if gamma_floor > 0:
            unseen[self.capped(interaction, gamma_floor)] = 1 / gamma_floor - 1
        return unseen

    def _moments_of(self, unseen: Floats) -> tuple[float, float, float]:
        observed = float(self.weight.sum())
        mean = self.sum(unseen) / observed
        with np.errstate(all="ignore"):
            return observed, mean, self.sum((unseen - mean) ** 2) / max(observed - 1, 1)

    @cached_property
    def _moments(self) -> tuple[float, float, float]:
        return self._moments_of(self.unseen)

    @cached_property
    def _largest(self) -> float:
        return float(self.unseen_per_seen.max())

    def escapes_cap(self, interaction: float, gamma_floor: float) -> bool:
        """Whether it is sure, without a pass over the entries, that none is capped."""
        return (1 + self._largest * math.exp(interaction)) * gamma_floor <= 1

    def total(self, interaction: float = 0, gamma_floor: float = 0) -> Total:
        """n̂ = Σφ with se² = N·(var φ + m(m − 1)), m = mean φ (the paper's), plus the squared bias.

        Where nothing is capped, the moments need only scaling.
        """
        factor = math.exp(interaction)
        observed, mean, spread = self._moments
        mean, spread, bias = mean * factor, spread * factor * factor, self.bias * factor
        if not self.escapes_cap(interaction, gamma_floor):
            _, mean, spread = self._moments_of(self.shifted(interaction, gamma_floor))
        variance = observed * (spread + (1 + mean) * mean) + bias * bias
        return Total(observed * (1 + mean), variance, observed)

    def totals(self, groups: Grouping, interaction: float, gamma_floor: float) -> list[Total]:
        """Σφ in each group, with variance Σφ(φ − 1) plus the squared bias."""
        unseen = self.shifted(interaction, gamma_floor)
        with np.errstate(all="ignore"):
            observed, missed, variance, bias = (
                self.sums(each, groups)
                for each in (1, unseen, unseen * (1 + unseen), self.shortfall)
            )
            variance += (bias * math.exp(interaction)) ** 2
        return list(map(Total, (observed + missed).tolist(), variance.tolist(), observed.tolist()))

    @cached_property
    def implied_variance(self) -> float:
        """Σ r²·Σ 1/q: what Σ(φ − 1)² would be on average, if the learnt probabilities were true.

        A few people can have a chance of some profile so small that none of them has it. Their
        scores then agree and hide that risk, and this far exceeds the variance that is measured.
        """
        with np.errstate(all="ignore"):
            inverse = (1 / np.maximum(self.split.q, self.epsilon)).sum(axis=1)
            return self.sum(self.unseen_per_seen**2 * inverse)

    def efficiency_bound(self) -> float:
        """N times Var(1/γ) + E[r²·(Σ 1/q − 1)]: Theorem 1, bracketed as in its proof."""
        observed, ratio = self._moments[0], self.unseen_per_seen
        with np.errstate(all="ignore"):
            centred = ratio - self.sum(ratio) / observed
            return self.sum(centred**2 - ratio**2) + self.implied_variance


def score(split: Split, signs: Floats, epsilon: float, noise: Floats | None = None) -> Scores:
    """r = exp(Σ s·log q) and φ = 1 + r·s/q, with q floored at ε and not renormalised.

    ``noise`` is the shortfall at each covariate row, as a share of r. Without profiles, as in a
    stratum that is not identified, nobody unseen is counted.
    """
    q = np.maximum(split.q, epsilon, dtype=float)
    inside = np.flatnonzero(split.label < len(signs))
    own = split.label[inside]
    unseen = np.zeros(len(q))
    with np.errstate(all="ignore"):
        ratio = np.exp(np.einsum("ij,j->i", np.log(q), signs)) * bool(len(signs))
        unseen[inside] = ratio[inside] * signs[own] / q[inside, own]
        shortfall = np.zeros(len(q)) if noise is None else ratio * noise[split.row]
    return Scores(split, signs, epsilon, ratio, unseen, shortfall)


def weighted_sum(weight: Floats, values: Floats | Bools) -> float:
    """Σ weight·values; infinite and undefined values pass through without a warning."""
    with np.errstate(all="ignore"):
        return float(np.einsum("i,i->", weight, values))
