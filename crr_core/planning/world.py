"""The expected counts of a population, and what becomes of them as the lists grow.

A list grows by multiplying everyone's odds of being on it by one factor. So it goes on finding the
kinds of people that it finds now, and no interaction between the lists changes.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from crr_core.arrays import Floats, Ints

MOST_FACTOR = 1e6


def _found(off: Floats | float, on: Floats | float, factor: float) -> Floats:
    """The share of those ``off`` a list who join it when their odds grow by ``factor``."""
    share: Floats = (factor - 1) * np.asarray(on) / np.maximum(off + factor * on, 1e-300)
    return share


@dataclass(frozen=True, eq=False)
class Part:
    """A whole population, or one stratum of it.

    Attributes:
        subset: Its lists, in the order of a profile's bits.
        cells: The people on no other list: one row a kind of person, and one column a profile,
            after a first column for the unseen.
        others: The people who are on some other list.
        sizes: The people on each list, in the subset or not.
    """

    subset: tuple[str, ...]
    cells: Floats
    others: float
    sizes: Mapping[str, float]

    @property
    def total(self) -> float:
        """Everyone, seen or not."""
        return float(self.cells.sum()) + self.others

    def _columns(self, name: str) -> tuple[Ints, Ints]:
        """The profiles without this list, and the same ones with it."""
        bit, profiles = 1 << self.subset.index(name), np.arange(self.cells.shape[1])
        return profiles[profiles & bit == 0], profiles[profiles & bit != 0]

    def thinned(self, share: float) -> "Part":
        """After a list outside the subset has found this share of the people, at random."""
        moved = share * float(self.cells.sum())
        return replace(self, cells=self.cells * (1 - share), others=self.others + moved)

    def grown(self, name: str, factor: float) -> tuple["Part", float]:
        """With the odds of being on one list multiplied, and the records that this adds."""
        size = self.sizes[name]
        if name not in self.subset:
            share = float(_found(self.total - size, size, factor))
            return self.thinned(share), share * (self.total - size)
        (off, on), cells = self._columns(name), self.cells.copy()
        listed = min(max(size - float(cells[:, on].sum()), 0), self.others)
        moved = cells[:, off] * _found(cells[:, off], cells[:, on], factor)
        cells[:, off] -= moved
        cells[:, on] += moved
        elsewhere = (self.others - listed) * _found(self.others - listed, listed, factor)
        return replace(self, cells=cells), float(moved.sum() + elsewhere)


@dataclass(frozen=True, eq=False)
class World:
    """The strata that have an estimate, and the people ``uncovered`` in those that have none."""

    parts: Sequence[Part]
    uncovered: float = 0.0

    @property
    def total(self) -> float:
        """Everyone, seen or not."""
        return sum(each.total for each in self.parts) + self.uncovered

    @property
    def unseen(self) -> float:
        """The people on no list."""
        return sum(float(each.cells[:, 0].sum()) for each in self.parts)

    @property
    def variance(self) -> float:
        """The expectation of Σφ(φ − 1): f + f²·Σ 1/m, for f unseen and m in each profile."""
        squares = (p.cells[:, :1] ** 2 / np.maximum(p.cells[:, 1:], 1e-300) for p in self.parts)
        return self.unseen + sum(float(each.sum()) for each in squares)

    @property
    def rarest(self) -> float:
        """The people in the rarest profile, added over the strata."""
        return sum(float(each.cells[:, 1:].sum(axis=0).min()) for each in self.parts)

    def grown(self, name: str, records: int) -> "World | None":
        """With this many more people on one list; None if it cannot find so many."""

        def excess(log_factor: float) -> float:
            return sum(each.grown(name, math.exp(log_factor))[1] for each in self.parts) - records

        if excess(math.log(MOST_FACTOR)) <= 0:
            return None
        factor = math.exp(brentq(excess, 0, math.log(MOST_FACTOR), xtol=1e-14, rtol=1e-6))
        return replace(self, parts=[each.grown(name, factor)[0] for each in self.parts])

    def with_new_list(self, records: int) -> "World":
        """With a random sample of the people as one more list, outside the subset."""
        return replace(self, parts=[each.thinned(records / self.total) for each in self.parts])

    def against_new_list(self, records: int) -> "World":
        """Two lists: all the present ones merged, and that random sample."""
        share, people = records / self.total, [self.unseen, self.total - self.unseen]
        return World([Part((), np.outer([1 - share, share], people).reshape(1, 4), 0, {})])
