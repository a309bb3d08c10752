"""Covariates as numbers. Nothing here looks at the lists, so all folds can share it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from crr_core.arrays import Floats, Ints
from crr_core.errors import InputError
from crr_core.messages import phrase

Matrix = NDArray[np.float32]

MAX_LEVELS = 200
MAX_FEATURE_VALUES = 250_000_000


@dataclass(frozen=True, eq=False)
class Numeric:
    """A number or date for each distinct row, centred and scaled; NaN where it is missing."""

    values: Floats


@dataclass(frozen=True, eq=False)
class Categorical:
    """A level for each distinct row, commonest first. Missing is a level of its own.

    Attributes:
        unknown: That level, where it only marks values that are imputed.
    """

    codes: Ints
    levels: int
    unknown: int | None = None


Feature = Numeric | Categorical


def columns_of(rows: pd.DataFrame, people: Floats, imputed: bool = False) -> list[Feature]:
    """Every covariate that tells some rows from others. ``people`` counts each row's people."""
    found: list[Feature] = []
    for _, series in rows.items():
        if isinstance(series.dtype, pd.CategoricalDtype):
            column = _categorical(np.asarray(series.cat.codes, dtype=np.int64) + 1, people, imputed)
        else:
            column = _numeric(series, people)
        if isinstance(column, Numeric) or column.levels > 1:
            found.append(column)
    return found


def _categorical(codes: Ints, people: Floats, imputed: bool = False) -> Feature:
    """Levels past the commonest ``MAX_LEVELS`` share one code."""
    sizes = np.bincount(codes, people)
    rank = np.argsort(np.argsort(-sizes, kind="stable"))
    codes = np.minimum(rank, MAX_LEVELS)[codes]
    apart = imputed and 0 < sizes[0] < sizes.sum() and rank[0] < MAX_LEVELS
    return Categorical(codes, int(codes.max()) + 1, int(rank[0]) if apart else None)


def _numeric(series: "pd.Series[Any]", people: Floats) -> Feature:
    if pd.api.types.is_datetime64_any_dtype(series):
        days = (series.dt.as_unit("s") - series.dt.as_unit("s").min()).dt.total_seconds()
        values = days.to_numpy(np.float64, na_value=np.nan)
    else:
        values = series.to_numpy(np.float64, na_value=np.nan)
    known = np.isfinite(values)
    if not known.any() or values[known].min() == values[known].max():
        return _categorical(known.astype(np.int64), people)
    values = np.where(known, values, np.nan) / np.abs(values[known]).max()
    values -= np.median(values[known])
    spread = np.sqrt(np.average(values[known] ** 2, weights=people[known]))
    return Numeric(values / spread)


def matrix(columns: list[Feature], *, impute: bool) -> Matrix:
    """Numbers, and one 0/1 column a level. ``impute`` turns NaN into the median and a 0/1 flag."""
    first = columns[0]
    rows = len(first.codes if isinstance(first, Categorical) else first.values)
    width = sum(each.levels if isinstance(each, Categorical) else 1 for each in columns)
    if rows * width > MAX_FEATURE_VALUES:
        raise InputError(
            phrase(
                "The covariates make {rows:n} distinct rows of {width:n} columns, which is too "
                "large for this learner. Use the auto learner, or fewer or coarser covariates.",
                rows=rows,
                width=width,
            )
        )
    parts: list[NDArray[np.generic]] = []
    for column in columns:
        if isinstance(column, Categorical):
            levels = [1] if column.levels == 2 else range(column.levels)
            parts.extend(column.codes == level for level in levels)
        elif impute and np.isnan(column.values).any():
            parts.extend([np.nan_to_num(column.values), np.isnan(column.values)])
        else:
            parts.append(column.values)
    return np.stack(parts, axis=1, dtype=np.float32)
