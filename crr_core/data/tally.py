"""People counted by covariate row and list pattern, in one canonical and compact form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from crr_core.arrays import Ints, Patterns
from crr_core.notices import Notice


def distinct_rows(frame: pd.DataFrame) -> tuple[pd.DataFrame, Ints]:
    """The frame's distinct rows, sorted whatever its row and column order, and each row's index."""
    index = np.zeros(len(frame), dtype=np.int64)
    for name in sorted(frame.columns):
        column = frame[name]
        if column.dtype == np.float64:
            # Sorting numbers directly is quicker than hashing them first. NaN comes first.
            levels, codes = np.unique(column.fillna(-np.inf).to_numpy(), return_inverse=True)
        else:
            codes, labels = pd.factorize(column, sort=True)
            levels = np.asarray(labels)
        index = np.unique(index * (len(levels) + 1) + codes + 1, return_inverse=True)[1]
        if index.max(initial=-1) == len(frame) - 1:
            break
    first = np.zeros(index.max(initial=-1) + 1, dtype=np.int64)
    first[index] = np.arange(len(index))
    return frame[sorted(frame.columns)].iloc[first].reset_index(drop=True), index


def sum_by(index: Ints, count: Ints, size: int = 0) -> Ints:
    """Add up counts that share an index. Exact while the total stays below 2**53."""
    return np.bincount(index, weights=count, minlength=size).astype(np.int64)


@dataclass(frozen=True, eq=False, repr=False)
class Tally:
    """The part of ``CaptureData`` that the reader fills and checks. Its fields are told there."""

    lists: tuple[str, ...]
    covariates: tuple[str, ...]
    rows: pd.DataFrame
    row: Ints
    pattern: Patterns
    count: Ints
    notices: tuple[Notice, ...] = ()
    replicates: Sequence[Self] = ()
    versions_are: str = "replicates"

    @property
    def versions(self) -> Sequence[Self]:
        """The replicates, or else these data alone."""
        return self.replicates or (self,)

    @classmethod
    def from_cells(
        cls,
        lists: Sequence[str],
        covariates: pd.DataFrame,
        pattern: Patterns,
        count: Ints,
        notices: Sequence[Notice] = (),
    ) -> Self:
        """Aggregate values that are already typed. Entries that hold nobody on a list fall away.

        Args:
            lists: The lists' names.
            covariates: A row for each entry, of float, datetime or category columns.
            pattern: Each entry's lists: bit ``k`` is membership of ``lists[k]``.
            count: How many people each entry stands for.
            notices: Warnings for the data to carry. Nothing is checked here.

        Example:
            >>> from crr_core import CaptureData
            >>> pattern, count = np.array([1, 2, 3], dtype=np.uint64), np.array([60, 40, 20])
            >>> CaptureData.from_cells(["A", "B"], pd.DataFrame(index=range(3)), pattern, count)
            CaptureData(lists=('A', 'B'), observed=120, covariates=())
        """
        keep = (pattern != 0) & (count > 0)
        rows, row = distinct_rows(covariates.loc[keep])
        for name in rows.select_dtypes("category"):
            rows[name] = rows[name].cat.remove_unused_categories()
        patterns, code = np.unique(pattern[keep], return_inverse=True)
        cells, cell = np.unique(row * len(patterns) + code, return_inverse=True)
        row, code = np.divmod(cells, max(len(patterns), 1))
        names = tuple(covariates.columns)
        counts = sum_by(cell, count[keep])
        return cls(tuple(lists), names, rows, row, patterns[code], counts, tuple(notices))

    @cached_property
    def observed(self) -> int:
        """N, the number of people on at least one list.

        Example:
            >>> from crr_core import example, load
            >>> data = load(example("peru").source).data
            >>> data.observed
            24692
        """
        return int(self.count.sum())

    @cached_property
    def pattern_counts(self) -> Mapping[int, int]:
        """People with each pattern that occurs, covariates aside.

        Example:
            >>> from crr_core import example, load
            >>> data = load(example("peru").source).data
            >>> data.pattern_counts[0b111]
            1214
        """
        patterns, code = np.unique(self.pattern, return_inverse=True)
        return dict(zip(patterns.tolist(), sum_by(code, self.count).tolist(), strict=True))

    def __repr__(self) -> str:
        about = f"lists={self.lists}, observed={self.observed}, covariates={self.covariates}"
        return f"{type(self).__name__}({about})"
