"""How a method did where the truth was known."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np

from crr_core.arrays import Floats, Interval

FURTHEST = 1000
"""An interval is scored as if it stopped at this many times the people seen."""


@dataclass(frozen=True)
class Attempt:
    """One method's estimate of one held-out list, of whose people the others had ``seen`` some."""

    list: str
    truth: int
    seen: int
    estimate: float | None
    interval: Interval | None

    @property
    def covered(self) -> bool:
        """Whether there is an interval, and it held the truth."""
        return self.interval is not None and self.interval[0] <= self.truth <= self.interval[1]

    @property
    def ends(self) -> Interval:
        """The interval as it is scored. A method with none leaves only the people seen."""
        low, high = self.interval or (self.seen, self.seen)
        return min(low, FURTHEST * self.seen), min(high, FURTHEST * self.seen)

    def score(self, level: float) -> float:
        """Gneiting and Raftery's (2007) interval score, on the log of the total."""
        low, high = (math.log(end / self.truth) for end in self.ends)
        return high - low + 2 / (1 - level) * (max(low, 0) + max(-high, 0))


def _median(values: Sequence[float], weights: Floats) -> float:
    if not values:
        return math.nan
    order = np.argsort(values)
    below = weights[order].cumsum() / weights.sum()
    middle = np.searchsorted(below, [0.5 - 1e-9, 0.5 + 1e-9])
    return float(np.array(values)[order[middle]].mean())


@dataclass(frozen=True)
class Record:
    """One method over several checks. The medians are over those in which it had an estimate.

    Attributes:
        checks, answered, held: How many checks, how many had an estimate, and in how many the
            interval held the truth.
        coverage: The share of checks in which it did.
        width: The median ratio of the interval's ends.
        error, bias: The median of |estimate/truth − 1|, and the same with its sign.
        score: The mean interval score, which adds a penalty for misses to the width. Lower is
            better.
    """

    method: str
    checks: int
    answered: int
    held: int
    coverage: float
    width: float
    error: float
    bias: float
    score: float

    @classmethod
    def of(
        cls,
        method: str,
        attempts: Sequence[Attempt],
        level: float,
        weights: Sequence[float] | None = None,
    ) -> "Record":
        """The ``weights``, equal by default, bear on everything but the three counts."""
        weight = np.ones(len(attempts)) if weights is None else np.array(weights)
        own = weight[[each.estimate is not None for each in attempts]]
        errors = [each.estimate / each.truth - 1 for each in attempts if each.estimate is not None]
        widths = [each.ends[1] / each.ends[0] for each in attempts if each.estimate is not None]
        return cls(
            method,
            len(attempts),
            len(errors),
            sum(each.covered for each in attempts),
            float(np.average([each.covered for each in attempts], weights=weight)),
            _median(widths, own),
            _median([abs(each) for each in errors], own),
            _median(errors, own),
            float(np.average([each.score(level) for each in attempts], weights=weight)),
        )


@cache
def method_records() -> Mapping[str, Record]:
    """What ``benchmarks/method_record.py`` measured with 95% intervals, the best score first."""
    text = (resources.files(__package__) / "method_record.json").read_text(encoding="utf-8")
    return {each["method"]: Record(**each) for each in json.loads(text)["records"]}
