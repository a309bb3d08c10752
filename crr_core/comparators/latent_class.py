"""Manrique-Vallier's Bayesian latent class estimate of the total."""

import numpy as np

from crr_core.arrays import Floats, Progress
from crr_core.comparators.convergence import convergence
from crr_core.comparators.mixture import CLASSES, Chains
from crr_core.comparators.result import MethodResult, imprecision, no_estimate, on_table
from crr_core.comparators.table import PatternCounts
from crr_core.estimation.intervals import z_value
from crr_core.notices import Notice, Severity, notice

CHAINS = 8
WARM_UP = 200
ROUND = 300
MAX_PATTERNS = 255
ONE_CLASS = 0.9
WORK = 15_000_000
"""The budget, in gradients times (patterns + 60). Work and not time, so that a seed fixes it."""


def _sample(table: PatternCounts, seed: int, progress: Progress | None) -> tuple[Floats, Floats]:
    """Totals and the largest class's shares, one row a chain.

    Two rounds are drawn at least, then more until the chains agree or the work runs out.
    """
    chains = Chains(table, CHAINS, np.random.default_rng(seed))
    gradients = WORK // (len(table.count) + 60)
    least = WARM_UP + 2 * ROUND
    # Long enough for a small class to move by about two logits, if the budget allows.
    steps = int(np.clip(0.7 * np.sqrt(table.observed), 10, min(120, gradients // least)))
    most = min(gradients // steps, WARM_UP + 10 * ROUND)
    draws, largest = np.empty((2, CHAINS, most))
    for done in range(1, most + 1):
        draws[:, done - 1], largest[:, done - 1] = chains.sweep(), chains.largest_class
        chains.glide(steps, tune=done <= WARM_UP)
        if progress and done % 20 == 0:
            progress(done, most)
        check = done >= least and (done - WARM_UP) % ROUND == 0
        if check and convergence(draws[:, WARM_UP:done]).reached:
            break
    return draws[:, WARM_UP:done], largest[:, WARM_UP:done]


def latent_class(
    table: PatternCounts, level: float = 0.95, seed: int = 0, progress: Progress | None = None
) -> MethodResult:
    """The posterior median and central credible interval.

    Lists that are independent within classes stay so when merged, so a table with very many
    patterns has its smallest lists merged, which bounds the time taken.
    """
    if reason := table.uninformative:
        return no_estimate("latent-class", table.lists, table.observed, reason)
    table = next(
        merged
        for lists in range(len(table.lists), 1, -1)
        if len((merged := table.at_most(lists)).count) <= MAX_PATTERNS
    )
    draws, largest = _sample(table, seed, progress)
    low, median, high = np.quantile(draws, [(1 - level) / 2, 0.5, (1 + level) / 2]).tolist()
    found = convergence(draws)
    warnings: list[Notice] = []
    if not found.reached:
        ess = min(found.ess, found.ess_tail)
        severity: Severity = "serious" if found.r_hat > 1.05 or ess < 100 else "caution"
        r_hat = float(np.ceil(found.r_hat * 100)) / 100
        warnings.append(notice("not_converged", severity, r_hat=r_hat, ess=ess))
    if len(table.lists) < 4:
        warnings.append(notice("prior_matters", "caution", count=len(table.lists)))
    elif np.median(largest) > ONE_CLASS:
        warnings.append(notice("one_class", "caution", share=float(np.median(largest))))
    warnings += imprecision(median, (high - low) / (2 * z_value(level)), table.observed)
    details = {**vars(found), "chains": CHAINS, "draws": draws.size, "classes": CLASSES}
    return on_table("latent-class", table, (median, (low, high), None), warnings, details)
