"""The multinomial likelihood, and Newton's method for its penalised maximum."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from crr_core.arrays import Floats, Ints
from crr_core.learners.task import Sample

MAX_STEPS = 50
FEW_CLASSES = 3
NEWTON_TOLERANCE = 1e-3
PEOPLE_A_CLASS = 10_000_000


@dataclass(frozen=True, eq=False)
class ClassCounts:
    """People of each class (down) at each distinct row (across).

    Attributes:
        offset: The log of the share of each class that was kept.
    """

    rows: Ints
    counts: Floats
    offset: Floats

    @cached_property
    def people(self) -> Floats:
        """People at each row."""
        return np.asarray(self.counts.sum(axis=0))


def tabulate(sample: Sample, classes: int, most_rows: int, rng: np.random.Generator) -> ClassCounts:
    """Count people by row and class, thinning common classes at random where rows are too many.

    Thinning a class only moves its intercept, by the known offset, and the rare classes that set
    the estimate's precision are kept whole.
    """
    many = np.count_nonzero(np.diff(sample.row)) >= most_rows
    totals = np.bincount(sample.label, sample.count, classes)
    most = most_rows / classes if many else PEOPLE_A_CLASS
    kept = most / np.maximum(totals, most)
    if kept.min() < 1:
        sample = sample.with_counts(rng.binomial(sample.count, kept[sample.label]))
    new = np.diff(sample.row, prepend=-1) > 0
    size = int(new.sum())
    cell = sample.label * size + np.cumsum(new) - 1
    counts = np.bincount(cell, sample.count, classes * size).astype(float)
    return ClassCounts(sample.row[new], counts.reshape(classes, size), np.log(kept))


@dataclass(frozen=True, eq=False)
class Layout:
    """Coefficient ``k`` adds its ``feature[k]`` times its ``direction[k]`` to the class scores.

    Attributes:
        directions: One row a class, one column a direction.
    """

    directions: Floats
    feature: Ints
    direction: Ints

    @cached_property
    def loadings(self) -> Floats:
        """What each coefficient (across) does to each class (down)."""
        return self.directions[:, self.direction]

    def scores(self, beta: Floats, features: Floats) -> Floats:
        """The log probabilities of the classes, up to a constant a row."""
        weights = np.zeros((len(features), len(self.directions)))
        np.add.at(weights, self.feature, (self.loadings * beta).T)
        return weights.T @ features

    def gradient(self, features: Floats, table: ClassCounts, q: Floats) -> Floats:
        """The log-likelihood's slope."""
        slopes = (table.counts - q * table.people) @ features.T
        return np.asarray((slopes[:, self.feature] * self.loadings).sum(axis=0))

    def information(self, features: Floats, table: ClassCounts, q: Floats) -> Floats:
        """Σ people·Cov(z), z being the coefficients' effect on a person's class.

        Few classes are quickest as a sum over their pairs, and more as E[zz'] − E[z]E[z]'.
        """
        if len(q) <= FEW_CLASSES:
            found = np.zeros((len(self.feature),) * 2)
            for one, other in combinations(range(len(q)), 2):
                scaled = features * np.sqrt(table.people * q[one] * q[other])
                gap = self.loadings[one] - self.loadings[other]
                found += (scaled @ scaled.T)[self.feature][:, self.feature] * np.outer(gap, gap)
            return found
        root = np.sqrt(table.people)
        means = features[self.feature]
        means *= (self.directions.T @ q * root)[self.direction]
        information: Floats = -(means @ means.T)
        for loading, chance in zip(self.loadings, q, strict=True):
            scaled = features * (root * np.sqrt(chance))
            gram = (scaled @ scaled.T)[self.feature][:, self.feature]
            information += gram * np.outer(loading, loading)
        return information


def probabilities(scores: Floats) -> Floats:
    """The softmax down each column, never quite zero."""
    q = np.exp(np.maximum(scores - scores.max(axis=0), -30))
    q /= q.sum(axis=0)
    return np.asarray(q)


def maximise(
    layout: Layout, features: Floats, table: ClassCounts, variance: Floats, beta: Floats
) -> tuple[Floats, Floats]:
    """The posterior mode under independent normal priors, and its probabilities in the table.

    The objective is strictly concave, so the start ``beta`` only saves time. The curvature is
    reused for as long as it brings fast progress.
    """

    def evaluate(beta: Floats) -> tuple[float, Floats]:
        q = probabilities(layout.scores(beta, features) + table.offset[:, None])
        return float(np.vdot(table.counts, np.log(q)) - beta @ (beta / variance) / 2), q

    value, q = evaluate(beta)
    factor, last = None, np.inf
    for _ in range(MAX_STEPS):
        gradient = layout.gradient(features, table, q) - beta / variance
        if factor is None:
            curvature = layout.information(features, table, q) + np.diag(1 / variance)
            factor = cho_factor(curvature, check_finite=False)
        move = cho_solve(factor, gradient, check_finite=False)
        gain = float(gradient @ move)
        if gain < NEWTON_TOLERANCE:
            return beta + move, q
        length = 1.0
        while (trial := evaluate(beta + length * move))[0] < value + gain * length / 10:
            length /= 2
            if length < 1e-8:
                return beta, q
        beta, (value, q) = beta + length * move, trial
        if length < 1 or gain > last / 5:
            factor = None
        last = gain
    return beta, q
