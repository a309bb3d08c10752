"""Every name as a row of word numbers, with how common each word is and which words are alike."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from crr_core.arrays import Bools, Floats, Ints
from crr_core.data.matching.words import Words, common_given_names, outline, sound

MOST_WORDS = 6
UNLIKE, INITIAL, NEAR, EQUAL = range(4)
FIRST, MIDDLE, LAST = range(3)
_LONGEST = 30
_MUCH_COMMONER = 5
_STARTS = str.maketrans("swg", "khh")


@dataclass(frozen=True, eq=False, repr=False)
class Lexicon:
    """Names without their letters. Word 0 is the absence of a word.

    Attributes:
        rows: Each record's words, the given name first.
        letter, is_initial: Each word's first letter, and whether that is all of it.
        near: Which words are a slip of the pen apart.
        root: The commonest word that slips lead to.
        chance: By place in the name, likeness and word: how often a word of another
            person's name is that like it.
    """

    rows: Ints
    letter: Ints
    is_initial: Bools
    near: "sparse.csr_array[np.bool_]"
    root: Ints
    chance: Floats

    def likeness(self, a: Ints, b: Ints) -> Ints:
        """How alike the words are, pair by pair."""
        found = np.where((a == b) & (a > 0), EQUAL, UNLIKE)
        short = self.is_initial[a] | self.is_initial[b]
        found[short & (self.letter[a] == self.letter[b])] = INITIAL
        unsure = np.flatnonzero((found == UNLIKE) & (a > 0) & (b > 0))
        if len(unsure):
            found[unsure[np.asarray(self.near[a[unsure], b[unsure]])]] = NEAR
        return found

    def log_chance(self, role: int | Ints, likeness: Ints, a: Ints, b: Ints) -> Floats:
        """The log chance that strangers agree like this. The commoner word decides."""
        commoner = np.where(self.chance[role, EQUAL, a] >= self.chance[role, EQUAL, b], a, b)
        return np.asarray(np.log(self.chance[role, likeness, commoner]))


def _slips(number: Mapping[str, int]) -> set[tuple[int, int]]:
    """Words that differ by one slip or only in their vowels. Long ones may differ by two slips."""
    groups, pairs = defaultdict(set), set()
    for word, own in number.items():
        if len(word) < 3:
            continue
        keys = {"~" + outline(word)}
        for at in range(len(word)):
            head, tail = word[:at], word[at + 1 :]
            keys.add(head + tail if len(word) > 5 else f"{head}?{tail}")
            for other in (head + tail, head + tail[:1] + word[at] + tail[1:]):
                if len(other) > 1 and other in number:
                    pairs |= {(own, number[other]), (number[other], own)}
        for key in keys:
            groups[key].add(own)
    return pairs | {(a, b) for group in groups.values() for a in group for b in group}


def _commonest(left: Ints, right: Ints, counts: Ints) -> Ints:
    """For each word, the commonest of itself and those that it is paired with."""
    order = np.argsort(counts, kind="stable")
    rank = np.argsort(order)
    best = rank.copy()
    np.maximum.at(best, left, rank[right])
    return order[best]


def _near(slips: set[tuple[int, int]], counts: Ints) -> "sparse.csr_array[np.bool_]":
    """A rare word beside a common one is a misspelling of it, and is near whatever that is near."""
    every = np.arange(len(counts))
    left, right = np.array([*slips, *zip(every, every, strict=True)], dtype=np.int64).T
    meant = _commonest(left, right, counts)
    meant = np.where(counts[meant] >= _MUCH_COMMONER * counts, meant, every)

    def matrix(rows: Ints, columns: Ints) -> "sparse.csr_array[np.bool_]":
        return sparse.csr_array(
            (np.ones(len(rows), dtype=bool), (rows, columns)), (len(every),) * 2
        )

    direct, stands_for = matrix(left, right), matrix(every, meant)
    left, right = (direct + stands_for @ direct @ stands_for.T).nonzero()
    return matrix(left[left != right], right[left != right])


def _roots(near: "sparse.csr_array[np.bool_]", counts: Ints) -> Ints:
    left, right = (each.astype(np.int64) for each in near.nonzero())
    root = _commonest(left, right, counts)
    while (root != root[root]).any():
        root = root[root]
    return root


def _turned(rows: Ints, by: Ints) -> Ints:
    """Each name with its first ``by`` words moved to the end."""
    length, places = (rows > 0).sum(axis=1, keepdims=True), np.arange(rows.shape[1])
    moved = np.take_along_axis(rows, (places + by[:, None]) % np.maximum(length, 1), axis=1)
    return np.where(places < length, moved, 0)


def _given_first(rows: Ints, settled: Bools, lists: Ints, root: Ints, known: Bools) -> Ints:
    """Turn round the names that start with surnames, by where their words stand in other names."""
    length, every = (rows > 0).sum(axis=1), np.arange(len(rows))
    turns = [_turned(rows, np.full(len(rows), by)) for by in range(4)]
    first = np.stack([root[each[:, 0]] for each in turns], axis=1)
    last = np.stack([root[each[every, length - 1]] for each in turns], axis=1)
    allowed = (np.arange(4) < np.maximum(length, 1)[:, None]) & ~settled[:, None]
    allowed[:, 0] = True
    overall = np.bincount(root[rows[rows > 0]], minlength=len(root)) + 1.0
    habit = np.full(lists.max() + 1, 0.02)
    for each in range(len(habit)):
        own = (lists == each) & allowed[:, 1]
        opens, closes = known[rows[own, 0]].sum(), known[rows[own, length[own] - 1]].sum()
        habit[each] = np.clip(closes / (opens + closes + 5), 0.02, 0.95)
    # A list's habit is the chance that one of its names needs turning.
    weight = np.ones(first.shape)
    for step in range(8):
        others = np.maximum(allowed.sum(axis=1) - 1, 1)
        prior = np.where(np.arange(4) > 0, (habit[lists] / others)[:, None], 1 - habit[lists, None])
        share = prior * allowed * weight
        share /= share.sum(axis=1, keepdims=True)
        share[length == 0] = 0
        weight = np.ones(first.shape)
        for ends in (first, last):
            seen = np.bincount(ends.ravel(), share.ravel(), len(root))
            weight *= (np.maximum(seen[ends] - share, 0) + 0.3) / overall[ends]
        if step:
            turned = np.bincount(lists, share[:, 1:].sum(axis=1), len(habit))
            habit = (turned + 0.1) / (np.bincount(lists, allowed[:, 1], len(habit)) + 2)
    return _turned(rows, share.argmax(axis=1))


def _chances(
    words: Ints, letter: Ints, initial: Bools, near: "sparse.csr_array[np.bool_]"
) -> Floats:
    counts = np.bincount(words[words > 0], minlength=len(letter)).astype(float)
    total = counts.sum() + 20
    # The record in hand is not one of the strangers.
    chance = np.full((4, len(letter)), total)
    chance[EQUAL] = counts - 1
    chance[NEAR] = near @ counts
    by_letter = np.bincount(letter, counts)[letter]
    # An initial is as rare among strangers as initials are, times its letter's share.
    chance[INITIAL] = 2 * by_letter * (counts[initial].sum() + 1) / total
    chance[EQUAL, initial] = 0
    return np.asarray(np.maximum(chance, np.array([1, 1e-3, 1, 1])[:, None]) / total)


def _spellings(written: set[str], fused: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Each word's sound, without the particles that some write apart and others join to it."""
    apart = {sound(joined): word for joined, word in sorted(fused)}
    spelling = {w: sound(apart.get(sound(w), w))[:_LONGEST] or w for w in written}
    outlines = set(map(outline, spelling.values()))
    for word in written:
        # Elkhateeb beside Khatib, or beside al-Khatib.
        if word[:2] in ("al", "el", "بن") and len(word) > 5:
            rest = sound(word[2:])[:_LONGEST]
            spelling[word] = rest if len(rest) > 3 and outline(rest) in outlines else spelling[word]
    return spelling


def lexicon_of(names: Sequence[Words], lists: Ints) -> Lexicon:
    """Number the words of each record's name. ``lists`` says which list each record is on."""
    written = {word for name in names for word in name.words}
    spelling = _spellings(written, (pair for name in names for pair in name.fused))
    words = ["", *sorted(set(spelling.values()))]
    number = {word: at for at, word in enumerate(words)}
    width = min(max([2, *(len(name.words) for name in names)]), MOST_WORDS)
    rows = np.zeros((len(names), width), dtype=np.int64)
    for row, name in zip(rows, names, strict=True):
        kept = [*name.words[: width - 1], *name.words[width - 1 :][-1:]]
        row[: len(kept)] = [number[spelling[word]] for word in kept]
    # C stands for Carlos and for César, which no longer start alike.
    starts = [word[:1].translate(_STARTS) for word in words]
    letter = np.unique(starts, return_inverse=True)[1]
    initial = np.array([len(word) == 1 and word < "\u2e80" for word in words])
    counts = np.bincount(rows.ravel(), minlength=len(words))
    as_written = {word[:_LONGEST]: number[spelling[word]] for word in sorted(written)}
    near = _near(_slips(number) | _slips(as_written), counts)
    root = _roots(near, counts)
    known = np.array([word in common_given_names() for word in words])
    rows = _given_first(rows, np.array([name.settled for name in names]), lists, root, known)
    last = np.arange(1, width) == (rows > 0).sum(axis=1, keepdims=True) - 1
    parts = rows[:, 0], rows[:, 1:] * ~last, rows[:, 1:] * last, rows[:, 1:]
    *by_place, later = (_chances(part, letter, initial, near) for part in parts)
    # A word changes its place when a part of the name is left out.
    chance = np.stack([by_place[FIRST], *(np.maximum(each, later / 2) for each in by_place[1:])])
    return Lexicon(rows, letter, initial, near, root, chance)
