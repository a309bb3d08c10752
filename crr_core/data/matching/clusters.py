"""From pairs to people. A record joins a person on its evidence against all of their records.

The evidence for joining two groups is the mean over every pair across them, so one good link does
not outweigh several bad ones and chains do not form. The prior odds depend on the groups' lists:
a second record on the same list is a duplicate, which is rarer than a record on another list.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from crr_core.arrays import Floats, Ints

FLOOR = -10.0
"""The log odds of a pair that is hopeless, or was never compared."""
CERTAIN = 9.0
_PLAUSIBLE = -7.0


def joining_odds(person: Ints, lists: Ints, count: int) -> tuple[Floats, Floats]:
    """For each two lists, the log prior odds that two lone records are one person, and its error.

    If the people with each pattern of lists are Poisson, the odds are the number with just those
    two records over the product of the numbers with just one.
    """
    size = np.bincount(person)[person]
    alone = np.bincount(lists[size == 1], minlength=count) + 1.0
    twos = np.flatnonzero(size == 2)
    first, second = lists[twos[np.argsort(person[twos], kind="stable")]].reshape(-1, 2).T
    both = np.zeros((count, count))
    np.add.at(both, (first, second), 1)
    both += both.T + 0.5
    # However complete the lists look, some people are taken to be on only one.
    alone = np.maximum(alone, 0.1 * np.bincount(lists, minlength=count))
    return np.log(both / np.outer(alone, alone)), 1 / np.sqrt(both + 1)


class Clusters:
    """Groups of records, which start alone. A group is known by one of its records."""

    def __init__(
        self, lists: Ints, left: Ints, right: Ints, evidence: Floats, prior: Floats
    ) -> None:
        self._bits = [1 << each for each in lists.tolist()]
        self._prior, self._priors = prior.tolist(), dict[tuple[int, int], float]()
        self._floor = FLOOR + math.log(len(lists))
        odds = evidence + prior[lists[left], lists[right]]
        order = np.argsort(-odds.round(6), kind="stable")
        order = order[odds[order] > _PLAUSIBLE]
        self.links = list(zip(left[order].tolist(), right[order].tolist(), strict=True))
        self._evidence: list[dict[int, float]] = [{} for _ in self._bits]
        floored = np.maximum(evidence, self._floor).tolist()
        for a, b, value in zip(left.tolist(), right.tolist(), floored, strict=True):
            self._evidence[a][b] = self._evidence[b][a] = value
        self.group = list(range(len(lists)))
        self.members = {record: [record] for record in self.group}

    def _prior_odds(self, a: int, b: int) -> float:
        if (a, b) not in self._priors:
            own, other = ([at for at in range(m.bit_length()) if m >> at & 1] for m in (a, b))
            across = [self._prior[j][k] for j in own for k in other if j != k]
            base = sum(across) / len(across) if across else 0
            self._priors[a, b] = base + sum(self._prior[j][j] - base for j in own if j in other)
        return self._priors[a, b]

    def odds(self, these: list[int], those: list[int]) -> float:
        """The log odds that two sets of records are one person rather than two."""
        total, own, other = 0.0, 0, 0
        for a in these:
            own |= self._bits[a]
            known = self._evidence[a]
            for b in those:
                total += known.get(b, self._floor)
        for b in those:
            other |= self._bits[b]
        return total / (len(these) * len(those)) + self._prior_odds(own, other)

    def _move(self, records: list[int], group: int) -> None:
        self.members.setdefault(group, []).extend(records)
        for record in records:
            self.group[record] = group

    def decide(self, same: Iterable[tuple[int, int]], different: Iterable[tuple[int, int]]) -> None:
        """Join some pairs for good, and keep others apart whatever links them."""
        for a, b in same:
            if self.group[a] != self.group[b]:
                self._move(self.members.pop(self.group[b]), self.group[a])
        for a, b in different:
            self._evidence[a][b] = self._evidence[b][a] = -math.inf

    def join_above(self, threshold: float) -> None:
        """Join groups whose log odds pass the threshold, the likeliest first."""
        # Sure groups form before a vague record can attach itself to part of one.
        for bar in [*(each for each in (CERTAIN, 4.0) if each > threshold), threshold]:
            for a, b in self.links:
                own, other = self.group[a], self.group[b]
                if own != other and self.odds(self.members[own], self.members[other]) > bar:
                    self._move(self.members.pop(other), own)

    def sweeps(self, rng: np.random.Generator) -> Iterator[None]:
        """Endlessly, let each doubtful group choose afresh whom to join, by the odds.

        What is certain or decided moves as one, and the sweeps start from the likeliest matching.
        """
        self.join_above(CERTAIN)
        units = {group: list(records) for group, records in self.members.items()}
        near: dict[int, dict[int, None]] = {}
        for a, b in self.links:
            if (own := self.group[a]) != (other := self.group[b]):
                near.setdefault(own, {})[other] = near.setdefault(other, {})[own] = None
        self.join_above(0)
        fresh = len(self.group)
        while True:
            noise = iter(rng.gumbel(size=sum(map(len, near.values())) + len(near)).tolist())
            for unit, neighbours in near.items():
                records, home = units[unit], self.group[unit]
                self.members[home] = [each for each in self.members[home] if each not in records]
                choice, best = (fresh := fresh + 1), next(noise)
                for group in dict.fromkeys(self.group[each] for each in neighbours):
                    if (score := self.odds(records, self.members[group]) + next(noise)) > best:
                        choice, best = group, score
                if not self.members[home]:
                    del self.members[home]
                self._move(records, choice)
            yield

    def people(self) -> Ints:
        """Each record's person, numbered in the order of their first records."""
        _, first, person = np.unique(self.group, return_index=True, return_inverse=True)
        return np.argsort(np.argsort(first))[person]
