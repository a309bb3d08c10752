"""What a learner is given for one fold, and what it must give back."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Sample:
    """People as counts of each (distinct covariate row, class) that occurs, sorted by row."""

    row: Ints
    label: Ints
    count: Ints

    def with_counts(self, count: Ints) -> "Sample":
        """The same cells with other counts; empty cells fall away."""
        kept = np.flatnonzero(count)
        return Sample(self.row[kept], self.label[kept], count[kept])

    def shares(self, classes: int) -> Floats:
        """Each class's overall share. A class that nobody has here counts as half a person."""
        totals = np.maximum(np.bincount(self.label, self.count, classes), 0.5)
        return np.asarray(totals / totals.sum())


@dataclass(frozen=True, eq=False)
class Task:
    """Learn from ``train``, and give the probability of every class at the rows in ``wanted``.

    Attributes:
        classes: The number of profiles, plus one if anybody is "other".
        check: Called now and then in a long fit; it raises once the caller has given up.
        sizes: The people at each row over all completed copies, where ``train`` is one of them.
        recorded: Where ``train`` was completed, the same people with their gaps.
    """

    train: Sample
    wanted: Ints
    classes: int
    seed: int
    check: Callable[[], None]
    sizes: Floats | None = None
    recorded: Sample | None = None

    @property
    def people(self) -> Floats:
        """The people at each row."""
        own = np.bincount(self.train.row, self.train.count).astype(float)
        return own if self.sizes is None else self.sizes

    def fill_absent(self, q: Floats) -> Floats:
        """Give a class that the training fold lacks the share of half a person, not zero."""
        absent = np.bincount(self.train.label, minlength=self.classes) == 0
        if absent.any():
            q[:, absent] = self.train.shares(self.classes)[absent]
            q /= q.sum(axis=1, keepdims=True)
        return q


Predictor = Callable[[Task], Floats]
