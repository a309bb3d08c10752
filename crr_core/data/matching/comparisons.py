"""What is compared in a pair of records, and the table of what was found."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crr_core.arrays import Bools, Floats, Ints

UNKNOWN = -1
GIVEN, FAMILY, WHEN, WHERE, AGE, OWN = range(6)
"""What a comparison is about. Relatives share FAMILY, WHEN and WHERE, and may be near in AGE."""


@dataclass(frozen=True)
class Comparison:
    """One way in which two records can agree.

    Attributes:
        prior: The chance of each level for two records of one person, before any training.
        fixed: A level whose chance is not learnt.
        gross: Errors that strangers imitate so well that the data say little of their chance.
    """

    topic: int
    prior: tuple[float, ...]
    fixed: int | None = None
    gross: tuple[int, ...] = ()

    def prior_at(self, roughness: float) -> Floats:
        """The prior for lists in which slips are ``roughness`` times as common as is usual."""
        prior = np.array(self.prior)
        prior[list(self.gross)] *= roughness
        return np.asarray(prior / prior.sum())


Found = tuple[Comparison, Ints, Floats]
"""A comparison, each pair's level, and the log chance of that agreement between strangers."""


@dataclass(frozen=True, eq=False, repr=False)
class Pairs:
    """Compared pairs of records.

    Attributes:
        levels: By comparison and pair; UNKNOWN where a value is missing.
        chance: By topic and pair, the log chance that strangers agree in this way.
    """

    comparisons: tuple[Comparison, ...]
    left: Ints
    right: Ints
    levels: NDArray[np.int8]
    chance: NDArray[np.float32]

    @classmethod
    def of(cls, left: Ints, right: Ints, found: Sequence[Found]) -> "Pairs":
        """From each comparison's findings."""
        chance = np.zeros((OWN + 1, len(left)), dtype=np.float32)
        for comparison, level, log_chance in found:
            chance[comparison.topic] += np.where(level == UNKNOWN, 0, log_chance)
        levels = np.array([level for _, level, _ in found], dtype=np.int8)
        return cls(tuple(each for each, _, _ in found), left, right, levels, chance)

    @classmethod
    def joined(cls, parts: Sequence["Pairs"]) -> "Pairs":
        """One table after another."""

        def join(name: str) -> Any:
            return np.concatenate([getattr(part, name) for part in parts], axis=-1)

        return cls(parts[0].comparisons, *map(join, ("left", "right", "levels", "chance")))

    def take(self, keep: Bools | Ints) -> "Pairs":
        """Some of the pairs."""
        ends = self.left[keep], self.right[keep]
        return Pairs(self.comparisons, *ends, self.levels[:, keep], self.chance[:, keep])

    def level(self, comparison: Comparison) -> NDArray[np.int8]:
        """Each pair's level of one comparison; UNKNOWN if it is not made."""
        if comparison not in self.comparisons:
            return np.full(len(self), UNKNOWN, dtype=np.int8)
        return np.asarray(self.levels[self.comparisons.index(comparison)])

    def __len__(self) -> int:
        return len(self.left)
