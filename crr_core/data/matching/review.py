"""The doubtful pairs, those that matter most to the estimate first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import expit

from crr_core.data.matching.clusters import Clusters
from crr_core.data.matching.decisions import check_of
from crr_core.data.matching.fields import Field
from crr_core.data.matching.records import Records
from crr_core.data.reading import Decision, Row

_SETTLED = 0.02


@dataclass(frozen=True, eq=False)
class DoubtfulPair:
    """Two rows to look at side by side. Their values are records: never save them.

    Attributes:
        probability: That they are one person, given the other records of each.
        linked: Whether the likeliest matching makes them one person.
        priority: The chance that it is wrong, times how far that would move the overlaps.
        values: For each field, the two rows' cells as they were written.
    """

    left: Row
    right: Row
    probability: float
    linked: bool
    priority: float
    values: Mapping[str, tuple[str, str]] = field(repr=False)
    _check: str = field(repr=False)

    def decision(self, same: bool) -> Decision:
        """The decision that these rows are one person, or two, for ``Reading.decisions``."""
        return Decision(*self.left, *self.right, same, self._check)


def _cells(records: Records, each: Field, record: int) -> str:
    table, at = records.tables[records.lists[record]], records.position[record : record + 1]
    return " ".join(table[title].cells(at)[0] for title in each.columns.get(table.name, ())).strip()


def _side_by_side(
    records: Records, fields: Sequence[Field], a: int, b: int
) -> dict[str, tuple[str, str]]:
    """For each field, two records' cells as they were written."""
    return {each.name: (_cells(records, each, a), _cells(records, each, b)) for each in fields}


def _pair(
    records: Records,
    fields: Sequence[Field],
    a: int,
    b: int,
    chance: float,
    linked: bool,
    priority: float,
) -> DoubtfulPair:
    a, b = sorted((a, b), key=records.row)
    left, right = records.row(a), records.row(b)
    values, check = _side_by_side(records, fields, a, b), check_of(records, left[0], right[0])
    return DoubtfulPair(left, right, chance, linked, priority, values, check)


def doubtful_pairs(
    records: Records, fields: Sequence[Field], clusters: Clusters
) -> list[DoubtfulPair]:
    """One question for each two groups that might be one, and each part that might not belong.

    ``clusters`` holds only what is certain or decided.
    """
    unit, units = list(clusters.group), {k: list(v) for k, v in clusters.members.items()}
    clusters.join_above(0)
    count = len(records.tables)
    on = np.zeros((len(records), count))
    on[clusters.group, records.lists] = 1
    # An estimate is about inversely proportional to an overlap, so a small one matters more.
    worth = 1 / (on.T @ on + 1)
    found: dict[tuple[int, int], tuple[float, float, int, int]] = {}
    for a, b in clusters.links:
        own, other = clusters.group[a], clusters.group[b]
        if unit[a] == unit[b]:
            continue
        splits = [(clusters.members[own], clusters.members[other])]
        if own == other:
            parts = (units[unit[a]], units[unit[b]])
            splits = [(part, [r for r in splits[0][0] if r not in part]) for part in parts]
        these, those = min(splits, key=lambda split: clusters.odds(*split))
        key = (min(min(these), min(those)), max(min(these), min(those)))
        chance = float(expit(clusters.odds(these, those)))
        if key not in found and _SETTLED < chance < 1 - _SETTLED:
            j, k = ({int(records.lists[r]) for r in side} for side in (these, those))
            moved = sum(worth[x, y] for x in j - k for y in k - j)
            moved += sum(worth[x, x] for x in j & k)
            wrong = 1 - chance if own == other else chance
            found[key] = (wrong * float(moved), chance, a, b)
    ranked = sorted(found.values(), reverse=True)
    return [
        _pair(records, fields, a, b, chance, clusters.group[a] == clusters.group[b], priority)
        for priority, chance, a, b in ranked
    ]
