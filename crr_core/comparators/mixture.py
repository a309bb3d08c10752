"""Markov chains for Manrique-Vallier's (2016) latent class model, on counts of patterns.

The model: stick-breaking weights with α ~ Gamma(0.25, 0.25) over ten classes, a uniform prior on
each class's chance of each list, and p(n) ∝ 1/n. Gibbs sweeps alone creep, the more slowly the
more people there are, so they alternate with a Hamiltonian move in which the people's classes and
the number unseen are summed out. Both leave the same posterior unchanged.

Every array has the chains on its last axis, so that one NumPy call moves them all.
"""

import numpy as np
from scipy.special import betaln

from crr_core.arrays import Floats, Ints
from crr_core.comparators.slope import Slope
from crr_core.comparators.table import PatternCounts

CLASSES = 10
ALPHA_SHAPE = ALPHA_RATE = 0.25
ENDS_SWAPPED = np.r_[CLASSES - 1, 1 : CLASSES - 1, 0]


def _softplus(values: Floats) -> Floats:
    result: Floats = np.maximum(values, 0) + np.log1p(np.exp(-abs(values)))
    return result


def _later(sizes: Floats) -> Floats:
    """People in the classes after each class but the last."""
    return sizes[:0:-1].cumsum(axis=0)[::-1]


class Chains:
    """Independent chains, started far apart. Neighbouring ``branches`` share a starting point.

    Attributes:
        logits: Shaped (lists + 1, classes, chains): the log odds of each list, and then of each
            class's share of the remaining stick. The last class takes all that remains.
        step: Each chain's Hamiltonian step size.
    """

    def __init__(
        self, table: PatternCounts, starts: int, random: np.random.Generator, branches: int = 1
    ) -> None:
        self.random, self.observed, self.count = random, table.observed, table.count
        lists, chains = len(table.lists), starts * branches
        # The last row is the pattern of the unseen; the last column carries the class's weight.
        self.design = np.ones((len(table.count) + 1, lists + 1))
        self.design[:, :-1] = np.vstack([table.member, np.zeros(lists)])
        self.slope = Slope(self.design, table.count, CLASSES, chains)
        self.alpha = np.ones(chains)
        self.step = np.full(chains, 0.5 / np.sqrt(self.observed))
        share = np.log(table.sizes / self.observed)[:, None, None]
        self.logits = random.normal(size=(lists + 1, CLASSES, starts))
        self.logits[:-1] += share + random.uniform(-2, 1, starts)
        self.logits[-1] -= 1
        self.logits = self.logits.repeat(branches, axis=2)

    def _joint(self, logits: Floats, soft: Floats) -> Floats:
        """P(pattern and class), shaped (patterns + 1, classes, chains)."""
        terms = logits.copy()
        terms[-1, -1] = soft[-1, -1]
        terms[-1] -= soft[-1].cumsum(axis=0) + soft[:-1].sum(axis=0)
        logs = self.design @ terms.reshape(len(terms), -1)
        joint: Floats = np.exp(np.maximum(logs, -600)).reshape(-1, *logits.shape[1:])
        return joint

    @property
    def largest_class(self) -> Floats:
        """Each chain's largest class, as a share of everyone."""
        soft = _softplus(self.logits[-1])
        taken = np.vstack([self.logits[-1, :-1], soft[-1]])
        shares: Floats = np.exp(taken - soft.cumsum(axis=0)).max(axis=0)
        return shares

    def _log_density(self, logits: Floats) -> Floats:
        soft = _softplus(logits)
        shares = self._joint(logits, soft).sum(axis=1)
        likelihood = self.count @ np.log(shares[:-1]) - self.observed * np.log1p(-shares[-1])
        lists = (logits[:-1] - 2 * soft[:-1]).sum(axis=(0, 1))
        sticks = (logits[-1] - (1 + self.alpha) * soft[-1])[:-1].sum(axis=0)
        density: Floats = likelihood + lists + sticks
        return density

    def glide(self, steps: int, tune: bool) -> None:
        """One Hamiltonian move. Tuning steers each chain towards accepting four in five."""
        step = self.step * self.random.uniform(0.5, 1.2, len(self.step))
        momentum = self.random.normal(size=self.logits.shape)
        momentum[-1, -1] = 0
        kick = np.full(momentum.shape, step**2, np.float32)
        kick[-1, -1] = 0
        self.slope.given(self.alpha)
        with np.errstate(all="ignore"):
            before = self._log_density(self.logits) - (momentum**2).sum(axis=(0, 1)) / 2
            speed = step * momentum
            logits = self.logits - speed / 2
            for _ in range(steps):
                logits += speed
                speed += kick * self.slope(logits)
            logits += speed / 2
            after = self._log_density(logits) - ((speed / step) ** 2).sum(axis=(0, 1)) / 2
            chance = np.where(np.isfinite(after), np.exp(np.minimum(after - before, 0)), 0)
        self.logits = np.where(self.random.random(len(step)) < chance, logits, self.logits)
        if tune:
            self.step *= np.exp(0.2 * (chance - 0.8))

    def sweep(self) -> Floats:
        """One Gibbs sweep. Returns each chain's draw of the total."""
        random = self.random
        joint = self._joint(self.logits, _softplus(self.logits))
        shares = joint.sum(axis=1)
        # A negative binomial, as a gamma mixture so that it can be kept within 64 bits.
        odds = shares[-1] / shares[:-1].sum(axis=0).clip(1 - shares[-1])
        unseen = random.poisson(np.minimum(random.gamma(self.observed, odds), 1e18))
        people = np.vstack([np.tile(self.count.astype(np.int64)[:, None], len(unseen)), unseen])
        classes = random.multinomial(people, (joint / shares[:, None]).transpose(0, 2, 1))
        found = self._reorder(np.tensordot(self.design, classes, (0, 0)).transpose(0, 2, 1))
        # A large last class and a large α hold each other in place, so they must move together.
        for order in (ENDS_SWAPPED, np.arange(CLASSES)):
            found = self._draw_alpha(found, order)

        rest = found[-1] - found + 1
        rest[-1, :-1] = _later(found[-1]) + self.alpha
        self.logits = self._log_gamma(found + 1) - self._log_gamma(rest)
        self.logits[-1, -1] = 0
        totals: Floats = self.observed + unseen.astype(float)
        return totals

    def _log_gamma(self, shape: Floats) -> Floats:
        """The log of a gamma variate, which for a small shape would itself round to zero."""
        larger = np.log(self.random.standard_gamma(shape + 1))
        logs: Floats = larger - self.random.standard_exponential(shape.shape) / shape
        return logs

    def _log_sizes(self, sizes: Floats, alpha: Floats) -> Floats:
        """log P(class sizes | α), with the weights integrated out."""
        logs: Floats = (betaln(1 + sizes[:-1], alpha + _later(sizes)) + np.log(alpha)).sum(axis=0)
        return logs

    def _reorder(self, found: Floats) -> Floats:
        """Offer to swap neighbouring classes: stick-breaking cares about their order."""
        for first in self.random.integers(CLASSES - 1, size=3):
            order = np.arange(CLASSES)
            order[[first, first + 1]] = first + 1, first
            gain = self._log_sizes(found[-1, order], self.alpha)
            gain -= self._log_sizes(found[-1], self.alpha)
            accept = -self.random.standard_exponential(len(gain)) < gain
            found = np.where(accept, found[:, order], found)
        return found

    def _draw_alpha(self, found: Floats, order: Ints) -> Floats:
        """A Metropolis step on log α, with the classes put in an ``order`` that undoes itself."""

        def density(sizes: Floats, alpha: Floats) -> Floats:
            return self._log_sizes(sizes, alpha) + ALPHA_SHAPE * np.log(alpha) - ALPHA_RATE * alpha

        offer = (self.alpha * self.random.lognormal(0, 1.2, len(self.alpha))).clip(1e-100)
        gain = density(found[-1, order], offer) - density(found[-1], self.alpha)
        accept = -self.random.standard_exponential(len(gain)) < gain
        self.alpha = np.where(accept, offer, self.alpha)
        return np.where(accept, found[:, order], found)
