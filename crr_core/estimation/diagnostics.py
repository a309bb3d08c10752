"""Measurements of what an estimate rests on."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Bools, Floats
from crr_core.estimation.calibration import Calibration, weighted_quantiles
from crr_core.estimation.grouping import Grouping
from crr_core.estimation.influence import Scores, score, weighted_sum
from crr_core.estimation.point import Point
from crr_core.estimation.reach import Reach, least_recorded
from crr_core.estimation.repeats import middle
from crr_core.estimation.second_opinion import SecondOpinion
from crr_core.estimation.support import in_empty_cell, sparse
from crr_core.learners.split import Split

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
        _ratio(weighted_sum(weight[which], ratio[which]), weighted_sum(weight, ratio)),
    )


def _top_variance_share(scores: Scores) -> float:
    with np.errstate(all="ignore"):
        squares = scores.unseen**2
    top = np.argpartition(-squares, min(FEW_RECORDS, len(squares) - 1))[:FEW_RECORDS]
    top = top[np.argsort(-squares[top])]
    taken: Floats = np.diff(np.minimum(np.cumsum(scores.weight[top]), FEW_RECORDS), prepend=0)
    return _ratio(weighted_sum(taken, squares[top]), weighted_sum(scores.weight, squares))


def _floor_shift(scores: Scores, split: Split, signs: Floats, epsilon: float) -> float:
    with np.errstate(all="ignore"):
        return weighted_sum(scores.weight, score(split, signs, epsilon / 2).unseen - scores.unseen)


def diagnose(
    result: Point,
    splits: Sequence[Split],
    signs: Floats,
    scores: Sequence[Scores],
    fit: Calibration,
    groupings: Mapping[str, Grouping],
    gamma_floor: float,
    default_epsilon: float = 0.0,
    opinion: SecondOpinion | None = None,
) -> Diagnostics:
    """Measure the floor, the cap, thin profiles, influence and the spread between repeats."""
    repeat = int(middle(result.repeat_estimates)[0])
    typical = scores[repeat]
    floored = _shares(typical, splits[repeat].q.min(axis=1) < result.epsilon)
    capped = _shares(typical, typical.capped(0, gamma_floor))
    limit = default_epsilon if result.epsilon < default_epsilon else 0.0
    rarest = min(fit.profiles, key=lambda profile: profile.count)
    gamma = weighted_quantiles(
        1 / (1 + typical.unseen_per_seen), typical.weight, np.array(GAMMA_SHARES)
    )
    with np.errstate(all="ignore"):
        spread = float(np.std(result.repeat_estimates, ddof=1)) if len(scores) > 1 else math.nan
    return Diagnostics(
        floored_records=floored[0],
        floored_unseen=floored[1],
        floor_shift=_floor_shift(typical, splits[repeat], signs, result.epsilon),
        sparse_unseen=_shares(typical, sparse(splits[repeat], signs, limit))[1],
        empty_cell_records=_shares(typical, in_empty_cell(splits[repeat]))[0],
        capped_records=capped[0],
        capped_unseen=capped[1],
        rarest_profile=rarest.profile,
        rarest_count=rarest.count,
        top_variance_share=_top_variance_share(typical),
        repeat_spread=spread,
        noise_bias=typical.bias,
        plugin_gap=result.plugin - result.raw_estimate,
        gamma_quantiles=tuple(zip(GAMMA_SHARES, gamma.tolist(), strict=True)),
        least_recorded=least_recorded(groupings, splits[repeat], typical),
        calibration=fit,
        second_opinion=opinion,
    )
