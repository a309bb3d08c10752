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
FEW_PATTERNS, BRANCHES = 15, 4
"""On so few patterns, four times the chains take little longer, so each chain runs as branches."""
ONE_CLASS = 0.9
WORK = 15_000_000
"""The budget, in gradients times (patterns + 60). Work and not time, so that a seed fixes it."""


def _joined(draws: Floats) -> Floats:
    """One row a chain: the first halves of its branches, and then their second halves.

    R-hat then compares the chains' starting points, and early draws with late ones.
    """
    halves = draws[:, draws.shape[1] % 2 :].reshape(CHAINS, len(draws) // CHAINS, 2, -1)
    return halves.swapaxes(1, 2).reshape(CHAINS, -1)


def _sample(table: PatternCounts, seed: int, progress: Progress | None) -> tuple[Floats, Floats]:
    """Totals and the largest class's shares, one row a chain.

    Two rounds are drawn at least, then more until the chains agree or the work runs out. Each
    branch has a whole warm-up, and its share of the chain's draws.
    """
    branches = BRANCHES if len(table.count) <= FEW_PATTERNS else 1
    chains = Chains(table, CHAINS, np.random.default_rng(seed), branches)
    gradients = WORK // (len(table.count) + 60)
    # Long enough for a small class to move by about two logits, if the budget allows.
    longest = min(120, gradients // (WARM_UP + 2 * ROUND))
    steps, each = int(np.clip(0.7 * np.sqrt(table.observed), 10, longest)), ROUND // branches
    most = WARM_UP + min(gradients // steps - WARM_UP, 10 * ROUND) // branches
    draws, largest = np.empty((2, CHAINS * branches, most))
    for done in range(1, most + 1):
        draws[:, done - 1], largest[:, done - 1] = chains.sweep(), chains.largest_class
        chains.glide(steps, tune=done <= WARM_UP)
        if progress and done % 20 == 0:
            progress(done, most)
        check = done >= WARM_UP + 2 * each and (done - WARM_UP) % each == 0
        if check and convergence(_joined(draws[:, WARM_UP:done])).reached:
            break
    return _joined(draws[:, WARM_UP:done]), largest[:, WARM_UP:done]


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
