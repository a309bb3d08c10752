"""Lists whose true links are known, matched and estimated, beside exact matching."""

import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from benchmarks.matching.worlds import World
from crr_core import CaptureData, NotIdentifiedError, Reading, Source, fit, load, match_error
from crr_core.arrays import Ints
from crr_core.data.matching.matching import People

Frames = Mapping[str, pd.DataFrame]
"""Each list's rows. The truth is in the columns ``person`` and ``unnamed``, where there are any."""


def _columns(fields: Sequence[str]) -> list[str]:
    return [column for field in fields for column in field.split("+")]


def files_of(frames: Frames, fields: Sequence[str]) -> list[Source]:
    """The lists as CSV files, with nothing but the fields."""
    texts = (frame[_columns(fields)].to_csv(index=False) for frame in frames.values())
    return [Source(f"{name}.csv", text.encode()) for name, text in zip(frames, texts, strict=True)]


def truth_of(frames: Frames) -> People:
    """Rows with a placeholder for a name are left out of the true links too."""
    return {n: np.where(f.get("unnamed", "") == "", f["person"], -1) for n, f in frames.items()}


def _data(people: People) -> CaptureData:
    pattern = np.zeros(max(each.max() for each in people.values()) + 1, dtype=np.uint64)
    for bit, person in enumerate(people.values()):
        pattern[person[person >= 0]] |= np.uint64(1 << bit)
    nothing = pd.DataFrame(index=range(len(pattern)))
    return CaptureData.from_cells(list(people), nothing, pattern, np.ones(len(pattern), np.int64))


def _pairs(*labels: Ints) -> int:
    keep = np.all(np.array(labels) >= 0, axis=0)
    sizes = np.unique(np.array(labels)[:, keep], axis=1, return_counts=True)[1]
    return int((sizes * (sizes - 1) // 2).sum())


def accuracy(found: People, truth: People) -> tuple[float, float]:
    """Precision and recall over pairs of rows."""
    ours, true = (np.concatenate([each[name] for name in truth]) for each in (found, truth))
    right = _pairs(ours, true)
    return right / max(_pairs(ours), 1), right / _pairs(true)


def exact(frames: Frames, fields: Sequence[str]) -> People:
    """Rows are one person if the name and any date have the same letters and digits."""
    columns, number = _columns([fields[0], *(f for f in fields if "date" in f)]), dict[str, int]()

    def person(row: Sequence[str]) -> int:
        letters = unicodedata.normalize("NFKD", "".join(row).casefold())
        return number.setdefault("".join(filter(str.isalnum, letters)), len(number))

    rows = {name: list(map(person, f[columns].to_numpy().tolist())) for name, f in frames.items()}
    return {n: np.where(f.get("unnamed", "") == "", rows[n], -1) for n, f in frames.items()}


def figures(frames: Frames, fields: Sequence[str], total: int) -> dict[str, float]:
    """Errors are against the estimate from true links, or without those against ``total``."""
    dataset = load(files_of(frames, fields), Reading(match=tuple(fields)))
    assert dataset.matching is not None
    known = all("person" in frame for frame in frames.values())
    pooled, plain = fit(dataset.data).estimate(), exact(frames, fields)
    true = fit(_data(truth_of(frames))).estimate() if known else None
    right = true.estimate if true else total
    covers = pooled.ci_log[0] <= total <= pooled.ci_log[1]
    serious = any(n.severity == "serious" and n.code.startswith("match") for n in pooled.warnings)
    found: dict[str, float] = {
        "rows": sum(map(len, frames.values())),
        "error": pooled.estimate / right - 1,
        "size of error": abs(pooled.estimate / right - 1),
        "covers": covers,
        "serious": serious,
        "covers or serious": covers or serious,
        **vars(dataset.matching.doubt),
    }
    try:
        model = fit(_data(plain))
    except NotIdentifiedError:
        model = None
    if model:
        crude = model.estimate()
        found["exact: error"] = crude.estimate / right - 1
        found["exact: covers"] = crude.ci_log[0] <= total <= crude.ci_log[1]
    if true:
        found["true links: covers"] = true.ci_log[0] <= total <= true.ci_log[1]
        found["precision"], found["recall"] = accuracy(dataset.matching.people(), truth_of(frames))
        precision, recall = accuracy(plain, truth_of(frames))
        found |= {"exact: precision": precision, "exact: recall": recall}
        if model and min(precision, recall) >= 0.1:
            mended = match_error(model, 1 - recall, 1 - precision)
            found["exact, corrected: error"] = mended.estimate / right - 1
    return found


def scored(world: World, number: int) -> dict[str, float]:
    """Every figure of one draw of a world."""
    return figures(world.draw(number), world.fields, world.people)
