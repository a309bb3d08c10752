"""The log-linear model of independent lists, in closed form for any number of them."""

import math
from functools import partial

import numpy as np
from scipy.optimize import brentq

from crr_core.comparators.likelihood import profile_interval
from crr_core.comparators.loglinear import fit_warnings
from crr_core.comparators.poisson import MAX_MODEL_LISTS, deviance, fit_terms
from crr_core.comparators.result import Detail, MethodResult, imprecision, no_estimate, on_table
from crr_core.comparators.table import PatternCounts


def _deviance_with(table: PatternCounts, unseen: float) -> float:
    total = table.observed + unseen
    missed = np.log1p(-table.sizes / total)
    log_mean = np.full(len(table.count), math.log(total) + missed.sum())
    for on, odds in zip(table.member.T, np.log(table.sizes / total) - missed, strict=True):
        log_mean[on] += odds
    mean = np.exp(log_mean)
    empty_cells = -total * math.expm1(missed.sum()) - float(mean.sum())
    origin = deviance(np.array([unseen]), np.array([total * math.exp(missed.sum())]))
    return deviance(table.count, mean) + origin + 2 * max(empty_cells, 0)


def independence(table: PatternCounts, level: float = 0.95) -> MethodResult:
    """The n that solves 1 − N/n = Π(1 − n_k/n), which is the Poisson fit (Darroch, 1958)."""
    observed, sizes, lists = table.observed, table.sizes, len(table.lists)
    if reason := table.uninformative:
        return no_estimate("independence", table.lists, observed, reason)

    def gap(log_unseen: float) -> float:
        unseen = math.exp(log_unseen)
        each = np.log1p(sizes / (observed - sizes + unseen)).sum()
        return float(each - math.log1p(observed / unseen))

    unseen = math.exp(brentq(gap, -600, math.log(2 * sizes.sum() ** 2), xtol=1e-13))
    total = observed + unseen
    precision = observed / unseen - float((sizes / (observed - sizes + unseen)).sum())
    se = math.sqrt(total / precision) if precision > 0 else math.inf
    value, df = _deviance_with(table, unseen), 2**lists - lists - 2
    # With many lists nearly every cell is empty and the deviance tests nothing, so merge for that.
    tested = fit_terms(table.at_most(MAX_MODEL_LISTS), ())
    interval = profile_interval(partial(_deviance_with, table), observed, unseen, level)
    warnings = (*fit_warnings(tested), *imprecision(total, se, observed))
    details: dict[str, Detail] = {"terms": (), "deviance": value, "df": df}
    return on_table("independence", table, (total, interval, se), warnings, details)
