"""A hot deck: unknown values are copied from a like person on exactly the same lists.

Matching on the whole capture pattern lets it interact freely with the known covariates. Within a
pattern, people are alike when a ridge regression predicts much the same value for them (Little,
1988), and after that when their known covariates are close.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crr_core.arrays import Floats, Ints, Patterns
from crr_core.imputation.fields import Field
from crr_core.imputation.gaps import lenders

Codes = Mapping[str, Ints]

CLASS_SIZE = 10
"""The fewest donors in a class of like people, where the pattern has as many."""
SHARED_PENALTY = 10.0
OWN_PENALTY = 60.0
"""A pattern's own departures from the shared regression are held this much closer to zero."""
CLOSENESS = 0.1
"""How much the known covariates themselves count, beside what they predict."""
MOST_FITTED = 10_000
AT_ONCE = 50_000


@dataclass(frozen=True, eq=False, repr=False)
class People:
    """Entries that each stand for ``count`` people with one pattern and one row of codes."""

    fields: Mapping[str, Field]
    pattern: Patterns
    count: Ints

    def table(self, kind: str, names: Sequence[str], codes: Codes, which: Ints) -> Floats:
        """These entries' ``terms`` or ``axes`` in the named fields, side by side."""
        fields = ((self.fields[name], codes[name][which]) for name in names)
        parts = [getattr(field, kind)[field.step[own]] for field, own in fields]
        return np.hstack([np.zeros((len(which), 0)), *parts])


def _ridge(x: Floats, y: Floats, weight: Floats, penalty: float) -> Floats:
    scaled = x.T * weight
    gram = scaled @ x
    # With counts in the billions, a fixed penalty would be lost in rounding.
    return np.linalg.solve(gram + np.eye(len(gram)) * (penalty + 1e-9 * weight.sum()), scaled @ y)


def _within(values: Floats, group: Ints, weight: Floats) -> Floats:
    """Each column less its mean in the entry's group."""
    total = np.bincount(group, weight)
    means = np.array([np.bincount(group, weight * column) / total for column in values.T])
    return values - means.T[group]


def _some(which: Ints) -> Ints:
    """Enough entries to fit to. They are in the order of their covariates, so these span them."""
    return which[:: -(-len(which) // MOST_FITTED)]


class Donors:
    """The classes of like people for one block of columns. They are fitted once for all copies."""

    def __init__(
        self, people: People, block: Sequence[str], codes: Codes, donors: Ints, takers: Ints
    ) -> None:
        self._people, self._block, self._takers = people, block, takers
        self._known = [name for name in people.fields if name not in block]
        self._first = {name: codes[name][takers] for name in self._known}
        patterns, code = np.unique(people.pattern[donors], return_inverse=True)
        sizes = np.bincount(code, people.count[donors]).astype(float)
        shared = self._slopes(codes, _some(donors), None)
        wanting, self._deck = np.unique(people.pattern[takers], return_inverse=True)
        decks = [donors[lenders(own, patterns, sizes)[code]] for own in wanting.tolist()]
        self._sorters = [self._sorter(codes, _some(deck), shared) for deck in decks]
        donors = np.concatenate(decks)
        deck = np.repeat(np.arange(len(decks)), list(map(len, decks)))
        self._names, classes = np.unique(self._classes(codes, donors, deck), return_inverse=True)
        order = np.argsort(classes, kind="stable")
        self._donors, self._class = donors[order], classes[order]
        self._wanted = self._classes(codes, takers, self._deck)

    def _slopes(self, codes: Codes, which: Ints, shared: Floats | None) -> Floats:
        """Of the block's axes on the known fields: those of all patterns, or else of one."""
        people, weight = self._people, self._people.count[which].astype(float)
        x = people.table("terms", self._known, codes, which)
        y = people.table("axes", self._block, codes, which) / np.sqrt(len(self._block))
        if shared is None:
            group = np.unique(people.pattern[which], return_inverse=True)[1]
            x = _within(x, group, weight) if self._known else x
            return _ridge(x, y, weight, SHARED_PENALTY)
        x -= weight @ x / weight.sum()
        return shared + _ridge(x, y - x @ shared, weight, OWN_PENALTY)

    def _places(self, slopes: Floats, codes: Codes, which: Ints) -> Any:
        table, known = self._people.table, self._known
        predicted = table("terms", known, codes, which) @ slopes
        own = table("axes", known, codes, which) * (CLOSENESS / np.sqrt(len(known)))
        return np.hstack([predicted, own], dtype=np.float32)

    def _sorter(self, codes: Codes, which: Ints, shared: Floats) -> tuple[Floats, Any] | None:
        """A tree that cuts the places into classes. It never sees the values to be drawn, so it
        cannot make the classes look more uniform than they are."""
        from sklearn import config_context
        from sklearn.tree import DecisionTreeRegressor

        weight = self._people.count[which].astype(float)
        if weight.sum() < 2 * CLASS_SIZE or not self._known:
            return None
        slopes = self._slopes(codes, which, shared)
        places = self._places(slopes, codes, which)
        tree = DecisionTreeRegressor(
            min_weight_fraction_leaf=CLASS_SIZE / weight.sum(), random_state=0
        )
        with config_context(skip_parameter_validation=True, assume_finite=True):
            return slopes, tree.fit(places, places, weight, check_input=False).tree_

    def _classes(self, codes: Codes, which: Ints, deck: Ints) -> Ints:
        """Each entry's class, as one number for its deck of donors and its leaf there."""
        found = deck << 32
        for number in np.unique(deck).tolist():
            if sorter := self._sorters[number]:
                own = np.flatnonzero(deck == number)
                for part in np.array_split(own, -(-len(own) // AT_ONCE)):
                    found[part] += sorter[1].apply(self._places(sorter[0], codes, which[part]))
        return found

    def fill(self, codes: Codes, rng: np.random.Generator) -> None:
        """Draw the block's values in place, by the Bayesian bootstrap (Rubin, 1981).

        Each copy weighs the donors anew, which draws the imputation model's parameters. In a class
        of k, a shape of 1 − 2/k gives the class's mean the variance that k donors leave in it.
        """
        takers, classes, count = self._takers, self._class, self._people.count[self._donors]
        moved = np.zeros(len(takers), dtype=bool)
        for name, first in self._first.items():
            moved |= codes[name][takers] != first
        wanted = self._wanted.copy()
        wanted[moved] = self._classes(codes, takers[moved], self._deck[moved])
        wanted = np.searchsorted(self._names, wanted)
        shape = np.maximum(1 - 2 / np.bincount(classes, count), 1 / 3)
        weight = rng.gamma(count * shape[classes]) + 1e-12
        # Each class takes up one unit of the line.
        ends = np.cumsum(weight / np.bincount(classes, weight)[classes])
        starts = np.searchsorted(classes, np.arange(len(shape) + 1))
        drawn = np.searchsorted(ends, wanted + rng.random(len(takers)))
        donors = self._donors[drawn.clip(starts[wanted], starts[wanted + 1] - 1)]
        for name in self._block:
            codes[name][takers] = codes[name][donors]
