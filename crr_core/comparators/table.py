"""The counts of list patterns, which is all that the methods without covariates need."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crr_core.arrays import Bools, Floats, Patterns
from crr_core.data.capture import CaptureData
from crr_core.estimation.verdict import thin_severity
from crr_core.notices import Notice, notice

MERGED = "(smaller lists)"


@dataclass(frozen=True, eq=False)
class PatternCounts:
    """Only the patterns that occur. Bit ``k`` of a pattern is membership of ``lists[k]``.

    Lists are held largest first, so that the order of a file's columns never changes a result.
    """

    lists: tuple[str, ...]
    pattern: Patterns
    count: Floats
    notices: tuple[Notice, ...] = ()

    @cached_property
    def observed(self) -> int:
        """N, the number of people on at least one list."""
        return int(self.count.sum())

    @cached_property
    def member(self) -> Bools:
        """One row a pattern, one column a list."""
        columns = [self.pattern >> np.uint64(k) & np.uint64(1) != 0 for k in range(len(self.lists))]
        return np.array(columns).T

    @cached_property
    def sizes(self) -> Floats:
        """People on each list."""
        return np.array([self.count[on].sum() for on in self.member.T])

    @property
    def uninformative(self) -> Notice | None:
        """Why these lists can say nothing about the unseen under any model, or None."""
        if self.sizes.sum() == self.observed:
            return notice("no_overlap", "serious")
        if self.sizes[0] == self.observed:
            return notice("one_list_has_all", "serious", name=self.lists[0])
        return None

    @property
    def thin(self) -> tuple[Notice, ...]:
        """A warning when so few people are on several lists that any model rests on a handful."""
        count = int(self.count[self.member.sum(axis=1) > 1].sum())
        severity = thin_severity(count)
        return (notice("few_matches", severity, count=count),) if severity else ()

    def names(self, pattern: int) -> tuple[str, ...]:
        """The lists in a pattern."""
        return tuple(name for bit, name in enumerate(self.lists) if pattern >> bit & 1)

    def at_most(self, lists: int) -> "PatternCounts":
        """The same people on at most this many lists: the smallest are merged into the last."""
        if len(self.lists) <= lists:
            return self
        last = np.uint64(1 << lists - 1)
        pattern = self.pattern % last + (self.pattern >= last) * last
        patterns, code = np.unique(pattern, return_inverse=True)
        kept = self.lists[: lists - 1]
        merged = notice("lists_merged", "note", kept=kept, count=len(self.lists) - len(kept))
        return PatternCounts(
            (*kept, MERGED), patterns, np.bincount(code, self.count).astype(float), (merged,)
        )


def table_of(data: CaptureData) -> PatternCounts:
    """The data without its covariates, and without any list that holds nobody."""
    sizes = data.list_sizes
    lists = sorted((name for name in sizes if sizes[name]), key=lambda name: (-sizes[name], name))
    before = np.array(list(data.pattern_counts), dtype=np.uint64)
    after = np.zeros_like(before)
    for bit, name in enumerate(lists):
        after |= (before >> np.uint64(data.lists.index(name)) & np.uint64(1)) << np.uint64(bit)
    order = np.argsort(after)
    return PatternCounts(
        tuple(lists), after[order], np.array([*data.pattern_counts.values()], float)[order]
    )
