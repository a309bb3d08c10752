"""Measurements of what an estimate rests on."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Bools
from crr_core.estimation.calibration import Calibration, weighted_quantiles
from crr_core.estimation.grouping import Grouping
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
    """Shares are read off the median repeat; shares of the unseen weight each record by r(x).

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


def _ratio(part: float, whole: float) -> float:
    return part / whole if 0 < whole < math.inf else math.nan


def _shares(scores: Scores, which: Bools) -> tuple[float, float]:
    weight, ratio = scores.weight, scores.unseen_per_seen
    return (
        float(weight[which].sum() / weight.sum()),
        _ratio(weighted_sum(weight[which], ratio[which]), scores.sum(ratio)),
    )


def _top_variance_share(scores: Scores) -> float:
    with np.errstate(all="ignore"):
        squares = scores.unseen**2
    top = np.argpartition(-squares, min(FEW_RECORDS, len(squares) - 1))[:FEW_RECORDS]
    top = top[np.argsort(-squares[top])]
    taken = np.diff(np.minimum(np.cumsum(scores.weight[top]), FEW_RECORDS), prepend=0)
    return _ratio(weighted_sum(taken, squares[top]), scores.sum(squares))


def diagnose(
    pool: Pool,
    result: Point,
    fit: Calibration,
    groupings: Mapping[str, Grouping],
    default_epsilon: float,
    opinion: SecondOpinion | None,
) -> Diagnostics:
    """Measure the floor, the cap, thin profiles, influence and the spread between repeats."""
    typical = pool.typical.sets[0]
    floored = _shares(typical, typical.floored)
    capped = _shares(typical, typical.capped(0, pool.gamma_floor))
    rarest = min(fit.profiles, key=lambda profile: profile.count)
    gamma = weighted_quantiles(
        1 / (1 + typical.unseen_per_seen), typical.weight, np.array(GAMMA_SHARES)
    )
    return Diagnostics(
        floored_records=floored[0],
        floored_unseen=floored[1],
        floor_shift=typical.sum(typical.floor_shift),
        sparse_unseen=_shares(typical, sparse(typical, default_epsilon))[1],
        empty_cell_records=_shares(typical, typical.split.q.min(axis=1) == 0)[0],
        capped_records=capped[0],
        capped_unseen=capped[1],
        rarest_profile=rarest.profile,
        rarest_count=rarest.count,
        top_variance_share=_top_variance_share(typical),
        repeat_spread=pool.spread,
        noise_bias=typical.bias,
        plugin_gap=result.plugin - result.raw_estimate,
        gamma_quantiles=tuple(zip(GAMMA_SHARES, gamma.tolist(), strict=True)),
        least_recorded=least_recorded(groupings, typical),
        calibration=fit,
        second_opinion=opinion,
    )
