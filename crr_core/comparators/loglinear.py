"""Log-linear models with fixed interactions, and the result of any log-linear fit."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations

from scipy.special import chdtrc

from crr_core.comparators.likelihood import profile_interval
from crr_core.comparators.poisson import MAX_MODEL_LISTS, Fit, fit_terms
from crr_core.comparators.result import Detail, MethodResult, imprecision, no_estimate, on_table
from crr_core.comparators.table import PatternCounts
from crr_core.estimation.verdict import thin_profile
from crr_core.notices import Notice, notice

BEYOND_BELIEF = 1e6
"""Past this many unseen for each one seen, the arithmetic can no longer be trusted either."""


def interactions(lists: int, order: int = MAX_MODEL_LISTS) -> list[int]:
    """Every term of two to ``order`` lists, lowest order first, but never that of all lists."""
    terms = (term for term in range(2**lists - 1) if 2 <= term.bit_count() <= order)
    return sorted(terms, key=int.bit_count)


def highest(terms: Collection[int]) -> list[int]:
    """The terms that no other term contains; they name a hierarchical model."""
    return sorted(t for t in terms if not any(t != other and t & other == t for other in terms))


def fit_warnings(fit: Fit) -> Iterator[Notice]:
    """Warn when the documented people already contradict the model."""
    chance = chdtrc(fit.df, fit.deviance) if fit.df else 1
    if chance < 0.01:
        yield notice(
            "poor_fit", "serious" if chance < 1e-4 else "caution", deviance=fit.deviance, df=fit.df
        )


def _apart(table: PatternCounts, fit: Fit) -> Iterator[Notice]:
    pairs = tuple(
        f"{table.lists[a]} + {table.lists[b]}"
        for a, b in combinations(range(len(table.lists)), 2)
        if 1 << a | 1 << b in fit.terms and not (table.member[:, a] & table.member[:, b]).any()
    )
    if pairs:
        yield notice("lists_apart", "note", pairs=pairs)


def result_of(
    method: str, table: PatternCounts, fit: Fit, level: float, *warnings: Notice, **extra: Detail
) -> MethodResult:
    """The total under one fitted model, with its profile-likelihood interval."""
    observed = table.observed
    details: dict[str, Detail] = {
        "terms": tuple(table.names(term) for term in highest(fit.terms)),
        "deviance": fit.deviance,
        "df": fit.df,
        **extra,
    }
    if fit.origin is None or fit.unseen > BEYOND_BELIEF * observed:
        cells = 2 ** len(table.lists) - 1
        reason = notice("no_maximum", "serious", empty=cells - len(table.count), cells=cells)
        if fit.origin is not None:
            reason = notice("beyond_belief", "serious", times=BEYOND_BELIEF)
        refused = no_estimate(method, table.lists, observed, reason, **details)
        return replace(refused, warnings=(reason, *table.notices))
    total, se = observed + fit.unseen, math.sqrt(fit.variance)
    interval = profile_interval(fit.deviance_with, observed, fit.unseen, level)
    doubts = (*fit_warnings(fit), *imprecision(total, se, observed), *warnings, *_apart(table, fit))
    return on_table(method, table, (total, interval, se), doubts, details)


def pairwise(table: PatternCounts, level: float = 0.95) -> MethodResult:
    """Every interaction of two lists. With only two lists there is none to estimate."""
    table = table.at_most(MAX_MODEL_LISTS)
    fit = fit_terms(table, interactions(len(table.lists), 2))
    only_two = [notice("only_two_lists", "note")] if len(table.lists) == 2 else []
    return result_of("pairwise", table, fit, level, *only_two)


def saturated(table: PatternCounts, level: float = 0.95) -> MethodResult:
    """Every interaction but the highest. It needs people in every pattern."""
    cells = 2 ** len(table.lists) - 1
    if len(table.count) < cells:
        reason = notice("empty_patterns", "serious", lists=len(table.lists))
        return no_estimate("saturated", table.lists, table.observed, reason)
    table = table.at_most(MAX_MODEL_LISTS)
    fit, rarest = fit_terms(table, interactions(len(table.lists))), table.count.argmin()
    profile = " + ".join(table.names(int(table.pattern[rarest])))
    return result_of(
        "saturated", table, fit, level, *thin_profile(profile, int(table.count[rarest]))
    )
