"""Which terms are in a model, which classes each one moves, and how hard it is penalised."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from crr_core.arrays import Floats, Ints
from crr_core.learners.additive.likelihood import Layout
from crr_core.learners.additive.terms import Term

INTERCEPT_VARIANCE = 100.0


@dataclass(frozen=True, eq=False)
class Directions:
    """The ways in which a term may move the classes. The intercepts come first.

    Attributes:
        groups: Directions that share a term's penalty.
        searched: The directions in which steps and products are looked for.
    """

    matrix: Floats
    groups: tuple[tuple[int, ...], ...]
    searched: Ints


def list_directions(profiles: int) -> Directions:
    """A term may raise every list's odds alike, one list's, or the pairs' dependence."""
    lists = profiles.bit_length()
    on = [np.arange(1, profiles + 1) >> bit & 1 for bit in range(lists)]
    pairs = [one * other for one, other in combinations(on, 2)] if lists > 2 else []
    matrix = np.column_stack([np.eye(profiles)[:, 1:], sum(on), *on, *pairs])
    searched = np.arange(profiles - 1, profiles + lists)
    groups = [(profiles - 1,), tuple(range(profiles, profiles + lists))]
    if pairs:
        groups.append(tuple(range(profiles + lists, matrix.shape[1])))
    return Directions(matrix, tuple(groups), searched)


def yes_or_no() -> Directions:
    """The directions of an ordinary logistic regression."""
    return Directions(np.array([[0.0, 0.0], [1.0, 1.0]]), ((1,),), np.array([1]))


@dataclass(frozen=True, eq=False)
class Block:
    """One term's coefficients in one group of directions, with their prior variance."""

    term: Term
    group: tuple[int, ...]
    variance: float
    beta: Floats


@dataclass(frozen=True, eq=False)
class Structure:
    """A model: its intercepts, then each block's coefficients."""

    directions: Directions
    intercepts: Floats
    blocks: tuple[Block, ...] = ()

    @cached_property
    def terms(self) -> list[Term]:
        """The terms in use, in the order of the design's rows."""
        return list(dict.fromkeys(block.term for block in self.blocks))

    @cached_property
    def owner(self) -> Ints:
        """The block of each coefficient after the intercepts."""
        sizes = np.array([len(block.beta) for block in self.blocks], dtype=np.int64)
        return np.repeat(np.arange(len(sizes)), sizes)

    @cached_property
    def beta(self) -> Floats:
        """Every coefficient."""
        return np.concatenate([self.intercepts, *(block.beta for block in self.blocks)])

    @cached_property
    def variance(self) -> Floats:
        """Every coefficient's prior variance."""
        own = np.array([block.variance for block in self.blocks])[self.owner]
        return np.concatenate([np.full(len(self.intercepts), INTERCEPT_VARIANCE), own])

    @cached_property
    def layout(self) -> Layout:
        """Every coefficient's feature and direction."""
        start, row = {}, 1
        for term in self.terms:
            start[term], row = row, row + term.width
        pairs = [(0, direction) for direction in range(len(self.intercepts))]
        for block in self.blocks:
            rows = range(start[block.term], start[block.term] + block.term.width)
            pairs.extend((row, direction) for row in rows for direction in block.group)
        feature, direction = np.array(pairs).T
        return Layout(self.directions.matrix, feature, direction)

    def updated(self, beta: Floats, variances: Floats | None = None) -> "Structure":
        """With these coefficients and block variances. A block of variance zero falls away."""
        blocks, start = [], len(self.intercepts)
        for number, block in enumerate(self.blocks):
            variance = block.variance if variances is None else float(variances[number])
            end = start + len(block.beta)
            if variance > 0:
                blocks.append(Block(block.term, block.group, variance, beta[start:end]))
            start = end
        return Structure(self.directions, beta[: len(self.intercepts)], tuple(blocks))
