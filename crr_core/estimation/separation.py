"""Covariate values that all but fix the capture pattern, as a consequence of capture would."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Bools
from crr_core.estimation.grouping import Grouping
from crr_core.estimation.influence import Scores
from crr_core.estimation.verdict import MUCH, THIN
from crr_core.learners.split import Split
from crr_core.notices import Notice, Severity, notice

LEAST_EXPECTED = 10
LEAST_RATIO = 0.1
NOTICEABLE = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class Separation:
    """The values of one covariate among whom a profile is all but empty."""

    groups: Grouping
    marked: Bools
    profile: str

    def warning(self, sets: Sequence[Scores]) -> Notice:
        """It is graver the more of the documented or of the estimated unseen have these values."""
        people = sum(each.sums(1, self.groups) for each in sets)
        unseen = sum(each.sums(each.unseen_per_seen, self.groups) for each in sets)
        with np.errstate(all="ignore"):
            share = max(np.sum(v, where=self.marked) / np.sum(v) for v in (people, unseen))
        severity: Severity = "serious" if share > MUCH else "caution"
        about = {"column": self.groups.column, "profile": self.profile}
        if self.groups.unknown is not None and self.marked[self.groups.unknown]:
            count = round(np.asarray(people)[self.groups.unknown])
            return notice("unknown_no_overlap", severity, count=count, **about)
        values = tuple(np.array(self.groups.names)[self.marked].tolist())
        severity = severity if share > NOTICEABLE else "note"
        return notice("value_fixes_pattern", severity, values=values, **about)


def separations(groupings: Iterable[Grouping], splits: Sequence[Split]) -> Iterator[Separation]:
    """Where a profile is thin, with under a tenth of the ten or more that its overall share gives.

    Each covariate is named once, for the profile that most people lack. ``splits`` hold each
    stratum once, and shares are those of the people on the subset's lists alone.
    """
    told = set()
    for groups in groupings:
        tables: dict[str, list[tuple[np.ndarray, np.ndarray]]] = {}
        for split in splits:
            counts = groups.by_class(split)[:, :-1]
            expected = np.outer(counts.sum(axis=1), counts.sum(axis=0) / max(counts.sum(), 1))
            for name, *pair in zip(split.profiles, counts.T, expected.T, strict=True):
                tables.setdefault(name, []).append((pair[0], pair[1]))
        found = []
        for name, pairs in tables.items():
            seen, expected = np.sum(pairs, axis=0)
            marked = (expected >= LEAST_EXPECTED) & (seen < (LEAST_RATIO * expected).clip(max=THIN))
            unknown = groups.unknown is not None and bool(marked[groups.unknown])
            found.append(((unknown, expected[marked].sum()), Separation(groups, marked, name)))
        (_, size), worst = max(found, key=lambda each: each[0])
        # Two columns, such as a place's coordinates, may mark the very same people.
        if size and (key := (worst.profile, round(size, 6))) not in told:
            told.add(key)
            yield worst
