"""One draw of a world, matched and estimated, beside its true links and exact matching."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.matching.worlds import World
from crr_core import CaptureData, Estimate, NotIdentifiedError, fit
from crr_core.arrays import Ints
from crr_core.data.formats.table import RawTable
from crr_core.data.matching.engine import match_lists
from crr_core.data.matching.matching import People
from crr_core.data.reading import MATCHINGS


def tables_of(frames: Mapping[str, pd.DataFrame], fields: Sequence[str]) -> list[RawTable]:
    """The lists as the matcher takes them, with nothing but the fields."""
    return [replace(RawTable.of_frame(f[list(fields)]), name=name) for name, f in frames.items()]


def _data(people: People) -> CaptureData:
    pattern = np.zeros(max(each.max() for each in people.values()) + 1, dtype=np.uint64)
    for bit, person in enumerate(people.values()):
        pattern[person[person >= 0]] |= np.uint64(1 << bit)
    nothing = pd.DataFrame(index=range(len(pattern)))
    return CaptureData.from_cells(list(people), nothing, pattern, np.ones(len(pattern), np.int64))


def estimate_of(*matchings: People) -> Estimate:
    """The default estimate, pooled if there are several matchings."""
    versions = [_data(people) for people in matchings]
    return fit(replace(versions[0], replicates=versions if len(versions) > 1 else ())).estimate()


def _pairs(*labels: Ints) -> int:
    keep = np.all(np.array(labels) >= 0, axis=0)
    sizes = np.unique(np.array(labels)[:, keep], axis=1, return_counts=True)[1]
    return int((sizes * (sizes - 1) // 2).sum())


def accuracy(found: People, truth: People) -> tuple[float, float]:
    """Precision and recall over pairs of rows."""
    ours, true = (np.concatenate([each[name] for name in truth]) for each in (found, truth))
    right = _pairs(ours, true)
    return right / max(_pairs(ours), 1), right / _pairs(true)


def exact(frames: Mapping[str, pd.DataFrame], fields: Sequence[str], truth: People) -> People:
    """Rows are one person if these fields are equal but for case and accents."""

    def key(row: Sequence[str]) -> str:
        letters = unicodedata.normalize("NFKD", "|".join(row).casefold())
        return "".join(each for each in letters if not unicodedata.combining(each))

    number: dict[str, int] = {}
    return {
        name: np.where(
            truth[name] < 0,
            -1,
            [
                number.setdefault(key(row), len(number))
                for row in f[list(fields)].to_numpy().tolist()
            ],
        )
        for name, f in frames.items()
    }


def scored(world: World, number: int) -> dict[str, float]:
    """Every figure of one draw. Rows with a placeholder are left out of the true links too."""
    frames = world.draw(number)
    truth = {name: np.where(f["unnamed"] == "", f["person"], -1) for name, f in frames.items()}
    matching = match_lists(tables_of(frames, world.fields), world.fields)
    true, pooled = estimate_of(truth), estimate_of(*map(matching.draw, range(MATCHINGS)))
    best = matching.people()
    precision, recall = accuracy(best, truth)
    plain = exact(frames, [each for each in ("name", "date") if each in world.fields], truth)
    try:
        crude = estimate_of(plain)
        exact_error = crude.estimate / true.estimate - 1
        exact_covers = crude.ci_log[0] <= world.people <= crude.ci_log[1]
    except NotIdentifiedError:
        exact_error, exact_covers = np.nan, False
    covers = pooled.ci_log[0] <= world.people <= pooled.ci_log[1]
    serious = any(each.severity == "serious" for each in matching.doubt.notices())
    return {
        "rows": sum(map(len, frames.values())),
        "precision": precision,
        "recall": recall,
        "error": pooled.estimate / true.estimate - 1,
        "best_error": estimate_of(best).estimate / true.estimate - 1,
        "covers": covers,
        "true_covers": true.ci_log[0] <= world.people <= true.ci_log[1],
        "serious": serious,
        "safe": covers or serious,
        "unstable": matching.doubt.unstable,
        "vague": matching.doubt.vague,
        **dict(zip(("exact_precision", "exact_recall"), accuracy(plain, truth), strict=True)),
        "exact_error": exact_error,
        "exact_covers": exact_covers,
    }
