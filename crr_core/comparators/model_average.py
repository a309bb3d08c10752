"""Madigan and York's (1997) Bayesian average over the decomposable graphs of the lists.

Every graph is equally likely, the cells have a hyper-Dirichlet prior, and p(n) ∝ 1/n. The sum over
the number unseen starts at 1, as in the R package dga. It is taken on a grid fitted to each graph,
so its cost does not depend on N.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from crr_core.arrays import Floats, Ints
from crr_core.comparators.graphs import decomposable_graphs
from crr_core.comparators.result import Detail, MethodResult, imprecision, no_estimate, on_table
from crr_core.comparators.table import PatternCounts
from crr_core.estimation.intervals import z_value
from crr_core.estimation.rounding import rounded
from crr_core.notices import Notice, Severity, notice

MOST_LISTS = 5
CUT_OFF, FURTHER = 20, 50
"""The most unseen for each person documented, and the same in the check on that choice."""
PRIOR_FACTOR = 4
"""The check on a cell's prior count of 2^−K tries one this many times larger, and one smaller."""
NEGLIGIBLE = 25
ZOOMS, COARSE, FINE = 7, 25, 801
LEADING = 3
SHARES = (np.arange(199) + 1) / 200


class _Joint:
    """log P(the table, this many unseen | graph), up to a constant that all graphs share."""

    def __init__(self, table: PatternCounts, prior: float) -> None:
        lists, pattern = len(table.lists), table.pattern.astype(np.int64)
        graphs, sets = decomposable_graphs(lists), range(2**lists)
        self.observed, self.whole, self.powers = table.observed, prior * 2**lists, graphs.powers
        counts = np.array([np.bincount(pattern & each, table.count, 2**lists) for each in sets])
        priors = np.array([[self.whole / 2 ** each.bit_count()] for each in sets])
        # The unseen add only to each margin's first cell, that of the people on none of its lists.
        fixed = (gammaln(counts[:, 1:] + priors) - gammaln(priors)).sum(axis=1)
        self.fixed = ((fixed - gammaln(priors[:, 0]))[graphs.margins] * self.powers).sum(axis=1)
        self.first = (counts[:, 0] + priors[:, 0])[graphs.margins]

    def __call__(self, graphs: Ints, unseen: Floats) -> Floats:
        """One row of ``unseen`` a graph. With the empty margin, each graph's powers add up to 1."""
        margins = gammaln(self.first[graphs, :, None] + unseen[:, None])
        total = self.observed + unseen
        shared = gammaln(total) - gammaln(unseen + 1) - gammaln(total + self.whole)
        logs: Floats = np.einsum("gm,gmu->gu", self.powers[graphs], margins) + shared
        logs += self.fixed[graphs, None]
        return logs


def _grid(ends: Floats, points: int) -> Floats:
    """Whole numbers between each row's ends, evenly spaced in their logarithm."""
    low, high = np.log1p(ends).T
    grid: Floats = np.expm1(np.linspace(low, high, points, axis=1)).round()
    return grid


def _where_likely(joint: _Joint, graphs: Ints, most: float) -> tuple[Ints, Floats]:
    """The graphs that carry any weight, and for each the range of unseen that carries its own."""
    ends, peak, wide = np.tile([1.0, most], (len(graphs), 1)), np.zeros(len(graphs)), graphs
    for _ in range(ZOOMS):
        grid = _grid(ends[wide], COARSE)
        logs = joint(wide, grid)
        peak[wide] = logs.max(axis=1)
        likely = logs > peak[wide, None] - NEGLIGIBLE
        low = np.where(likely, grid, np.inf).min(axis=1, keepdims=True)
        high = np.where(likely, grid, 0).max(axis=1, keepdims=True)
        ends[wide, 0] = np.where(grid < low, grid, grid[:, :1]).max(axis=1)
        ends[wide, 1] = np.where(grid > high, grid, grid[:, -1:]).min(axis=1)
        wide = wide[likely.sum(axis=1) < COARSE / 3]
    kept = peak + np.log1p(ends[:, 1] - ends[:, 0]) > peak.max() - NEGLIGIBLE / 2
    return graphs[kept], ends[kept]


@dataclass(frozen=True, eq=False)
class _Posterior:
    """One row a graph: P(that graph, and a total of at most ``totals``) is ``below``."""

    graphs: Ints
    totals: Floats
    below: Floats

    @classmethod
    def of(cls, table: PatternCounts, prior: float, cut_off: float) -> "_Posterior":
        joint = _Joint(table, prior)
        count = len(joint.fixed) if len(table.lists) > 2 else 1
        graphs, ends = _where_likely(joint, np.arange(count), cut_off * table.observed)
        unseen = _grid(ends, FINE)
        logs = joint(graphs, unseen)
        mass = np.exp(logs - logs.max())
        # The trapezium rule for a sum. It is exact wherever the grid skips no whole number.
        steps = (np.diff(unseen) * (mass[:, 1:] + mass[:, :-1]) + np.diff(mass)) / 2
        below = np.hstack([mass[:, :1], steps]).cumsum(axis=1)
        return cls(graphs, table.observed + unseen, below / below[:, -1].sum())

    def quantiles(self, shares: Sequence[float] | Floats) -> list[float]:
        """The least totals that have these shares of the posterior at or below them."""
        order = np.argsort(self.totals, axis=None)
        rough = np.diff(self.below, prepend=0).ravel()[order].cumsum()
        places = np.searchsorted(rough, np.linspace(0, 1, 2001)).clip(max=len(order) - 1)
        grid = np.unique(self.totals.ravel()[order[places]])
        grid = np.union1d(grid - 1, grid)
        rows = zip(self.totals, self.below, strict=True)
        below = np.sum([np.interp(grid, totals, own, left=0) for totals, own in rows], axis=0)
        return [float(each) for each in np.ceil(np.interp(shares, below, grid))]


def _leading(table: PatternCounts, found: _Posterior) -> Iterator[Detail]:
    """The likeliest graphs: each one's weight, its median total, and its groups of linked lists."""
    cliques, weights = decomposable_graphs(len(table.lists)).cliques, found.below[:, -1]
    for row in np.argsort(-weights)[:LEADING]:
        if weights[row] >= 0.005:
            median = np.ceil(np.interp(weights[row] / 2, found.below[row], found.totals[row]))
            linked = (each for each in cliques[found.graphs[row]] if each.bit_count() > 1)
            yield float(weights[row]), float(median), tuple(map(table.names, linked))


def _doubts(
    table: PatternCounts, found: _Posterior, shares: Sequence[float], spread: float
) -> Iterator[Notice]:
    """Warn where the prior, and not the lists, decides the result."""
    lists, ours = len(table.lists), found.quantiles(shares)

    def moved(code: str, prior: float, cut_off: float, limit: float) -> Iterator[Notice]:
        theirs = _Posterior.of(table, prior, cut_off).quantiles(shares)
        if np.abs(np.subtract(theirs, ours)).max() > max(limit * (ours[2] - ours[0]), 2):
            severity: Severity = "caution" if ours[0] <= theirs[1] <= ours[2] else "serious"
            low, total, high = (rounded(each, spread, table.observed) for each in theirs)
            about = {"prior": prior, "usual": CUT_OFF, "further": FURTHER}
            yield notice(code, severity, low=low, total=total, high=high, **about)

    last = len(decomposable_graphs(lists).cliques) - 1
    if (share := float(found.below[found.graphs == last, -1].sum())) > 1 - shares[2]:
        yield notice("all_linked", "serious" if share > 0.5 else "caution", share=share)
    priors = 2.0**-lists * PRIOR_FACTOR, 2.0**-lists / PRIOR_FACTOR
    others = [each for p in priors for each in moved("prior_count_matters", p, CUT_OFF, 0.25)]
    yield from sorted(others, key=lambda each: each.severity != "serious")[:1]
    yield from moved("cut_off_matters", 2.0**-lists, FURTHER, 0.1)


def model_average(table: PatternCounts, level: float = 0.95) -> MethodResult:
    """The posterior median and central credible interval, on at most five lists.

    Two lists cannot show whether they are linked, so there only the graph without a link is used.
    """
    table = table.at_most(MOST_LISTS)
    if reason := table.uninformative:
        return no_estimate("model-average", table.lists, table.observed, reason)
    lists, shares = len(table.lists), [(1 - level) / 2, 0.5, (1 + level) / 2]
    found = _Posterior.of(table, 2.0**-lists, CUT_OFF)
    low, median, high = found.quantiles(shares)
    spread = (high - low) / (2 * z_value(level))
    warnings = [
        *_doubts(table, found, shares, (median - low) / 2),
        *imprecision(median, spread, table.observed),
        *([notice("only_two_lists", "note")] if lists == 2 else ()),
    ]
    details: dict[str, Detail] = {
        "graphs": len(decomposable_graphs(lists).cliques) if lists > 2 else 1,
        "leading_graphs": tuple(_leading(table, found)),
        "prior_count": 2.0**-lists,
        "most_unseen": CUT_OFF * table.observed,
        "posterior": tuple(zip(SHARES.tolist(), found.quantiles(SHARES), strict=True)),
    }
    return on_table("model-average", table, (median, (low, high), None), warnings, details)
