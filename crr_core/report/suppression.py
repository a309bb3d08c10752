"""Keeping small counts out of the report: out of its warnings and its overlap figure."""

import math
from collections.abc import Mapping
from dataclasses import fields
from functools import cached_property
from numbers import Integral

from crr_core.data.capture import CaptureData
from crr_core.errors import InputError
from crr_core.messages import Messages, phrase

UNNAMED = "(not named)"
WITHHELD = "(number withheld)"
_COUNTS = ("count", "people", "kept", "before")
# In every other notice, present or future, those values are taken to count people or rows.
_NOT_OF_PEOPLE = (
    "few_records",
    "lists_merged",
    "model_chosen",
    "prior_matters",
    "search_cut_short",
)


def check_limit(limit: int) -> int:
    """A suppression limit is a whole number, and not negative."""
    if not isinstance(limit, Integral) or not 0 <= limit < 10**9:
        raise InputError(
            phrase(
                "The suppression limit is {limit}. Give a whole number, such as 5.",
                limit=repr(limit),
            )
        )
    return int(limit)


class SuppressingMessages(Messages):
    """Messages whose warnings give no count below ``limit``, and point to no row of the data.

    Where an overlap is ``hidden``, they leave out how far a held-out list was missed, which could
    give it away.
    """

    def __init__(self, language: str, limit: int, hidden: bool = False) -> None:
        super().__init__(language)
        self.limit, self.hidden = check_limit(limit), hidden

    def __call__(self, key: str, /, **values: object) -> str:
        if self.hidden and key.startswith("notice.held_out_") and key.endswith(".message"):
            key = "evidence.missed_withheld"
        kind, _, rest = key.partition(".")
        values = {name: self._stand_in(value) for name, value in values.items()}
        counted = kind in ("notice", "pooling") and rest.partition(".")[0] not in _NOT_OF_PEOPLE
        if not counted or self.limit < 2:
            return super().__call__(key, **values)
        counts = {n: v for n in _COUNTS if isinstance(v := values.get(n), int | float)}
        if self._small(counts.get("before", 0) - counts.get("kept", math.inf)):
            column = values.get("column")
            return super().__call__("report.filtered_few", column=column, limit=self.limit)
        few = super().__call__("report.few", limit=self.limit)
        hidden = {name: few for name, count in counts.items() if self._small(count)}
        rows = {"rows": super().__call__("report.rows_withheld")}
        return super().__call__(key, **(values | hidden | rows))

    def _stand_in(self, value: object) -> object:
        """What stands in for a withheld name or count, in this language."""
        if isinstance(value, tuple):
            return tuple(map(self._stand_in, value))
        keys = {UNNAMED: "report.unnamed", WITHHELD: "report.withheld"}
        return super().__call__(keys[value]) if isinstance(value, str) and value in keys else value

    def _small(self, count: float) -> bool:
        return 0 < count < self.limit


def smallest_shown(data: CaptureData, limit: int) -> int:
    """The least overlap to draw: above ``limit`` if subtracting from N would give a hidden one."""
    counts = sorted(data.pattern_counts.values())
    hidden = [count for count in counts if count < limit]
    if hidden and sum(hidden) < limit and len(hidden) < len(counts):
        return counts[len(hidden)] + 1
    return limit


def size_step(data: CaptureData, limit: int) -> int:
    """What list sizes are rounded to, since exact ones would give hidden overlaps away."""
    return 2 * limit if min(data.pattern_counts.values()) < limit else 1


def nearest(count: int, step: int) -> int:
    """A count, rounded to a multiple of ``step``."""
    return (count + step // 2) // step * step


def with_rounded_sizes(data: CaptureData, step: int) -> CaptureData:
    """The same data, with its list sizes rounded to the nearest ``step``."""

    class Rounded(CaptureData):
        @cached_property
        def list_sizes(self) -> Mapping[str, int]:
            return {name: nearest(n, step) for name, n in data.list_sizes.items()}

    return Rounded(*(getattr(data, each.name) for each in fields(data)))
