"""Covariates as numbers. Nothing here looks at the lists, so all folds can share it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from crr_core.arrays import Floats, Ints

Matrix = NDArray[np.float32]

MAX_LEVELS = 100


@dataclass(frozen=True, eq=False)
class Numeric:
    """A number or date for each distinct row, centred and scaled; NaN where it is missing."""

    values: Floats


@dataclass(frozen=True, eq=False)
class Categorical:
    """A level for each distinct row, commonest first. Missing is a level of its own."""

    codes: Ints
    levels: int


Column = Numeric | Categorical


def columns_of(rows: pd.DataFrame, people: Floats) -> list[Column]:
    """Every covariate that tells some rows from others. ``people`` counts each row's people."""
    found: list[Column] = []
    for _, series in rows.items():
        if isinstance(series.dtype, pd.CategoricalDtype):
            column = _categorical(series.cat.codes.to_numpy(np.int64) + 1, people)
        else:
            column = _numeric(series, people)
        if isinstance(column, Numeric) or column.levels > 1:
            found.append(column)
    return found


def _categorical(codes: Ints, people: Floats) -> Column:
    """Levels past the commonest ``MAX_LEVELS`` share one code."""
    sizes = np.bincount(codes, people)
    rank = np.argsort(np.argsort(-sizes, kind="stable"))
    codes = np.minimum(rank, MAX_LEVELS)[codes]
    return Categorical(codes, int(codes.max()) + 1)


def _numeric(series: "pd.Series[float]", people: Floats) -> Column:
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


def width(columns: list[Column]) -> int:
    """The most columns that :func:`matrix` can have."""
    return sum(each.levels if isinstance(each, Categorical) else 2 for each in columns)


def matrix(columns: list[Column], *, impute: bool) -> Matrix:
    """Numbers, and one 0/1 column a level. ``impute`` turns NaN into the median and a 0/1 flag."""
    parts: list[NDArray[np.generic]] = []
    for column in columns:
        if isinstance(column, Categorical):
            first = 1 if column.levels == 2 else 0
            parts.extend(column.codes == level for level in range(first, column.levels))
        elif impute and np.isnan(column.values).any():
            parts.extend([np.nan_to_num(column.values), np.isnan(column.values)])
        else:
            parts.append(column.values)
    return np.stack(parts, axis=1, dtype=np.float32)
