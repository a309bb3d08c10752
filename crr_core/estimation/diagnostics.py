"""Measurements of what an estimate rests on."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from crr_core.arrays import Bools, Floats
from crr_core.estimation.calibration import Calibration
from crr_core.estimation.grouping import Grouping, weighted_quantiles
from crr_core.estimation.influence import Scores, weighted_sum
from crr_core.estimation.point import Point
from crr_core.estimation.pool import Pool
from crr_core.estimation.reach import Reach, least_recorded
from crr_core.estimation.second_opinion import SecondOpinion
from crr_core.estimation.support import sparse

FEW_RECORDS = 10
GAMMA_SHARES = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)


@dataclass(frozen=True)
class Diagnostics:
    """Shares are read off the median set of scores. Those of the unseen weight people by r(x).

    Attributes:
        floored_records, floored_unseen: Shares with at least one probability raised to ε.
        floor_shift: How far the estimate moves when ε is halved.
        sparse_unseen: With ε below its default, the share of the unseen that rests on tiny
            probabilities which few people bear out. Otherwise 0: the floored shares cover it.
        empty_cell_records: The share of records with a probability of exactly zero.
        capped_records, capped_unseen: Shares whose 1/γ the bounds would cap at δ = 0.
        rarest_profile, rarest_count: The profile with the fewest people.
        top_variance_share: The part of Σ(φ − 1)² that the ten most influential records carry.
        repeat_spread: The standard deviation of the repeats' estimates; NaN with one repeat.
        noise_bias: How far noise in the probabilities is expected to pull the estimate down. The
            standard error includes it. With one repeat it cannot be measured, and is 0.
        plugin_gap: The plug-in estimate less the one-step.
        gamma_quantiles: (share of records, γ) pairs; γ is the chance of being on any list.
        least_recorded: The covariate values whose people are least often on any list.
        second_opinion: What ``auto`` gives, where another learner was cross-fitted.
        implied_se: The standard error that the learnt probabilities imply.
    """

    floored_records: float
    floored_unseen: float
    floor_shift: float
    sparse_unseen: float
    empty_cell_records: float
    capped_records: float
    capped_unseen: float
    rarest_profile: str
    rarest_count: int
    top_variance_share: float
    repeat_spread: float
    noise_bias: float
    plugin_gap: float
    gamma_quantiles: tuple[tuple[float, float], ...]
    least_recorded: tuple[Reach, ...]
    calibration: Calibration
    second_opinion: SecondOpinion | None = None
    implied_se: float = math.nan


def _ratio(part: float, whole: float) -> float:
    return part / whole if 0 < whole < math.inf else math.nan


def _top_variance_share(weight: Floats, unseen: Floats) -> float:
    with np.errstate(all="ignore"):
        squares = unseen**2
    top = np.argpartition(-squares, min(FEW_RECORDS, len(squares) - 1))[:FEW_RECORDS]
    top = top[np.argsort(-squares[top])]
    taken = np.diff(np.minimum(np.cumsum(weight[top]), FEW_RECORDS), prepend=0)
    return _ratio(weighted_sum(taken, squares[top]), weighted_sum(weight, squares))


def diagnose(
    pool: Pool,
    result: Point,
    fit: Calibration,
    groupings: Mapping[str, Grouping],
    default_epsilon: float,
    opinion: SecondOpinion | None,
) -> Diagnostics:
    """Measure the floor, the cap, thin profiles, influence and the spread between repeats."""
    sets = [each for each in pool.typical(1).sets if len(each.signs)]

    def joined(read: Callable[[Scores], Any]) -> Any:
        return np.concatenate([read(each) for each in sets])

    weight, ratio = joined(lambda s: s.weight), joined(lambda s: s.unseen_per_seen)

    def shares(read: Callable[[Scores], Bools]) -> tuple[float, float]:
        which = joined(read)
        unseen = _ratio(weighted_sum(weight[which], ratio[which]), weighted_sum(weight, ratio))
        return float(weight[which].sum() / weight.sum()), unseen

    floored, capped = shares(lambda s: s.floored), shares(lambda s: s.capped(0, pool.gamma_floor))
    rarest = min(fit.profiles, key=lambda profile: profile.count)
    gamma = weighted_quantiles(1 / (1 + ratio), weight, np.array(GAMMA_SHARES))
    return Diagnostics(
        floored_records=floored[0],
        floored_unseen=floored[1],
        floor_shift=sum(each.sum(each.floor_shift) for each in sets),
        sparse_unseen=shares(lambda s: sparse(s, default_epsilon))[1],
        empty_cell_records=shares(lambda s: s.split.q.min(axis=1) == 0)[0],
        capped_records=capped[0],
        capped_unseen=capped[1],
        rarest_profile=rarest.profile,
        rarest_count=rarest.count,
        top_variance_share=_top_variance_share(weight, joined(lambda s: s.unseen)),
        repeat_spread=pool.spread,
        noise_bias=sum(each.bias for each in sets),
        plugin_gap=result.plugin - result.raw_estimate,
        gamma_quantiles=tuple(zip(GAMMA_SHARES, gamma.tolist(), strict=True)),
        least_recorded=least_recorded(groupings, sets),
        calibration=fit,
        second_opinion=opinion,
        implied_se=math.sqrt(pool.implied_variance),
    )
