"""The Fellegi–Sunter model, with relatives and neighbours among the people who are not the same.

The plain model takes fields to agree independently between different people, and so takes two
brothers killed together for one man. Here a pair that is not one person is a mixture: strangers,
relatives killed together, a parent and the child named after them, and neighbours of one family.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from crr_core.arrays import Floats, Ints
from crr_core.data.matching.compare_names import GIVEN_NAME, OTHER_WORDS, SECOND
from crr_core.data.matching.compare_values import AGES
from crr_core.data.matching.comparisons import AGE, FAMILY, GIVEN, OWN, WHEN, WHERE, Pairs
from crr_core.data.matching.lexicon import EQUAL

PRIOR_PAIRS = 20
"""How many matched pairs each comparison's prior counts for."""
_SHAPES = len(OTHER_WORDS.prior)
# By the level of the other words, then for none. Siblings do not share a given name, though a
# father and his son may.
_NAMESAKE = np.array([0.03, 0.4, 0.4, 1, 1, 1, 1, 1])
_SIBLING_AGES = np.array([0.05, 0.25, 0.3, 0.25, 0.15, 1])
"""By the level of the ages, then for none. Half of all relatives are of one generation."""
_ROUNDS = 12


@dataclass(frozen=True, eq=False, repr=False)
class Parameters:
    """What training learns.

    Attributes:
        m: For each comparison, the chance of each level between two records of one person.
        same: For each two lists, the share of their pairs that are one person.
        kin: The share of all pairs that are relatives, parent and child, or neighbours, by the
            level of the other words of their names.
    """

    m: tuple[Floats, ...]
    same: Floats
    kin: Floats

    @classmethod
    def untrained(cls, pairs: Pairs, lists: Ints) -> "Parameters":
        """The priors: about one match for each record, and few duplicates."""
        count, share = int(lists.max()) + 1, 1 / len(lists)
        m = tuple(np.array(each.prior) for each in pairs.comparisons)
        same = share * np.where(np.eye(count), 0.1, 1)
        return cls(m, same, np.full((3, _SHAPES), 0.03 * share))

    def _log_m(self, pairs: Pairs, at: int) -> Floats:
        return np.asarray(np.append(np.log(self.m[at]), 0)[pairs.levels[at]])

    def factors(self, pairs: Pairs) -> tuple[Floats, Floats]:
        """Against strangers: the log Bayes factor of one person, and the factor of each kin."""
        topics = -pairs.chance.astype(float)
        family = topics[FAMILY].copy()
        for at, comparison in enumerate(pairs.comparisons):
            topics[comparison.topic] += (log_m := self._log_m(pairs, at))
            if comparison.topic == FAMILY and comparison != OTHER_WORDS:
                family += log_m
        given = pairs.level(GIVEN_NAME)
        namesake = np.where(given == EQUAL, _NAMESAKE[pairs.level(OTHER_WORDS)], 1)
        neighbours = np.exp(np.minimum(family + topics[WHERE], 300)) * namesake
        together = neighbours * np.exp(np.minimum(topics[WHEN], 300))
        parent = together * (given == SECOND) * np.exp(-pairs.chance[GIVEN])
        together *= (1 + _SIBLING_AGES[pairs.level(AGES)] * np.exp(-pairs.chance[AGE])) / 2
        # Without a name, nothing tells relatives from one person but what is their own.
        telling = any(each.topic in (GIVEN, AGE, OWN) for each in pairs.comparisons)
        return topics.sum(axis=0), np.stack([together, parent, neighbours]) * telling

    def _kin_odds(self, pairs: Pairs, factors: Floats) -> Floats:
        shares = np.column_stack([self.kin, self.kin.sum(axis=1)])
        return np.asarray(factors * shares[:, pairs.level(OTHER_WORDS)])

    def evidence(self, pairs: Pairs) -> Floats:
        """The log Bayes factor of one person against two, of whatever kind."""
        one, kin = self.factors(pairs)
        return np.asarray(one - np.log1p(self._kin_odds(pairs, kin).sum(axis=0)))

    def log_odds(self, pairs: Pairs, lists: Ints) -> Floats:
        """The log odds that each pair, taken by itself, is one person."""
        return self.evidence(pairs) + np.log(self.same)[lists[pairs.left], lists[pairs.right]]

    def agreement(self, pairs: Pairs, comparisons: Iterable[int]) -> Floats:
        """The log chance that one person's two records agree like this in some comparisons."""
        return np.asarray(np.sum([self._log_m(pairs, at) for at in comparisons], axis=0))

    def with_shares(self, pairs: Pairs, lists: Ints) -> "Parameters":
        """Learn how common each kind of pair is, by EM, with the chances of agreement fixed."""
        sizes, size = np.bincount(lists, minlength=len(self.same)), len(lists)
        possible = np.outer(sizes, sizes) + size
        log_one, factors = self.factors(pairs)
        one, shape = np.exp(np.minimum(log_one, 300)), pairs.level(OTHER_WORDS) % (_SHAPES + 1)
        cell = lists[pairs.left] * len(sizes) + lists[pairs.right]
        fitted = self
        for _ in range(_ROUNDS):
            same, kin = one * fitted.same.ravel()[cell], fitted._kin_odds(pairs, factors)
            total = 1 + same + kin.sum(axis=0)
            found = np.bincount(cell, same / total, possible.size).reshape(possible.shape)
            by_shape = np.array([np.bincount(shape, each / total, _SHAPES + 1) for each in kin])
            related = by_shape[:, :-1] + by_shape[:, -1:] / _SHAPES + 0.3
            fitted = replace(
                fitted,
                same=(found + found.T + 0.5) / possible,
                kin=related / (size * (size + 1) / 2),
            )
        return fitted
