"""Why overlap reveals the unseen: the two-list argument on the synthetic conflict."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from crr_core.data.examples import synthetic
from crr_core.estimation.settings import check_share


@dataclass(frozen=True)
class Lesson:
    """The synthetic victims, by two lists. ``neither`` is what no real analyst could count."""

    first_only: int
    both: int
    second_only: int
    neither: int

    @property
    def documented(self) -> int:
        """People on either list."""
        return self.first_only + self.both + self.second_only

    @property
    def first_share(self) -> float:
        """The part of the second list that the first also has: its estimated reach."""
        second = self.both + self.second_only
        return self.both / second if second else math.nan

    @property
    def unseen(self) -> float:
        """The Lincoln–Petersen estimate of ``neither``."""
        return self.first_only * self.second_only / self.both if self.both else math.nan

    @property
    def true_total(self) -> int:
        """Every synthetic victim."""
        return self.documented + self.neither


@cache
def _victims() -> tuple[pd.Series, np.ndarray, np.ndarray]:
    people = synthetic.population()
    rng = np.random.default_rng(1)
    return people[synthetic.LISTS[0]] == 1, rng.random(len(people)), rng.random(len(people))


def lesson(reach: float, copying: float = 0.0) -> Lesson:
    """Set the commission's list beside a new survey that finds the share ``reach`` of all victims.

    The share ``copying`` of the survey's effort goes only to people whom the commission knows,
    which breaks the assumption.
    """
    reach, copying = check_share(reach, "reach"), check_share(copying, "copying")
    first, luck, referred = _victims()
    known = first.to_numpy()
    second = luck < reach * np.where(referred < copying, known / known.mean(), 1)
    cells = np.bincount(2 * known + second, minlength=4).tolist()
    return Lesson(first_only=cells[2], both=cells[3], second_only=cells[1], neither=cells[0])
