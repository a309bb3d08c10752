"""Sorting the documented people into groups by one covariate."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from crr_core.arrays import Ints
from crr_core.data.capture import CaptureData, sum_by
from crr_core.errors import InputError
from crr_core.estimation.calibration import weighted_quantiles

MAX_GROUPS = 200
UNKNOWN = "(unknown)"
POOLED = "(small groups)"


@dataclass(frozen=True, eq=False, repr=False)
class Grouping:
    """Group names, and the group of each distinct covariate row.

    Attributes:
        ordered: Whether the groups are numbers or dates, and so can be drawn as a line.
    """

    names: tuple[str, ...]
    of_row: Ints
    ordered: bool

    def index(self, name: str) -> int:
        """The position of a group."""
        if name not in self.names:
            raise InputError(
                f"There is no group {name!r}. Choose from {', '.join(self.names[:30])}."
            )
        return self.names.index(name)


def _number(value: float) -> str:
    return np.format_float_positional(value, trim="-")


def _levels(column: pd.Series, weight: Ints, most_numbers: int) -> tuple[Ints, list[str]]:
    """Codes (−1 for missing) and names. Dates and continuous numbers are coarsened to fit."""
    if pd.api.types.is_datetime64_any_dtype(column):
        for style, most in (("%Y-%m-%d", 31), ("%Y-%m", 120), ("%Y", len(column))):
            codes, levels = pd.factorize(column.dt.strftime(style), sort=True)
            if len(levels) <= most:
                break
        return codes.astype(np.int64), [str(level) for level in levels]
    codes, levels = pd.factorize(column, sort=True)
    if not pd.api.types.is_numeric_dtype(column):
        return codes.astype(np.int64), [str(level) for level in levels]
    if len(levels) <= most_numbers:
        return codes.astype(np.int64), [_number(level) for level in levels]
    values, known = column.to_numpy(float), codes >= 0
    tenths = np.arange(1, 11) / 10
    tops = np.unique(weighted_quantiles(values[known], weight[known].astype(float), tenths))
    tenth = np.where(known, np.searchsorted(tops, values), -1)
    lows = [values[tenth == code].min() for code in range(len(tops))]
    for digits in range(4, 18):
        ends = [[_number(float(f"{end:.{digits}g}")) for end in side] for side in (lows, tops)]
        names = [low if low == top else f"{low}–{top}" for low, top in zip(*ends, strict=True)]
        if len(set(names)) == len(names):
            break
    return tenth, names


def _unused(name: str, taken: list[str]) -> str:
    while name in taken:
        name = f"({name})"
    return name


def _pool(codes: Ints, names: list[str], sizes: Ints, min_size: int) -> tuple[Ints, list[str]]:
    """Join the small groups, with the next smallest if the pool could be told by subtraction."""
    order = np.argsort(sizes, kind="stable")
    small = int((sizes < min_size).sum())
    if not small:
        return codes, names
    if small == 1 or sizes[order[:small]].sum() < min_size:
        small += 1
    kept = np.sort(order[small:])
    renumber = np.full(len(names), len(kept))
    renumber[kept] = np.arange(len(kept))
    return renumber[codes], [*(names[code] for code in kept), _unused(POOLED, names)]


def grouping(
    data: CaptureData, by: str, min_size: int = 0, most_numbers: int = MAX_GROUPS
) -> Grouping:
    """One group a value of ``by``, with missing values as a group of their own.

    A number with more than ``most_numbers`` values is cut into tenths.
    """
    if by not in data.covariates:
        raise InputError(
            f"Groups need {by!r} to be one of the covariates, so that the learner can tell them "
            f"apart. Add it to the covariates (now: {', '.join(data.covariates) or 'none'})."
        )
    column, weight = data.rows[by], sum_by(data.row, data.count)
    codes, names = _levels(column, weight, most_numbers)
    if len(names) > MAX_GROUPS:
        raise InputError(
            f"{by!r} has {len(names):,} values and the limit is {MAX_GROUPS} groups. "
            "Choose a coarser column."
        )
    if (codes < 0).any():
        codes, names = np.where(codes < 0, len(names), codes), [*names, _unused(UNKNOWN, names)]
    codes, names = _pool(codes, names, sum_by(codes, weight), min_size)
    return Grouping(tuple(names), codes, not isinstance(column.dtype, pd.CategoricalDtype))


def few_valued(data: CaptureData, most: int = 30) -> list[str]:
    """The covariates that would make from two to ``most`` groups, in the user's order."""
    return [name for name in data.covariates if 1 < data.rows[name].nunique() <= most]
