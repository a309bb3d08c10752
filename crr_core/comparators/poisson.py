"""Poisson log-linear fits to a table of list patterns, empty cells included.

A term is a pattern of lists, and 0 is the intercept; the unseen are e^intercept. Where empty cells
push parameters to infinity, the fit is the extended maximum-likelihood one (Fienberg and Rinaldo,
2012; Chan, Silverman and Vincent, 2021): those cells are fitted as exactly zero.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog
from scipy.special import xlog1py

from crr_core.arrays import Bools, Floats, Ints
from crr_core.comparators.table import PatternCounts

MAX_MODEL_LISTS = 8
"""A fit has 2^K − 1 cells, so tables with more lists are merged first."""

NEARLY_ZERO = 1e-8


@dataclass(frozen=True, eq=False)
class Fit:
    """One model's fit.

    Attributes:
        cells, count, mean: The patterns with a fitted mean above zero, their people, and that mean.
        design: Independent columns for those cells.
        origin: The design row of the cell on no list; None when the data do not determine it.
        unseen, variance: The fitted count of that cell, and the variance of the total; else NaN.
    """

    terms: frozenset[int]
    cells: Ints
    design: Floats
    count: Floats
    mean: Floats
    origin: Floats | None
    deviance: float
    unseen: float = math.nan
    variance: float = math.nan

    @property
    def df(self) -> int:
        """Residual degrees of freedom, counting only the cells not fitted as zero."""
        return int(self.design.shape[0] - self.design.shape[1])

    def deviance_with(self, unseen: float) -> float:
        """The deviance of the complete table, had this many people been on no list."""
        assert self.origin is not None
        design, count = np.vstack([self.design, self.origin]), np.append(self.count, unseen)
        return _maximise(design, count)[1]


def deviance(count: Floats, mean: Floats) -> float:
    """Twice the log-likelihood ratio to a perfect fit, written to stay exact for huge counts."""
    with np.errstate(all="ignore"):
        excess = (count - mean) / mean
        near = xlog1py(count, np.maximum(excess, -0.5))
        logs = np.where((excess > -0.5) | (count == 0), near, count * np.log(count / mean))
        return max(2 * float(np.sum(logs - (count - mean))), 0.0)


def _weighted_solve(design: Floats, weight: Floats, right: Floats) -> Floats:
    information = (design.T * weight) @ design
    try:
        return np.asarray(np.linalg.solve(information, right), dtype=float)
    except np.linalg.LinAlgError:
        return np.asarray(np.linalg.lstsq(information, right)[0], dtype=float)


def _maximise(design: Floats, count: Floats) -> tuple[Floats, float]:
    """Newton's method with step halving: the coefficients, and the deviance."""
    start = count + 0.5
    coefficients = _weighted_solve(design, start, design.T @ (start * np.log(start)))

    def means(values: Floats) -> Floats:
        return np.exp(np.clip(design @ values, -300, 300))

    mean = means(coefficients)
    best = deviance(count, mean)
    for _ in range(200):
        gradient = design.T @ (count - mean)
        step = _weighted_solve(design, mean, gradient)
        if step @ gradient < 1e-7:
            coefficients = coefficients + step
            return coefficients, min(best, deviance(count, means(coefficients)))
        for _ in range(40):
            mean = means(coefficients + step)
            if (value := deviance(count, mean)) < best:
                break
            step = step / 2
        else:
            break
        coefficients, best = coefficients + step, value
    return coefficients, best


def _spaces(design: Floats) -> tuple[Floats, Floats]:
    """Orthonormal bases of the coefficients that move these cells, and of those that do not."""
    values, vectors = np.linalg.eigh(design.T @ design)
    return vectors[:, values > NEARLY_ZERO], vectors[:, values <= NEARLY_ZERO]


def _forced_to_zero(slopes: Floats) -> Bools:
    """The empty cells that some direction lowers while it raises none: one linear programme."""
    cells, free = slopes.shape
    solution = linprog(
        np.r_[np.zeros(free), -np.ones(cells)],
        A_ub=np.hstack([np.where(abs(slopes) < NEARLY_ZERO, 0, slopes), np.eye(cells)]),
        b_ub=np.zeros(cells),
        bounds=[(None, None)] * free + [(0, 1)] * cells,
    )
    # Should the solver fail, leaving every empty cell out can only withhold an estimate.
    return np.ones(cells, bool) if solution.x is None else solution.x[free:] > 0.5


def fit_terms(table: PatternCounts, terms: Collection[int]) -> Fit:
    """Fit the intercept, every list's main effect and these interactions."""
    lists = len(table.lists)
    columns = np.array([0, *(1 << k for k in range(lists)), *sorted(terms)])
    cells = np.arange(1, 2**lists)
    count = np.bincount(table.pattern.astype(np.int64), table.count, 2**lists)[1:] * 1.0
    design = ((cells[:, None] & columns) == columns).astype(float)

    # A term that nobody has is −∞: it goes, with its cells. That is the usual case, and quick.
    absent = count @ design == 0
    keep = ~design[:, absent].any(axis=1)
    design, count, cells = design[keep][:, ~absent], count[keep], cells[keep]
    origin = np.eye(design.shape[1])[0]

    free = _spaces(design[count > 0])[1]
    if free.shape[1]:
        keep = count > 0
        if not keep.all():
            keep[count == 0] = ~_forced_to_zero(design[count == 0] @ free)
        design, count, cells = design[keep], count[keep], cells[keep]
        basis, free = _spaces(design)
        design, origin = design @ basis, basis[0]
    coefficients, value = _maximise(design, count)
    mean = np.exp((design @ coefficients).clip(-300, 300))
    shared = frozenset(terms), cells, design, count, mean
    if np.abs(free[0]).sum() > 1e-6:
        return Fit(*shared, None, value)
    unseen = math.exp(origin @ coefficients)
    spread = float(origin @ _weighted_solve(design, mean, origin))
    return Fit(*shared, origin, value, unseen, unseen + unseen**2 * spread)
