"""An interval that repeats the choice of log-linear model (Silverman, Chan and Vincent, 2024).

Each model is fitted to all the resamples at once, and only to those on which it could still win.
Arrays have one row a resample.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import ndtr, ndtri, xlogy

from crr_core.arrays import Floats, Interval
from crr_core.comparators.poisson import Fit
from crr_core.comparators.table import PatternCounts
from crr_core.estimation.intervals import z_value

DRAWS = 1000
MOST_STEPS = 60
LONGEST_STEP = 3
RIDGE = 1e-14
UNDETERMINED = 1e4
"""A variance of the log of the unseen this large comes only from cells that are fitted as zero."""


def _deviances(count: Floats, mean: Floats) -> Floats:
    found: Floats = 2 * (xlogy(count, count / mean) - (count - mean)).sum(axis=1)
    return found


def _floors(fit: Fit, count: Floats) -> Floats:
    """A floor on each deviance, without fitting.

    The fit has the greatest entropy among tables with the model's margins, so any such table gives
    a floor. Weighted least squares finds one that is close to the fit, unless it goes negative.
    """
    weighted = fit.design.T * np.maximum(fit.mean, 1e-3)
    near = count @ fit.design @ np.linalg.lstsq(weighted @ fit.design, weighted)[0]
    floors = 2 * (xlogy(count, count) - xlogy(near, near.clip(0))).sum(axis=1)
    # Less what rounding can add, which matters with counts in the billions.
    return np.where((near >= 0).all(axis=1), floors - 1e-9 * count.sum(axis=1), 0)


def refit(fit: Fit, count: Floats) -> tuple[Floats, Floats]:
    """The deviance and the unseen for each row of counts; NaN where the estimate does not exist.

    Newton's method takes cells that the model forces to zero ever closer to it, and the deviance
    converges all the same.
    """
    assert fit.origin is not None
    design, size = fit.design, fit.design.shape[1]
    products = (design[:, :, None] * design[:, None]).reshape(len(design), -1)

    def solve(weight: Floats, right: Floats) -> Floats:
        information = (weight @ products).reshape(-1, size, size)
        information[:, range(size), range(size)] *= 1 + RIDGE
        information[:, range(size), range(size)] += RIDGE
        return np.asarray(np.linalg.solve(information, right[..., None])[..., 0], dtype=float)

    start = (count + fit.mean) / 2 + 1e-3
    values, moving = solve(start, (start * np.log(start)) @ design), np.arange(len(count))
    for _ in range(MOST_STEPS):
        mean = np.exp((values[moving] @ design.T).clip(-300, 300))
        gradient = (count[moving] - mean) @ design
        step = solve(mean, gradient)
        rise = (step @ design.T).max(axis=1, keepdims=True)
        values[moving] += step * LONGEST_STEP / np.maximum(rise, LONGEST_STEP)
        moving = moving[(step * gradient).sum(axis=1) > 1e-5]
        if not len(moving):
            break
    mean = np.exp((values @ design.T).clip(-300, 300))
    spread = solve(mean, np.tile(fit.origin, (len(count), 1))) @ fit.origin
    unseen = np.exp((values @ fit.origin).clip(max=300))
    return _deviances(count, mean), np.where(abs(spread) < UNDETERMINED, unseen, np.nan)


def chosen_unseen(
    fits: Sequence[Fit], penalty: float, counts: Floats, check: Callable[[], None]
) -> Floats:
    """The unseen under each row's best model, or infinity. ``counts`` has a column a pattern."""
    best, unseen = np.full(len(counts), np.inf), np.full(len(counts), np.inf)
    for fit in fits:
        check()
        count, cost = counts[:, fit.cells], penalty * len(fit.terms)
        rows = np.flatnonzero(cost < best)
        rows = rows[_floors(fit, count[rows]) + cost < best[rows]]
        if len(rows):
            deviance, own = refit(fit, count[rows])
            better = (deviance + cost < best[rows] - 1e-4) & ~np.isnan(own)
            best[rows[better]], unseen[rows[better]] = deviance[better] + cost, own[better]
    return unseen


def bootstrap_interval(
    table: PatternCounts,
    fits: Sequence[Fit],
    penalty: float,
    level: float,
    seed: int,
    draws: int,
    check: Callable[[], None],
) -> Interval:
    """Efron's BCa interval for the total, with the best of ``fits`` chosen anew in each resample.

    Args:
        fits: The models to choose among, the best on the data first.
        penalty: What the criterion adds for each interaction.
        check: Called now and then, so that the caller can stop the work.
    """
    observed, count = table.observed, table.count
    resamples = np.random.default_rng(seed).multinomial(observed, count / observed, draws)
    counts = np.zeros((draws + len(count), 2 ** len(table.lists)))
    counts[:, table.pattern] = np.vstack([resamples, count - np.eye(len(count))])
    drawn, one_out = np.split(chosen_unseen(fits, penalty, counts, check), [draws])

    known = np.isfinite(one_out)
    weight, one_out = count[known], one_out[known]
    gaps = weight @ one_out / max(weight.sum(), 1) - one_out
    variance = float(weight @ gaps**2)
    acceleration = float(weight @ gaps**3) / (6 * variance**1.5) if variance > 0 else 0.0
    bias = ndtri(np.clip(np.mean(drawn < fits[0].unseen), 0.5 / draws, 1 - 0.5 / draws))
    z = bias + np.array([-1, 1]) * z_value(level)
    shares = ndtr(bias + z / np.maximum(1 - acceleration * z, 1e-9))
    low, high = np.quantile(drawn, shares, method="inverted_cdf")
    return observed + float(low), observed + float(high)
