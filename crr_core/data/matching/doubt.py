"""Whether the fields can tell people apart, and the warnings when they cannot."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from crr_core.arrays import Ints
from crr_core.notices import Notice, Severity, notice

UNSTABLE = (0.04, 0.08)
VAGUE = (0.05, 0.15)
"""The shares above which there is a caution, and a serious warning."""


@dataclass(frozen=True)
class Doubt:
    """How poorly the fields tell people apart. Both shares are 0 at best.

    Attributes:
        unstable: The share of one plausible matching's links that the next does not have.
        vague: The share of named records that say so little that even an exact copy on another
            list would be in doubt.
    """

    unstable: float
    vague: float

    def notices(self) -> Iterator[Notice]:
        """A warning for each share that is too high."""
        if severity := _severity(self.unstable, UNSTABLE):
            yield notice("match_unstable", severity, share=round(self.unstable, 2))
        if severity := _severity(self.vague, VAGUE):
            yield notice("match_vague", severity, share=round(self.vague, 2))


def _severity(share: float, limits: tuple[float, float]) -> Severity | None:
    return "serious" if share > limits[1] else "caution" if share > limits[0] else None


def links_in(person: Ints) -> int:
    """How many pairs of records share a person."""
    sizes = np.unique(person, return_counts=True)[1]
    return int((sizes * (sizes - 1)).sum()) // 2


def unstable_share(draws: Sequence[Ints]) -> float:
    """The share of a draw's links that are not in the next draw."""
    kept = sum(links_in(a * len(a) + b) for a, b in pairwise(draws))
    every = sum(map(links_in, draws[:-1]))
    return 1 - kept / every if every else 0.0
