"""How two names agree: the given name, the other words, and their spelling."""

import numpy as np
from scipy.special import comb

from crr_core.arrays import Bools, Ints
from crr_core.data.matching.comparisons import FAMILY, GIVEN, UNKNOWN, Comparison, Found
from crr_core.data.matching.lexicon import (
    EQUAL,
    FIRST,
    INITIAL,
    LAST,
    MIDDLE,
    NEAR,
    UNLIKE,
    Lexicon,
)

# A given name's first four levels are the likenesses of words.
SECOND, TURNED = 4, 5
# No data can tell one person under two given names from two siblings, so training would merge them.
GIVEN_NAME = Comparison(GIVEN, (0.01, 0.02, 0.07, 0.87, 0.015, 0.015), UNLIKE, (UNLIKE, NEAR))
SAME, SHORTER, GAPPED, SHUFFLED, CONFLICT, APART, STAGGERED = range(7)
OTHER_WORDS = Comparison(
    FAMILY,
    (0.65, 0.15, 0.12, 0.01, 0.04, 0.01, 0.02),
    None,
    (GAPPED, SHUFFLED, CONFLICT, APART, STAGGERED),
)
SPELLING = Comparison(FAMILY, (0.87, 0.11, 0.02))
_CHOICES = comb(np.arange(8)[:, None], np.arange(8))


def _align(lexicon: Lexicon, a: Ints, b: Ints) -> tuple[Ints, Ints]:
    """Give each word of ``a`` at most one of ``b``: its place there or -1, and their likeness."""
    width = a.shape[1]
    alike = np.zeros((width, width, len(a)), dtype=np.int8)
    for i, j in np.ndindex(width, width):
        both = np.flatnonzero((a[:, i] > 0) & (b[:, j] > 0))
        alike[i, j, both] = lexicon.likeness(a[both, i], b[both, j])
    place, likeness = np.full((width, len(a)), -1), np.zeros((width, len(a)), dtype=np.int64)
    free = np.ones((width, len(a)), dtype=bool)
    cells = sorted(np.ndindex(width, width), key=lambda cell: abs(cell[0] - cell[1]))
    # The given names have the first claim on each other, however they are spelt.
    steps = [(level, 0, 0) for level in (EQUAL, NEAR, INITIAL)]
    for level, i, j in steps + [
        (level, i, j) for level in (EQUAL, NEAR, INITIAL) for i, j in cells
    ]:
        now = np.flatnonzero(alike[i, j] == level)
        now = now[(place[i, now] < 0) & free[j, now]]
        place[i, now], likeness[i, now], free[j, now] = j, level, False
    return place.T, likeness.T


def _rivals(place: Ints, own: Ints, other: Ints) -> Bools:
    """Whether both names have a word that the other lacks, between the same two shared words."""
    columns = np.arange(place.shape[1])
    shared = place >= 0, (place[:, :, None] == columns).any(axis=1)
    gaps = [
        np.bitwise_or.reduce((~each & (columns < size[:, None])) << each.cumsum(axis=1), axis=1)
        for each, size in zip(shared, (own, other), strict=True)
    ]
    return np.asarray((gaps[0] & gaps[1]) > 0)


def compare_names(lexicon: Lexicon, left: Ints, right: Ints) -> list[Found]:
    """Compare pairs of records. The shorter name is laid against the longer."""
    length = (lexicon.rows > 0).sum(axis=1)
    swap = length[left] > length[right]
    short, long = np.where(swap, right, left), np.where(swap, left, right)
    a, b = lexicon.rows[short], lexicon.rows[long]
    place, likeness = _align(lexicon, a, b)
    partner = np.take_along_axis(b, np.maximum(place, 0), axis=1)

    whole = (place >= 0).sum(axis=1) == length[short]
    moved = (place[:, 0] > 0) & (likeness[:, 0] > INITIAL)
    crossed = (place[:, 1:] == 0).any(axis=1)
    given = np.where(place[:, 0] == 0, likeness[:, 0], UNLIKE)
    given[moved & ~crossed & (length[short] < length[long])] = SECOND
    given[moved & crossed & whole] = TURNED
    given_chance = np.maximum(
        lexicon.log_chance(FIRST, likeness[:, 0], a[:, 0], partner[:, 0]),
        np.where(
            moved, lexicon.log_chance(MIDDLE, likeness[:, 0], a[:, 0], partner[:, 0]), -np.inf
        ),
    )
    given_chance[given == UNLIKE] = 0

    # A word that answers the other's given name counts only where the whole name is turned round.
    paired = (place[:, 1:] > 0) | ((place[:, 1:] == 0) & (given == TURNED)[:, None])
    likeness = np.where(paired, likeness[:, 1:], UNLIKE)
    role = np.where(place[:, 1:] == length[long, None] - 1, LAST, MIDDLE)
    chance = (lexicon.log_chance(role, likeness, a[:, 1:], partner[:, 1:]) * paired).sum(axis=1)
    count, fewer = paired.sum(axis=1), np.maximum(length[short] - 1, 0)
    more = np.maximum(length[long] - 1 - (given == SECOND), 0)
    places = np.where(paired, place[:, 1:], -1)
    backwards = (paired & (places < np.maximum.accumulate(places, axis=1))).any(axis=1)
    skips = places.max(axis=1) > fewer + (given == SECOND)
    # Each name lacks a part that the other has: one a second surname, the other a middle name.
    staggered = (count < fewer) & ~backwards & ~_rivals(place, length[short], length[long])
    rest = np.select(
        [count == 0, staggered, count < fewer, backwards & (given != TURNED), fewer == more, skips],
        [APART, STAGGERED, CONFLICT, SHUFFLED, SAME, GAPPED],
        SHORTER,
    )
    shares = np.bincount(length[length > 1], minlength=2) / max((length > 1).sum(), 1)
    even = float(np.clip((shares**2).sum(), 0.05, 0.95))
    # The chance of the words themselves is multiplied by the ways in which they could lie so.
    ways = _CHOICES[more, count]
    partly = ways * _CHOICES[fewer, count] / 2
    shape = np.select(
        [rest == level for level in (APART, CONFLICT, STAGGERED, SHUFFLED, SAME, GAPPED)],
        [1, partly, partly, ways * count / 2, even, (1 - even) * (ways - 1)],
        1 - even,
    )
    slips = ((likeness == NEAR) | (likeness == INITIAL)).sum(axis=1)
    ways_to_slip = np.log(_CHOICES[count, slips])
    return [
        (GIVEN_NAME, np.where(length[short] > 0, given, UNKNOWN), given_chance),
        (OTHER_WORDS, np.where(fewer > 0, rest, UNKNOWN), chance + np.log(np.maximum(shape, 0.05))),
        (SPELLING, np.where(count > 0, np.minimum(slips, 2), UNKNOWN), ways_to_slip),
    ]
