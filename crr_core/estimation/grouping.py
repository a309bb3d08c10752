"""Sorting the documented people into groups by one covariate."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from crr_core.arrays import Floats, Ints
from crr_core.data.capture import CaptureData, sum_by
from crr_core.errors import InputError
from crr_core.learners.split import Split
from crr_core.messages import phrase

MAX_GROUPS = 200
UNKNOWN = "(unknown)"
POOLED = "(small groups)"


def weighted_quantiles(values: Floats, weight: Floats, shares: Floats) -> Floats:
    """Quantiles of values that each stand for ``weight`` people."""
    return np.asarray(np.quantile(values, shares, weights=weight, method="inverted_cdf"))


@dataclass(frozen=True, eq=False, repr=False)
class Grouping:
    """Group names, and the group of each value of one covariate, in any version of the data.

    Attributes:
        values, of_value: The values that occur, and their groups; −1 for one yet to be imputed.
        known: The people in each group whose value was recorded, averaged over any replicates.
        ordered: Whether the groups are numbers or dates, and so can be drawn as a line.
        unknown: The group of people with no value, if they have one to themselves.
    """

    column: str
    names: tuple[str, ...]
    values: "pd.Series[Any]"
    of_value: Ints
    known: Floats
    ordered: bool
    unknown: int | None
    _coded: dict[int, tuple[pd.DataFrame, Any]] = field(default_factory=dict)

    @cached_property
    def _lookup(self) -> "pd.Series[int]":
        found = pd.Series(self.of_value, _plain(self.values), dtype=np.int16)
        return found[~found.index.duplicated()]

    def codes(self, rows: pd.DataFrame) -> Ints:
        """The group of each of these covariate rows."""
        if id(rows) not in self._coded:
            place, distinct = pd.factorize(rows[self.column], use_na_sentinel=False)
            codes = self._lookup.reindex(_plain(distinct), fill_value=-1).to_numpy()[place]
            self._coded[id(rows)] = rows, codes
        found: Ints = self._coded[id(rows)][1]
        return found

    def by_class(self, split: Split) -> Floats:
        """People in each group (down) and class (across), "other" last."""
        shape = len(self.names), split.q.shape[1] + 1
        cell = self.codes(split.rows)[split.row].astype(np.int64) * shape[1] + split.label
        return np.bincount(cell, split.weight, shape[0] * shape[1]).astype(float).reshape(shape)

    def index(self, name: str) -> int:
        """The position of a group."""
        if name not in self.names:
            raise InputError(
                phrase(
                    "There is no group {name}. Choose from {names}.",
                    name=repr(name),
                    names=", ".join(self.names[:30]),
                )
            )
        return self.names.index(name)


def _plain(values: Any) -> "pd.Index[Any]":
    """Categories as their labels, since each version of the data may have its own set."""
    index = pd.Index(values)
    return index.astype(object) if isinstance(index, pd.CategoricalIndex) else index


def _number(value: float) -> str:
    return np.format_float_positional(value, trim="-")


def _levels(column: pd.Series, weight: Floats, most_numbers: int) -> tuple[Ints, list[str]]:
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
    tops = np.unique(weighted_quantiles(values[known], weight[known], tenths))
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


def _pool(codes: Ints, names: list[str], sizes: Floats, min_size: int) -> tuple[Ints, list[str]]:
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
    return np.append(renumber, -1)[codes], [*(names[code] for code in kept), _unused(POOLED, names)]


def _tally(data: CaptureData, by: str) -> tuple["pd.Series[Any]", Floats]:
    """The column's values and the people who have each, averaged over any replicates."""
    column = data.rows[by]
    if not data.replicates:
        return column, sum_by(data.row, data.count, len(column)).astype(float)
    people = pd.Series(0.0, _plain(column.iloc[:0]))
    for each in data.replicates:
        own = pd.Series(sum_by(each.row, each.count, len(each.rows)), _plain(each.rows[by]))
        people = pd.concat([people, own]).groupby(level=0, dropna=False, sort=False).sum()
    values = pd.Series(people.index)
    if isinstance(column.dtype, pd.CategoricalDtype):
        labels = list(dict.fromkeys([*column.cat.categories, *values.dropna()]))
        ordered = bool(column.dtype.ordered)
        values = values.astype(pd.CategoricalDtype(labels if ordered else sorted(labels), ordered))
    return values, people.to_numpy(float) / len(data.replicates)


def grouping(
    data: CaptureData,
    by: str,
    min_size: int = 0,
    most_numbers: int = MAX_GROUPS,
    imputed: bool = False,
) -> Grouping:
    """One group a value of ``by``. Unless they are ``imputed``, unknown values form a group too.

    A number with more than ``most_numbers`` values is cut into tenths.
    """
    if by not in data.covariates:
        raise InputError(
            phrase(
                "Groups need {by} to be one of the covariates, so that the learner can tell "
                "them apart. Add it to the covariates (now: {covariates}).",
                by=repr(by),
                covariates=", ".join(data.covariates) or "–",
            )
        )
    column, weight = _tally(data, by)
    codes, names = _levels(column, weight, most_numbers)
    if len(names) > MAX_GROUPS:
        raise InputError(
            phrase(
                "{by} has {names:n} values and the limit is {max_groups} groups. Choose a "
                "coarser column.",
                by=repr(by),
                names=len(names),
                max_groups=MAX_GROUPS,
            )
        )
    label = _unused(UNKNOWN, names)
    if (codes < 0).any() and not (imputed and names):
        codes, names = np.where(codes < 0, len(names), codes), [*names, label]

    def sizes() -> Floats:
        return np.bincount(codes + 1, weight)[1:].astype(float)

    codes, names = _pool(codes, names, sizes(), min_size)
    ordered = not isinstance(column.dtype, pd.CategoricalDtype)
    unknown = names.index(label) if label in names else None
    own = {} if data.replicates else {id(data.rows): (data.rows, codes.astype(np.int16))}
    return Grouping(by, tuple(names), column, codes, sizes(), ordered, unknown, own)


def few_valued(data: CaptureData, most: int = 30) -> list[str]:
    """The covariates that would make from two to ``most`` groups, in the user's order."""
    return [name for name in data.covariates if 1 < data.rows[name].nunique() <= most]
