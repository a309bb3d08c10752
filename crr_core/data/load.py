"""From files to capture data, in two steps so that the slow one can be cached."""

import io
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from crr_core.data.capture import CaptureData
from crr_core.data.reading import Reading
from crr_core.data.source import Source

File = Source | str | os.PathLike[str]


@dataclass(frozen=True)
class Preset:
    """A published analysis of a recognised file."""

    title: str
    reading: Reading
    subset: tuple[str, ...]
    learner: str
    epsilon: float
    delta: float


@dataclass(frozen=True, eq=False)
class Parsed:
    """The tables in some files."""

    sources: tuple[Source, ...]
    frame: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Dataset:
    """Capture data, and how it was read."""

    data: CaptureData
    reading: Reading
    sources: tuple[Source, ...]
    candidates: tuple[str, ...]
    presets: tuple[Preset, ...] = ()


def parse(sources: Sequence[Source], reading: Reading | None = None) -> Parsed:
    """Find the tables in some files."""
    return Parsed(tuple(sources), pd.read_csv(io.BytesIO(sources[0].content)))


def prepare(parsed: Parsed, reading: Reading | None = None) -> Dataset:
    """Validate the tables and build capture data."""
    reading, frame = reading or Reading(), parsed.frame.copy()
    count = reading.count or ("count" if "count" in frame else None)
    chosen = reading.lists or tuple(c for c in frame if frame[c].isin([0, 1]).all())
    others = tuple(str(c) for c in frame if c not in (*chosen, count))
    lists = [str(name) for name in chosen]
    reading = replace(reading, lists=tuple(lists), count=count)
    for merge in reading.merges:
        frame[merge.name] = frame[list(merge.lists)].max(axis=1)
        lists = [*(name for name in lists if name not in merge.lists), merge.name]
    data = CaptureData.from_frame(frame, lists, reading.covariates, count)
    return Dataset(data, reading, parsed.sources, others)


def load(files: File | Sequence[File], reading: Reading | None = None) -> Dataset:
    """Read one file or several."""
    many = [files] if isinstance(files, Source | str | os.PathLike) else files
    sources = [each if isinstance(each, Source) else Source.from_path(each) for each in many]
    return prepare(parse(sources, reading), reading)
