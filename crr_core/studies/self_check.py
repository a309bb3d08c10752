"""Check on data like mine: simulate from a fitted model, refit, and compare with the truth."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from crr_core.arrays import Floats, Interval, Patterns, Progress
from crr_core.batch import Fitter
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import profiles_of
from crr_core.errors import InputError, NotIdentifiedError
from crr_core.estimation.influence import score
from crr_core.estimation.intervals import NO_INTERVAL
from crr_core.estimation.settings import check_level, check_whole
from crr_core.estimation.strata import Subset
from crr_core.learners.settings import Settings
from crr_core.learners.split import Split
from crr_core.messages import phrase
from crr_core.model import Model
from crr_core.options import LEARNERS
from crr_core.parallel import run_all


@dataclass(frozen=True)
class SelfCheck:
    """How the user's own settings did in a world like their data, where the assumption holds.

    Attributes:
        bias: The mean error of the draws that gave a result, as a share of the true total.
        coverage: The share of all draws whose log interval held the truth; a failure is a miss.
        coverage_interval: Its exact 95% Monte Carlo interval.
        estimates, intervals: One a draw; NaN where the draw failed or was not identified.
    """

    true_total: int
    draws: int
    failures: int
    bias: float
    coverage: float
    coverage_interval: Interval
    level: float
    estimates: tuple[float, ...]
    intervals: tuple[Interval, ...]

    @property
    def undercovers(self) -> bool:
        """Whether coverage falls short of the level by more than chance explains."""
        return self.coverage_interval[1] < self.level


@dataclass(frozen=True, eq=False)
class _World:
    """The expected people with each covariate row and pattern, the pattern of the unseen too."""

    lists: tuple[str, ...]
    rows: pd.DataFrame
    pattern: Patterns
    expected: Floats

    @property
    def total(self) -> int:
        return round(float(self.expected.sum()))


def _world(model: Model, floor: float) -> _World:
    """Each row's mean out-of-fold probabilities become the truth, with r(x) unseen per seen.

    The world has no unknown values that were imputed, and is like the first of any replicates.
    """
    named = tuple(dict.fromkeys(name for subset in model.subsets for name in subset))
    bit = {name: 1 << position for position, name in enumerate(named)}
    members = {p.names: p.members for p in (profiles_of(model.data, s) for s in model.subsets)}
    frames, patterns, expected = [], [], []
    for fitted in model.fits[0]:
        splits = [split for copy in fitted.copies for split in copy if split.profiles]
        if not splits:
            continue
        row, place = np.unique(np.concatenate([s.row for s in splits]), return_inverse=True)
        weight = np.concatenate([s.weight for s in splits], dtype=float)
        people, learnt = np.bincount(place, weight), np.concatenate([s.q for s in splits])
        q = np.column_stack([np.bincount(place, weight * each) / people for each in learnt.T])
        q = np.maximum(q, floor)
        other = np.maximum(1 - q.sum(axis=1), 0) * (splits[0].label.max() == q.shape[1])
        seen = np.column_stack([q, other])
        seen /= seen.sum(axis=1, keepdims=True)
        truth = Split(row, np.zeros(len(row), dtype=np.int64), np.ones(len(row)), seen[:, :-1])
        ratio = score(truth, truth.signs, 0).unseen_per_seen
        own = [sum(bit[name] for name in lists) for lists in members[splits[0].profiles]]
        frames.append(splits[0].rows.iloc[np.repeat(row, len(own) + 2)])
        patterns.append(np.tile(np.array([*own, 1 << len(bit), 0], dtype=np.uint64), len(row)))
        expected.append((np.column_stack([seen, ratio]) * people[:, None] / len(splits)).ravel())
    if not np.concatenate(expected).sum() < 1e15:
        raise InputError(
            phrase(
                "The fitted model implies an impossibly large total, so no data can be "
                "simulated from it. Use fewer covariates or a smoother learner."
            )
        )
    lists = (*named, f"not {' or '.join(named)}")
    return _World(lists, pd.concat(frames), np.concatenate(patterns), np.concatenate(expected))


def _draw(
    world: _World,
    fitter: Fitter,
    subset: Subset,
    epsilon: float,
    level: float,
    seed: tuple[int, int],
) -> tuple[float, Interval]:
    rng = np.random.default_rng(seed)
    counts = rng.multinomial(world.total, world.expected / world.expected.sum())
    data = CaptureData.from_cells(world.lists, world.rows, world.pattern, counts)
    try:
        settings = replace(fitter.settings, seed=int(rng.integers(2**31)))
        model = replace(fitter, settings=settings).model(data, subset)
    except NotIdentifiedError:
        return math.nan, NO_INTERVAL
    result = model.point(epsilon, level)
    return result.estimate, result.ci_log


def self_check(
    model: Model,
    epsilon: float | None = None,
    level: float = 0.95,
    draws: int = 40,
    seed: int = 0,
    *,
    learner: Any = None,
    progress: Progress | None = None,
) -> SelfCheck:
    """Bias and coverage of this model's settings, over data simulated from the model itself.

    The simulated truth is floored at the default ε at most, so that a large ε shows its bias.

    Args:
        model: From :func:`crr_core.fit`.
        epsilon, level: As in :meth:`Model.estimate`.
        draws: Simulated data sets. Each costs about one fit.
        seed: Fixes every draw.
        learner: The scikit-learn classifier, if the model was fitted with one.
        progress: Called with (steps done, steps in all).

    Example:
        >>> from crr_core import example, fit, load
        >>> check = self_check(fit(load(example("peru").source).data, ["CVR", "DP"]), draws=5)
        >>> check.true_total, check.undercovers
        (68373, False)
    """
    from scipy.stats import binomtest

    draws, seed = check_whole(draws, "draws", 2), check_whole(seed, "seed", 0)
    if learner is None and model.learner not in LEARNERS:
        raise InputError(
            phrase(
                "The model was fitted with {learner}, which it does not keep. Pass that "
                "classifier as learner=.",
                learner=model.learner,
            )
        )
    epsilon, level = model.floors(epsilon)[0], check_level(level)
    world = _world(model, min(epsilon, model.default_epsilon) or model.default_epsilon)
    repeats = None if model.imputations else model.repeats
    settings = Settings(model.learner if learner is None else learner, model.folds, repeats, 0)
    fitter = Fitter(settings, model.unknown)
    if model.strata:
        own = {each.name: each.subset for each in model.strata.each if each.subset}
        fitter = replace(fitter, groups=model.strata.grouping, own=own, strict=False)
    job = partial(_draw, world, fitter, model.subset, epsilon, level)
    found = run_all(job, [(seed, draw) for draw in range(draws)], progress, threads=True)
    results = [estimate for estimate, _ in found if not math.isnan(estimate)]
    covered = sum(low <= world.total <= high for _, (low, high) in found)
    chance = binomtest(covered, draws).proportion_ci()
    return SelfCheck(
        true_total=world.total,
        draws=draws,
        failures=draws - len(results),
        bias=float(np.mean(results)) / world.total - 1 if results else math.nan,
        coverage=covered / draws,
        coverage_interval=(float(chance.low), float(chance.high)),
        level=level,
        estimates=tuple(estimate for estimate, _ in found),
        intervals=tuple(interval for _, interval in found),
    )
