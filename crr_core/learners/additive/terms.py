"""The shapes that a covariate's effect may take, as small tables indexed by a code a row."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from crr_core.arrays import Floats, Ints
from crr_core.learners.features import Categorical, Feature, Numeric

Shape = Literal["line", "missing", "category", "curve", "values", "step", "product"]

MAX_CODES = 255
SPLINES = 9
CURVES = 5
FEW_VALUES = 40
TAIL = 0.005


@dataclass(frozen=True, eq=False)
class Coded:
    """A covariate as one small code a row. A number's codes rise with it; the last is missing.

    Attributes:
        share: The share of people with each code.
        value: The mean in each of a number's bins; None for a category.
        unknown: The level of a category that marks values to be imputed.
    """

    codes: NDArray[np.uint8]
    share: Floats
    value: Floats | None
    unknown: int | None = None


@dataclass(frozen=True, eq=False)
class Term:
    """Features that share a penalty: a table's rows, or the product of two tables' rows.

    Attributes:
        cost: The gain in log marginal likelihood that the term needs to stay in the model.
    """

    shape: Shape
    factors: tuple[tuple[Coded, Floats], ...]
    cost: float = 0.0

    @property
    def width(self) -> int:
        """The number of features."""
        return len(self.factors[0][1])

    def at(self, rows: Ints) -> Floats:
        """One row a feature, one column for each of ``rows``."""
        first, *rest = (table.take(coded.codes[rows], axis=1) for coded, table in self.factors)
        return first * rest[0] if rest else first


def design(terms: list[Term], rows: Ints) -> Floats:
    """A constant, then every term's features."""
    return np.concatenate([np.ones((1, len(rows))), *(term.at(rows) for term in terms)])


def code(column: Feature, people: Floats) -> Coded:
    """Keep a category's levels; cut a number into bins of equal size, its far tails drawn in."""
    if isinstance(column, Categorical):
        share = np.bincount(column.codes, people) / people.sum()
        return Coded(column.codes.astype(np.uint8), share, None, column.unknown)
    return _binned(column, people)


def _binned(column: Numeric, people: Floats) -> Coded:
    known = ~np.isnan(column.values)
    distinct, place = np.unique(column.values[known], return_inverse=True)
    size = np.bincount(place, people[known])
    below = np.cumsum(size) / size.sum()
    low, high = distinct[np.searchsorted(below, [TAIL, 1 - TAIL])]
    middle = below - size / size.sum() / 2
    bins = np.arange(len(size))
    if len(size) > MAX_CODES:
        bins = np.unique(
            np.minimum(middle * MAX_CODES, MAX_CODES - 1).astype(int), return_inverse=True
        )[1]
    sums = np.bincount(bins, size * (np.clip(distinct, low, high) if low < high else distinct))
    value = np.asarray(sums / np.bincount(bins, size), dtype=np.float64)
    codes = np.full(len(known), len(value), dtype=np.uint8)
    codes[known] = bins[place]
    return Coded(codes, np.bincount(codes, people, len(value) + 1) / people.sum(), value)


def simple_terms(coded: Coded) -> list[Term]:
    """A category's levels; or a number's straight line, and an effect of its being missing."""
    if coded.unknown is not None:
        known = np.arange(len(coded.share)) != coded.unknown
        levels = np.eye(len(known))[known][1 if known.sum() == 2 else 0 :]
        levels = (levels - (levels @ coded.share / (known @ coded.share))[:, None]) * known
        missing = ~known[None] - coded.share[coded.unknown]
        return [Term("category", ((coded, levels),)), Term("missing", ((coded, missing),))]
    if coded.value is None:
        levels = np.eye(len(coded.share))[1 if len(coded.share) == 2 else 0 :]
        return [Term("category", ((coded, levels - (levels @ coded.share)[:, None]),))]
    terms = [_among_known("line", coded, _standard(coded.value, _known(coded))[None])]
    if coded.share[-1] > 0:
        missing = np.arange(len(coded.share)) == len(coded.value)
        terms.append(Term("missing", ((coded, missing[None] - coded.share[-1]),)))
    return terms


def curved_terms(coded: Coded) -> list[Term]:
    """A number's departures from its line: a penalised spline, and free effects of few values."""
    if coded.value is None or len(coded.value) < 3:
        return []
    terms = []
    if len(coded.value) <= FEW_VALUES:
        terms.append(_among_known("values", coded, np.eye(len(coded.value)), cost=1.0))
    if len(coded.value) > 4:
        terms.append(_among_known("curve", coded, _curves(coded.value, _known(coded))))
    return terms


def step(coded: Coded, last: int, cost: float = 0.0) -> Term:
    """A jump after the bin ``last``."""
    above = np.arange(len(coded.share) - 1) > last
    return _among_known("step", coded, above[None].astype(float), cost)


def _known(coded: Coded) -> Floats:
    return np.asarray(coded.share[:-1] / coded.share[:-1].sum())


def _standard(values: Floats, share: Floats) -> Floats:
    centred = values - values @ share
    return np.asarray(centred / max(float(np.sqrt(centred**2 @ share)), 1e-12))


def _among_known(shape: Shape, coded: Coded, table: Floats, cost: float = 0.0) -> Term:
    """Centre the features on the known values, and make them zero where the number is missing."""
    centred = table - (table @ _known(coded))[:, None]
    return Term(shape, ((coded, np.column_stack([centred, np.zeros(len(table))])),), cost)


def _curves(value: Floats, share: Floats) -> Floats:
    """The leading shapes of a P-spline (Eilers and Marx, 1996), scaled by their prior spread.

    The axis is halfway between the value and its rank, so that skewed numbers get knots both
    where the people are and in the tail.
    """
    from scipy.interpolate import BSpline

    axis = _standard(value, share) + _standard(np.cumsum(share) - share / 2, share)
    axis = (axis - axis.min()) / np.ptp(axis) * (SPLINES - 3)
    splines = BSpline.design_matrix(axis, np.arange(-3.0, SPLINES + 1), 3, True).toarray()
    free = splines @ np.linalg.pinv(np.diff(np.eye(SPLINES), 2, axis=0))
    free = np.column_stack([free, _standard(axis, share)]).T
    line = _standard(value, share)
    free = free - (free @ share)[:, None] - np.outer(free @ (share * line), line)
    spread, shapes = np.linalg.eigh((free * share) @ free.T)
    return np.asarray(shapes[:, -CURVES:].T[::-1] @ free / np.sqrt(spread.sum()))
