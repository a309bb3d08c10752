"""One average replicate, for whatever shows counts."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from crr_core.arrays import Ints
from crr_core.data.capture import CaptureData


def _apportioned(totals: Mapping[int, int], size: int) -> dict[int, int]:
    """Each pattern's mean, rounded so that they add up to the rounded mean of N."""
    shares = {pattern: total // size for pattern, total in totals.items()}
    spare = round(sum(totals.values()) / size) - sum(shares.values())
    for pattern in sorted(totals, key=lambda each: (-(totals[each] % size), each))[:spare]:
        shares[pattern] += 1
    return shares


def _taken(count: Ints, target: int, turn: int, turns: int) -> Ints:
    """Evenly spaced people from some cells. Each turn starts one person on from the last.

    The turns together take exactly ``target``, and from equal cells they take everyone once.
    """
    reached = np.rint(np.cumsum(count) / count.sum() * target).astype(np.int64)
    taken: Ints = np.diff((reached + turn) // turns, prepend=0)
    return taken


def _stacked(pieces: Sequence["pd.Series[Any]"]) -> "pd.Series[Any]":
    """One column after another. Each may lack some categories, whose order is kept."""
    kind = pieces[0].dtype
    if not isinstance(kind, pd.CategoricalDtype):
        return pd.concat(pieces, ignore_index=True)
    labels = sorted({label for piece in pieces for label in piece.cat.categories})
    if kind.ordered:
        order = TopologicalSorter[str](dict.fromkeys(labels, ()))
        for piece in pieces:
            for before, after in pairwise(piece.cat.categories):
                order.add(after, before)
        try:
            labels = list(order.static_order())
        except CycleError:
            labels = list(dict.fromkeys([*kind.categories, *labels]))
    same = [piece.cat.set_categories(labels, ordered=bool(kind.ordered)) for piece in pieces]
    return pd.concat(same, ignore_index=True)


def average(versions: Sequence[CaptureData]) -> CaptureData:
    """About every R-th person of each of R versions. Each pattern is within one of its mean."""
    held = [each.pattern_counts for each in versions]
    totals = {p: sum(counts.get(p, 0) for counts in held) for p in set[int]().union(*held)}
    targets = _apportioned(totals, len(held))
    turns = {pattern: sum(pattern in counts for counts in held) for pattern in totals}
    turn = dict.fromkeys(totals, 0)
    frames, patterns, sizes = [], [], []
    for each in versions:
        count, order = np.zeros_like(each.count), np.argsort(each.pattern, kind="stable")
        present, starts = np.unique(each.pattern[order], return_index=True)
        for pattern, own in zip(present.tolist(), np.split(order, starts[1:]), strict=True):
            count[own] = _taken(each.count[own], targets[pattern], turn[pattern], turns[pattern])
            turn[pattern] += 1
        frames.append(each.rows.iloc[each.row[count > 0]])
        patterns.append(each.pattern[count > 0])
        sizes.append(count[count > 0])
    first, count = versions[0], np.concatenate(sizes)
    columns = {name: _stacked([frame[name] for frame in frames]) for name in first.covariates}
    table = pd.DataFrame(columns, index=pd.RangeIndex(len(count)))
    return CaptureData.from_cells(first.lists, table, np.concatenate(patterns), count)
