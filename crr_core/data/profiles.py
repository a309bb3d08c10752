"""The profiles of a subset of lists, and which subsets identify the total."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from crr_core.arrays import Floats, Ints
from crr_core.data.account import accounted, sentences
from crr_core.data.capture import CaptureData
from crr_core.data.tally import sum_by
from crr_core.errors import InputError, NotIdentifiedError
from crr_core.messages import phrase

MAX_SUBSET = 8


@dataclass(frozen=True, eq=False)
class Profiles:
    """The data as the learner sees it: one class a profile, and a last class for "other".

    Profile ``p`` is on the lists whose bits are set in ``p + 1``, counting the subset in
    alphabetical order, so that the order in which lists are named never changes a result.

    Attributes:
        members: The lists of each profile.
        row, label, count: One entry for each (distinct covariate row, class) that occurs.
    """

    subset: tuple[str, ...]
    members: tuple[tuple[str, ...], ...]
    row: Ints = field(repr=False)
    label: Ints = field(repr=False)
    count: Ints = field(repr=False)

    @property
    def classes(self) -> int:
        """Profiles, plus one for "other"."""
        return len(self.members) + 1

    @property
    def signs(self) -> Floats:
        """+1 for a profile on an odd number of lists, else −1."""
        return np.array([1.0 if len(lists) % 2 else -1.0 for lists in self.members])

    @property
    def totals(self) -> Ints:
        """People in each class, "other" last."""
        return sum_by(self.label, self.count, self.classes)

    @property
    def names(self) -> tuple[str, ...]:
        """A label for each profile, such as "CVR + DP"."""
        return tuple(" + ".join(lists) for lists in self.members)


def profiles_of(data: CaptureData, subset: Sequence[str]) -> Profiles:
    """Classify every cell by its profile on ``subset``. Profiles may be empty."""
    if isinstance(subset, str) or len(set(subset)) != len(subset) or len(subset) < 2:
        raise InputError(
            phrase(
                "The subset needs two or more different lists, but is {subset}. Choose from "
                "{lists}.",
                subset=repr(subset),
                lists=", ".join(data.lists),
            )
        )
    if len(subset) > MAX_SUBSET:
        raise InputError(
            phrase(
                "The subset has {count} lists and the limit is {most}. Choose fewer: the other "
                "lists still count towards the documented total.",
                count=len(subset),
                most=MAX_SUBSET,
            )
        )
    outside = data.on(*(name for name in data.lists if name not in subset))
    bit = {name: position for position, name in enumerate(sorted(subset))}
    classes = 2 ** len(subset)
    code = sum(data.on(name).astype(np.int64) << bit[name] for name in subset)
    label = np.where(outside, classes, code) - 1
    cells, cell = np.unique(data.row * classes + label, return_inverse=True)
    members = tuple(
        tuple(name for name in subset if profile >> bit[name] & 1) for profile in range(1, classes)
    )
    row, label = np.divmod(cells, classes)
    return Profiles(tuple(subset), members, row, label, sum_by(cell, data.count))


def identified_subsets(data: CaptureData) -> dict[tuple[str, ...], int]:
    """Every subset with no empty profile, and the size of its rarest one, best supported first.

    Such a subset is itself an observed pattern, as are all its parts, so the search visits the
    observed patterns only and never the 2^K possible ones.
    """
    counts = data.pattern_counts
    rarest: dict[int, int] = {}
    for pattern in sorted((p for p in counts if p.bit_count() <= MAX_SUBSET), key=int.bit_count):
        parts = [pattern ^ 1 << bit for bit in range(pattern.bit_length()) if pattern >> bit & 1]
        rarest[pattern] = min([counts[pattern], *(rarest.get(part, 0) for part in parts if part)])
    found = [(p, size) for p, size in rarest.items() if size and p.bit_count() > 1]
    return {data.names(p): size for p, size in sorted(found, key=lambda item: -item[1])}


def default_subset(data: CaptureData) -> tuple[str, ...]:
    """The two largest lists that overlap in the way the method needs."""
    pairs = [subset for subset in identified_subsets(data) if len(subset) == 2]
    if not pairs:
        with accounted(data):
            raise NotIdentifiedError(
                sentences([phrase("The total is not identified."), _remedy(data)])
            )
    return max(pairs, key=lambda pair: sum(data.list_sizes[name] for name in pair))


def require_identified(data: CaptureData, profiles: Profiles) -> None:
    """Refuse a subset with an empty profile, which no floor on the probabilities can mend."""
    empty = [n for n, size in zip(profiles.names, profiles.totals, strict=False) if size == 0]
    if empty:
        values = {"subset": ", ".join(profiles.subset), "count": len(empty)}
        cause = (
            phrase("The subset {subset} is not identified: 1 profile is empty.", **values)
            if len(empty) == 1
            else phrase(
                "The subset {subset} is not identified: {count} profiles are empty.", **values
            )
        )
        nobody = phrase(
            "Nobody is on exactly these lists and no other: {lists}.", lists=_listing(empty, 16)
        )
        raise NotIdentifiedError(sentences([cause, nobody, _remedy(data)]))


def _remedy(data: CaptureData) -> str:
    working = [", ".join(subset) for subset in identified_subsets(data)]
    if working:
        return phrase("Subsets that would work: {subsets}.", subsets=_listing(working, 8))
    return phrase(
        "No subset works: a pair of lists needs people on each alone and on exactly both. "
        "Merge small lists, or remove a list that repeats others."
    )


def _listing(items: Sequence[str], most: int) -> str:
    shown, rest = "; ".join(items[:most]), len(items) - most
    return phrase("{shown}; and {rest} more", shown=shown, rest=rest) if rest > 0 else shown
