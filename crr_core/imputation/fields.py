"""Covariates as codes, and as the few numbers by which two people are judged alike."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from crr_core.arrays import Floats, Ints

UNKNOWN = -1
BANDS = 8
MOST_STEPS = 256
MOST_LEVELS = 60
MOST_AXES = 6


@dataclass(frozen=True, eq=False, repr=False)
class Field:
    """One covariate. Its tables have a row for each step, then a row of zeros for the unknown.

    Attributes:
        values: The known values. A code is a position among them.
        step: Each code's row in the tables. Neighbouring numbers may share one.
        terms: What it offers as a predictor of another field.
        axes: Where a value lies. Their variances add up to about 1.
    """

    values: "pd.Index[Any]"
    step: Ints
    terms: Floats
    axes: Floats

    def decoded(self, codes: Ints) -> "pd.Index[Any]":
        """The values that these codes stand for."""
        return self.values.take(codes, fill_value=np.nan)


def _centred(table: Floats, share: Floats) -> Floats:
    return np.vstack([table - share @ table, np.zeros(table.shape[1])])


def _ordered(share: Floats) -> tuple[Ints, Floats, Floats]:
    """Numbers and dates go by their normal scores, which no outlier can stretch."""
    rank = np.cumsum(share) - share / 2
    step = np.unique((rank * MOST_STEPS).astype(np.int64), return_inverse=True)[1]
    share = np.bincount(step, share).astype(float)
    rank = np.cumsum(share) - share / 2
    score = ndtri(rank.clip(0.002, 0.998))
    band = np.unique((rank * BANDS).astype(np.int64), return_inverse=True)[1]
    terms = np.column_stack([score, np.eye(band.max() + 1)[band]])
    axes = np.column_stack([score, np.abs(score)])
    return step, _centred(terms, share), _centred(axes, share)


def _unordered(share: Floats) -> tuple[Ints, Floats, Floats]:
    """Categories are all equally far apart. Many are given fixed random places instead."""
    levels = len(share)
    common = np.argsort(-share, kind="stable")[:MOST_LEVELS]
    terms = (np.arange(levels)[:, None] == common).astype(float)
    axes = (
        terms if levels <= MOST_AXES else np.random.default_rng(0).normal(size=(levels, MOST_AXES))
    )
    axes = _centred(axes, share)
    spread = np.sqrt(share @ (axes[:-1] ** 2).sum(axis=1))
    return np.arange(levels), _centred(terms, share), axes / max(spread, 1e-9)


def coded(column: "pd.Series[Any]", people: Ints) -> tuple[Field, Ints]:
    """The field of a column that has a known value, and each row's code."""
    codes, values = pd.factorize(column, sort=True)
    size = np.bincount(codes[codes >= 0], people[codes >= 0])
    describe = _unordered if isinstance(column.dtype, pd.CategoricalDtype) else _ordered
    step, terms, axes = describe(size / size.sum())
    return Field(pd.Index(values), np.append(step, UNKNOWN), terms, axes), codes.astype(np.int64)
