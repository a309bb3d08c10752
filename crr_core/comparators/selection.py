"""The best hierarchical log-linear model by AIC or BIC."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from crr_core.arrays import Progress
from crr_core.comparators.bootstrap import DRAWS, bootstrap_interval
from crr_core.comparators.loglinear import BEYOND_BELIEF, highest, interactions, result_of
from crr_core.comparators.poisson import MAX_MODEL_LISTS, Fit, fit_terms
from crr_core.comparators.result import MethodResult
from crr_core.comparators.table import PatternCounts
from crr_core.notices import notice

Terms = frozenset[int]

EXHAUSTIVE_LISTS = 5
MAX_FITS = 3000
AS_GOOD = 2
"""Models within this many points of the best are supported about as well."""
CANDIDATES = 120
"""The bootstrap chooses among this many of the best models, which on four lists is all of them."""


@dataclass(frozen=True)
class ScoredModel:
    """A model's criterion, and its fit."""

    score: float
    fit: Fit

    @property
    def unseen(self) -> float:
        """Its estimate of the unseen: NaN where that does not exist."""
        return self.fit.unseen


def _may_add(term: int, terms: Terms) -> bool:
    parts = (term ^ 1 << bit for bit in range(term.bit_length()) if term >> bit & 1)
    return term not in terms and all(part.bit_count() == 1 or part in terms for part in parts)


def hierarchical_models(lists: int) -> list[Terms]:
    """Every set of interactions that holds the parts of each: 113 on four lists, 6,893 on five."""
    models: list[Terms] = [frozenset()]
    for term in interactions(lists):
        models += [model | {term} for model in models if _may_add(term, model)]
    return models


def _neighbours(terms: Terms, lists: int) -> Iterator[Terms]:
    yield from (terms | {term} for term in interactions(lists) if _may_add(term, terms))
    yield from (terms - {term} for term in highest(terms))


class _Search:
    """The models tried so far."""

    def __init__(self, table: PatternCounts, penalty: float, progress: Progress | None) -> None:
        self.table, self.penalty, self.progress = table, penalty, progress
        self.tried: dict[Terms, ScoredModel] = {}
        self.cut_short = False

    def check(self) -> None:
        """Report progress, which also lets the caller stop the work."""
        if self.progress:
            self.progress(min(len(self.tried), MAX_FITS), MAX_FITS)

    def score(self, terms: Terms) -> float:
        """The criterion; infinite for a model with no estimate, which is never chosen."""
        if terms not in self.tried:
            fit = fit_terms(self.table, terms)
            self.tried[terms] = ScoredModel(fit.deviance + self.penalty * len(terms), fit)
            if len(self.tried) % 100 == 0:
                self.check()
        found = self.tried[terms]
        return math.inf if math.isnan(found.unseen) else found.score

    def descend(self, terms: Terms) -> None:
        """Add or drop the one term that helps most, until none does."""
        while len(self.tried) < MAX_FITS:
            best = min([terms, *_neighbours(terms, len(self.table.lists))], key=self.score)
            if best == terms:
                return
            terms = best
        self.cut_short = True

    def exhaust(self) -> int:
        """Cover every model, and say how many there are.

        A model never fits better than one that contains it, so going from large to small gives a
        floor on each deviance, and a model that cannot come near the best need not be fitted.
        """
        lists = len(self.table.lists)
        possible, best = interactions(lists), min(map(self.score, self.tried))
        floor: dict[Terms, float] = {}
        for terms in sorted(hierarchical_models(lists), key=len, reverse=True):
            cost = self.penalty * len(terms)
            floor[terms] = max((floor.get(terms | {term}, 0.0) for term in possible), default=0.0)
            if floor[terms] + cost <= best + AS_GOOD:
                best = min(best, self.score(terms))
                floor[terms] = self.tried[terms].score - cost
        return len(floor)

    def candidates(self) -> list[Fit]:
        """The best models that have an estimate, found by stepping outwards from the very best."""
        lists, opened = len(self.table.lists), set[Terms]()
        for terms in hierarchical_models(lists) if lists < EXHAUSTIVE_LISTS else ():
            self.score(terms)
        most = len(self.tried) + 4 * CANDIDATES
        while True:
            best = sorted(self.tried, key=self.score)[:CANDIDATES]
            closed = [terms for terms in best if terms not in opened]
            if not closed or len(self.tried) >= most:
                return [self.tried[each].fit for each in best if self.score(each) < math.inf]
            opened.add(closed[0])
            for terms in _neighbours(closed[0], lists):
                self.score(terms)


def best_model(
    method: str,
    table: PatternCounts,
    level: float = 0.95,
    progress: Progress | None = None,
    seed: int = 0,
    draws: int = DRAWS,
) -> MethodResult:
    """Search every model on up to five lists; beyond, step from independence and from all pairs.

    The criterion is the deviance plus 2 (AIC) or log N (BIC) for each interaction. The choice is
    repeated in ``draws`` resamples, for a second interval that is never narrower than the first.
    """
    table = table.at_most(MAX_MODEL_LISTS)
    lists, observed = len(table.lists), table.observed
    search = _Search(table, 2 if method == "loglinear-aic" else math.log(observed), progress)
    search.descend(frozenset())
    search.descend(frozenset(interactions(lists, 2)))
    exhaustive = lists <= EXHAUSTIVE_LISTS
    models = search.exhaust() if exhaustive else len(search.tried)
    best = min(search.tried, key=search.score)
    score = search.tried[best].score
    result = result_of(
        method,
        table,
        search.tried[best].fit,
        level,
        search="exhaustive" if exhaustive else "stepwise",
        models=models,
    )
    if result.interval is None or models == 1:
        return result

    rivals = [each for each in search.tried.values() if each.score <= score + AS_GOOD]
    totals = [observed + each.unseen for each in rivals if not math.isnan(each.unseen)]
    warnings, (low, high) = [], result.interval
    if draws:
        ends = bootstrap_interval(
            table, search.candidates(), search.penalty, level, seed, draws, search.check
        )
        low, high = min(low, ends[0]), max(high, ends[1])
        details = {**result.details, "bootstrap_draws": draws}
        result = replace(result, bootstrap_interval=(low, high), details=details)
    totals = [min(total, BEYOND_BELIEF * observed) for total in totals]
    if min(totals) < low or max(totals) > high:
        warnings.append(notice("rival_models", "caution", low=min(totals), high=max(totals)))
    if any(each.score < score - 1e-6 and math.isnan(each.unseen) for each in rivals):
        warnings.append(notice("better_without_estimate", "caution"))
    if search.cut_short:
        warnings.append(notice("search_cut_short", "caution", count=models))
    elif not exhaustive:
        warnings.append(notice("search_stepwise", "note"))
    chosen = notice("model_chosen", "note", count=models)
    warnings.append(
        notice("choice_repeated", "note", models=models, draws=draws) if draws else chosen
    )
    return replace(result, warnings=(*result.warnings, *warnings))
