"""Decomposable graphs on a few lists. A set of lists is an integer, with one bit a list."""

from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from crr_core.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Graphs:
    """Every decomposable graph. Its probabilities are a product of powers of their margins.

    Attributes:
        cliques: Each graph's largest sets of lists that are all linked.
        margins, powers: One row a graph: its cliques with power 1, and its separators with minus
            the number of times that they occur. Short rows are filled with powers of 0.
    """

    cliques: tuple[tuple[int, ...], ...]
    margins: Ints
    powers: Floats


def _decomposable(complete: set[int], lists: int) -> bool:
    """Whether the lists can be taken away one by one, each with its neighbours all linked."""
    left = [1 << k for k in range(lists)]
    while simple := [a for a in left if sum(b for b in left if a | b in complete) in complete]:
        left.remove(simple[0])
    return not left


@cache
def decomposable_graphs(lists: int) -> Graphs:
    """8 on three lists, 61 on four and 822 on five. The first has no link and the last has all."""
    pairs = [1 << a | 1 << b for a, b in combinations(range(lists), 2)]
    sets = np.arange(2**lists)
    links = sum((sets & pair == pair) << bit for bit, pair in enumerate(pairs))
    # Inclusion and exclusion over the complete sets leaves just the cliques and the separators.
    signs = np.array(
        [[(a & b == a) * (-1) ** (a ^ b).bit_count() for b in sets.tolist()] for a in sets.tolist()]
    )
    complete = (np.asarray(links) & ~edges == 0 for edges in range(2 ** len(pairs)))
    kept = [each for each in complete if _decomposable(set(sets[each].tolist()), lists)]
    powers = np.array(kept) @ signs.T
    margins = np.argsort(powers == 0, axis=1, kind="stable")[:, : (powers != 0).sum(axis=1).max()]
    cliques = tuple(tuple(sets[each > 0].tolist()) for each in powers)
    return Graphs(cliques, margins, np.take_along_axis(powers, margins, axis=1).astype(float))
