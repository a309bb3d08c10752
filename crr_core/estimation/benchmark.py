"""The range of totals that the method's track record on real lists allows."""

import json
import math
from dataclasses import dataclass
from functools import cache
from importlib import resources

from scipy.special import ndtr

from crr_core.arrays import Interval
from crr_core.estimation.intervals import NO_INTERVAL, log_spread, z_value
from crr_core.estimation.point import Point
from crr_core.messages import ENGLISH, Messages

BENCHMARK_LEVEL = 0.9


@dataclass(frozen=True)
class TrackRecord:
    """The δ needed to reach the truth in held-out checks on published tables, as a normal law.

    Attributes:
        lists: The size of the subsets that it was measured with.
        checks, covered: How many checks, and in how many the 95% interval held the truth.
        sources: Who published each table.
        mean, sd: Of the needed δ, each source weighted equally and sampling noise taken out.
    """

    lists: int
    checks: int
    covered: int
    sources: tuple[str, ...]
    mean: float
    sd: float

    def reach(self, spread: float = 0.0) -> Interval:
        """The 90% range of the needed δ, for an estimate whose log unseen has this error."""
        margin = z_value(BENCHMARK_LEVEL) * math.hypot(self.sd, spread)
        return self.mean - margin, self.mean + margin

    def share_below(self, delta: float) -> float:
        """How often the needed δ is below this value."""
        return float(ndtr((delta - self.mean) / self.sd))


@cache
def track_records() -> tuple[TrackRecord, ...]:
    """What ``benchmarks/track_record.py`` measured, by rising size of subset."""
    text = (resources.files(__package__) / "track_record.json").read_text(encoding="utf-8")
    found = json.loads(text)["records"]
    return tuple(TrackRecord(**(each | {"sources": tuple(each["sources"])})) for each in found)


def track_record(lists: int) -> TrackRecord:
    """The record for subsets of this size, or else for the largest size that has one."""
    return [each for each in track_records() if each.lists <= lists][-1]


@dataclass(frozen=True)
class Benchmark:
    """What the total could be, if these lists break the assumption as other real lists have.

    Attributes:
        range: The 90% range of totals, sampling error included. NaN if the estimate failed.
        delta_range: The track record's own 90% range of the needed δ.
    """

    range: Interval = NO_INTERVAL
    delta_range: Interval = NO_INTERVAL
    level: float = BENCHMARK_LEVEL
    record: TrackRecord | None = None

    def at_least(self, observed: int) -> float:
        """The range's lower end, rounded down at the leading digits of its unseen."""
        unseen = self.range[0] - observed
        if not unseen > 0:
            return self.range[0]
        step = 10 ** max(math.floor(math.log10(unseen / 10)), 0)
        return float(max(self.range[0] // step * step, observed))

    def claim(self, observed: int, messages: Messages = ENGLISH) -> str:
        """What the interval leaves out, and the cautious claim; empty without an estimate."""
        least = self.at_least(observed)
        return "" if math.isnan(least) else messages("verdict.claim", least=least)


def benchmark(point: Point, record: TrackRecord) -> Benchmark:
    """Scale the estimated unseen by the track record's range of e^δ."""
    if point.failed:
        return Benchmark(NO_INTERVAL, record.reach(), record=record)
    spread = log_spread(point.unseen, point.se) if point.unseen else 0.0
    low, high = (point.observed + point.unseen * math.exp(end) for end in record.reach(spread))
    return Benchmark((low, high), record.reach(), record=record)
