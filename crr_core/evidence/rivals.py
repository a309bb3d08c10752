"""Subsets that disagree. Each estimates the same total, so their assumptions cannot all hold."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Floats
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import identified_subsets
from crr_core.estimation.evidence import Shift, Trial
from crr_core.estimation.influence import score
from crr_core.estimation.total import Total
from crr_core.estimation.verdict import THIN
from crr_core.evidence.held_out import sampling_variance
from crr_core.model import Model

Subset = tuple[str, ...]


def rival_subsets(data: CaptureData, subset: Sequence[str] | None, most: int) -> list[Subset]:
    """The other subsets whose rarest profile is not thin, the best supported first."""
    working = identified_subsets(data).items()
    return [s for s, rarest in working if rarest >= THIN and set(s) != set(subset or ())][:most]


@dataclass(frozen=True, eq=False, repr=False)
class Footing:
    """An estimate, and the people it rests on.

    Attributes:
        variance: That of the unseen, as a rate.
        marks: For each profile, Σ(φ − 1)/√people at each covariate row, in the first split.
    """

    subset: Subset
    total: Total
    variance: float
    marks: dict[tuple[str, ...], Floats]

    @classmethod
    def of(cls, model: Model) -> "Footing":
        """At the model's default ε."""
        marks: dict[tuple[str, ...], Floats] = {}
        for split in model.first_splits:
            scores = score(split, split.signs, model.default_epsilon)
            for label, name in enumerate(split.profiles):
                own = scores.weight * (split.label == label)
                people, unseen = (
                    np.bincount(split.row, own * each, len(split.rows))
                    for each in (1, scores.unseen)
                )
                key = tuple(sorted(name.split(" + ")))
                marks[key] = marks.get(key, 0) + unseen / np.sqrt(people.clip(1))
        pool = model.pool()
        return cls(model.subset, pool.total(), sampling_variance(pool), marks)

    def against(self, ours: "Footing") -> Trial | None:
        """The log ratio of the two estimates of the unseen, or None if either has none.

        Nor is there one where this estimate's error passes its own unseen: however many people its
        profiles have in all, it is then not well supported.

        A person counts in both estimates only if their pattern is a profile of both subsets, so
        those profiles' scores give the covariance.
        """
        pair = self.total, ours.total
        one, other = (each.value - each.observed for each in pair)
        if any(each.failure for each in pair) or not (one and other) or math.isclose(one, other):
            return None
        if self.total.se > one:
            return None
        shared = sum(float(self.marks[k] @ ours.marks[k]) for k in self.marks if k in ours.marks)
        apart = self.variance / one**2 + ours.variance / other**2
        variance = apart - 2 * shared / (one * other)
        # One split can overstate the covariance. The bound without it always holds.
        se = math.sqrt(variance if variance > 0 else apart)
        freedom = min(each.freedom for each in pair)
        return Trial(self.subset, self.total, Shift(math.log(one / other), se, freedom))
