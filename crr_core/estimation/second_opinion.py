"""Another learner's estimate set beside that of ``auto``.

A learner that is too simple or too smooth gives a narrow interval in the wrong place, and nothing
in its own probabilities shows it. ``auto`` covers close to its level, so it is the yardstick.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from scipy.special import ndtr

from crr_core.arrays import Interval
from crr_core.estimation.intervals import log_interval, log_spread
from crr_core.estimation.point import Point
from crr_core.estimation.rounding import rounded
from crr_core.notices import Notice, Severity, notice

LEAST_AGREEMENT = 0.85
"""In the development worlds, the intervals that reach this cover 93% of the time."""


@dataclass(frozen=True)
class SecondOpinion:
    """What ``auto`` gives with the same data, folds, seed and ε. NaN where it failed.

    Attributes:
        agreement: The chance that the chosen learner's 95% log interval holds the total, if the
            total is distributed as ``auto``'s own log intervals imply. Equal results give 95%.
    """

    estimate: float
    se: float
    ci_log: Interval
    agreement: float


def _chance_below(value: float, auto: Point) -> float:
    if value <= auto.observed:
        return 0.0
    spread = log_spread(auto.unseen, auto.se) if auto.unseen else 0.0
    if not spread:
        return float(value >= auto.estimate)
    return float(ndtr(math.log((value - auto.observed) / auto.unseen) / spread))


def second_opinion(result: Point, auto: Point) -> SecondOpinion:
    """Judge ``result`` by ``auto``. The level is always 95%, so that it cannot change the grade."""
    agreement = math.nan
    if not (result.failed or auto.failed):
        low, high = log_interval(result.estimate, result.se, result.observed)
        agreement = _chance_below(high, auto) - _chance_below(low, auto)
    return SecondOpinion(auto.estimate, auto.se, auto.ci_log, agreement)


def disagreement(result: Point, opinion: SecondOpinion | None) -> Iterator[Notice]:
    """Warn when ``auto`` doubts the interval; seriously when its estimate lies outside it."""
    if opinion is None or result.failed or opinion.agreement >= LEAST_AGREEMENT:
        return
    if math.isnan(opinion.estimate):
        yield notice("no_second_opinion", "caution")
        return
    low, high = log_interval(result.estimate, result.se, result.observed)
    severity: Severity = "caution" if low <= opinion.estimate <= high else "serious"
    gap = opinion.estimate - result.estimate
    chance = max(math.ceil(100 * opinion.agreement), 1) / 100
    if abs(gap) < result.se / 2:
        yield notice("learner_too_sure", severity, chance=chance)
    else:
        code = "learner_runs_low" if gap > 0 else "learner_runs_high"
        yield notice(code, severity, gap=rounded(abs(gap), result.se), chance=chance)
