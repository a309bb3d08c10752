"""Validated capture data: what every method takes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from crr_core.arrays import Bools
from crr_core.data.assemble import assemble, files_of
from crr_core.data.formats.column import clean
from crr_core.data.formats.table import Remarks
from crr_core.data.packed import Packed
from crr_core.data.reading import Reading
from crr_core.data.standing import without
from crr_core.data.tally import Tally, distinct_rows, sum_by
from crr_core.data.vocabulary import may_name_replicate, names_count
from crr_core.errors import InputError
from crr_core.messages import phrase

__all__ = ["CaptureData", "distinct_rows", "sum_by"]

# Past this many rows, the columns that were not asked for are not searched for totals and ids.
_SMALL_FRAME = 20_000


def _names(names: Iterable[object], argument: str) -> tuple[str, ...]:
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(
            phrase(
                "{argument} must be a list of column names, such as [{names}].",
                argument=argument,
                names=repr(names),
            )
        )
    return tuple(map(str, names))


@dataclass(frozen=True, eq=False, repr=False)
class CaptureData(Tally):
    """Documented people, as counts of each (covariate row, list pattern) that occurs.

    Records and their count table give the same object, in any row order.

    Attributes:
        lists: List names. Bit ``k`` of a pattern is membership of ``lists[k]``.
        covariates: Covariate names, as the user ordered them.
        rows: Distinct covariate rows, columns sorted by name: float, datetime or category.
        row, pattern, count: One entry a cell, sorted by ``row`` (an index into ``rows``).
        notices: What was noticed while reading.
        replicates: Versions of the same records, which a fit pools. If there are any, the other
            fields describe an average one.
        versions_are: What results call them: "replicates" or "matchings".

    Example:
        >>> from crr_core import example, load
        >>> data = load(example("peru").source).data
        >>> data
        CaptureData(lists=('CVR', 'DP', 'ODH'), observed=24692, covariates=())
    """

    @classmethod
    def from_frame(
        cls,
        df: pd.DataFrame,
        lists: Sequence[str],
        covariates: Sequence[str] | None = None,
        count: str | None = None,
    ) -> "CaptureData":
        """Validate a table with one row a person, or one row a pattern with a ``count`` column.

        Cells are read as they are in a file, and what was noticed is in ``notices``.

        Args:
            df: The table. It is left as it is.
            lists: The columns that say who is on each list, as 1/0, yes/no and the like.
            covariates: The columns that describe people: numbers, dates or categories.
            count: The column that says how many people a row stands for.

        Raises:
            InputError: A column is absent, or a value cannot be used; the message says which.

        Example:
            >>> table = pd.DataFrame({"A": [1, 0, 1], "B": [0, 1, 1], "n": [60, 40, 20]})
            >>> CaptureData.from_frame(table, lists=["A", "B"], count="n").observed
            120
        """
        if not isinstance(df, pd.DataFrame):
            raise InputError(
                phrase(
                    "from_frame needs a pandas DataFrame, not {name}. To read a file, use "
                    "crr_core.load.",
                    name=type(df).__name__,
                )
            )
        reading = Reading(
            lists=_names(lists, "lists"),
            covariates=() if covariates is None else _names(covariates, "covariates"),
            count=None if count is None else str(count),
            shape="records" if count is None else "counts",
        )
        if len(df) > _SMALL_FRAME:
            wanted = {clean(name).casefold() for name in reading.columns}
            names = [clean(str(name)).casefold() for name in df.columns]
            if wanted <= set(names):
                wanted |= {n for n in names if names_count(n) or may_name_replicate(n)}
                df = df.loc[:, [name in wanted for name in names]]
        return assemble(cls, files_of(df), reading, Remarks())[0]

    @cached_property
    def list_sizes(self) -> Mapping[str, int]:
        """People on each list.

        Example:
            >>> from crr_core import example, load
            >>> data = load(example("peru").source).data
            >>> data.list_sizes
            {'CVR': 18397, 'DP': 4778, 'ODH': 6552}
        """
        return {name: int(self.count[self.on(name)].sum()) for name in self.lists}

    def mask(self, names: Sequence[str]) -> int:
        """The pattern of someone on exactly these lists.

        Args:
            names: Names from ``lists``, in any order.

        Example:
            >>> from crr_core import example, load
            >>> data = load(example("peru").source).data
            >>> data.pattern_counts[data.mask(["CVR", "DP"])]
            623
        """
        for name in names:
            if name not in self.lists:
                raise InputError(
                    phrase(
                        "There is no list {name}. Choose from {lists}.",
                        name=repr(name),
                        lists=", ".join(self.lists),
                    )
                )
        return sum(1 << self.lists.index(name) for name in set(names))

    def names(self, pattern: int) -> tuple[str, ...]:
        """The lists in a pattern.

        Args:
            pattern: A number whose bit ``k`` is membership of ``lists[k]``.

        Example:
            >>> from crr_core import example, load
            >>> data = load(example("peru").source).data
            >>> data.names(0b101)
            ('CVR', 'ODH')
        """
        return tuple(name for bit, name in enumerate(self.lists) if pattern >> bit & 1)

    def on(self, *names: str) -> Bools:
        """Which cells are on at least one of these lists.

        Args:
            names: Names from ``lists``.

        Example:
            >>> from crr_core import example, load
            >>> data = load(example("peru").source).data
            >>> int(data.count[data.on("CVR", "DP")].sum())
            21338
        """
        found: Bools = (self.pattern & np.uint64(self.mask(names))) != 0
        return found

    def select(self, covariates: Sequence[str]) -> "CaptureData":
        """The same people, described by only some of the covariates, and the notices that stand.

        Args:
            covariates: The covariates to keep, which may be none.

        Example:
            >>> from crr_core import example, load
            >>> conflict = example("synthetic")
            >>> load(conflict.source, conflict.reading).data.select(["sex"]).covariates
            ('sex',)
        """
        names = list(dict.fromkeys(_names(covariates, "covariates")))
        for name in names:
            if name not in self.covariates:
                raise InputError(
                    phrase(
                        "There is no covariate {name}. The data were read with {covariates}; read "
                        "them again with it.",
                        name=repr(name),
                        covariates=", ".join(self.covariates) or "none",
                    )
                )

        def described(data: CaptureData) -> CaptureData:
            notices = without(data.notices, set(data.covariates) - set(names))
            frame = data.rows[names].iloc[data.row]
            return data.from_cells(data.lists, frame, data.pattern, data.count, notices)

        return self.mapped(described)

    def mapped(self, change: Callable[["CaptureData"], "CaptureData"]) -> "CaptureData":
        """These data after a change, which each replicate undergoes too when it is first wanted.

        Args:
            change: Makes new data from data that hold no replicates.

        Example:
            >>> from crr_core import example, load
            >>> data = load(example("peru").source).data
            >>> data.mapped(lambda each: replace(each, count=2 * each.count)).observed
            49384
        """
        if not (versions := self.replicates):
            return change(self)
        changed = Packed(len(versions), lambda place: change(versions[place]))
        whole = change(replace(self, replicates=()))
        return replace(whole, replicates=changed, versions_are=self.versions_are)
