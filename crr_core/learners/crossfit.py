"""Out-of-fold profile probabilities."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import closing
from dataclasses import dataclass, replace
from numbers import Integral
from threading import Event
from typing import Any

import numpy as np
from joblib import cpu_count

from crr_core.arrays import Floats, Progress
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import Profiles
from crr_core.errors import InputError
from crr_core.learners.catalogue import REPEATS, predictor
from crr_core.learners.classifier import check_classifier
from crr_core.learners.empirical import exact_shares
from crr_core.learners.features import columns_of
from crr_core.learners.folds import fold_tasks
from crr_core.learners.split import Split
from crr_core.learners.task import Predictor, Sample, Task
from crr_core.learners.threads import in_order, serial_blas
from crr_core.options import LEARNERS

MAX_FOLDS = 50
MAX_REPEATS = 100
MAX_SEED = 2**63 - 1
MAX_VALUES = 250_000_000
"""The most numbers that the stored probabilities may hold."""
CELLS_AT_ONCE = 2_500_000
"""Fewer folds run side by side when together they would hold more cells than this."""


@dataclass(frozen=True, eq=False)
class CrossFit:
    """One split a repeat, and the settings that were really used."""

    splits: tuple[Split, ...]
    learner: str
    folds: int


def cross_fit(
    data: CaptureData,
    profiles: Profiles,
    learner: Any,
    folds: int,
    repeats: int | None,
    seed: int,
    progress: Progress | None,
) -> CrossFit:
    """Learn each profile's probability from the covariates."""
    name = _learner_name(learner)
    folds = _whole("folds", folds, 1, MAX_FOLDS, 5)
    seed = _whole("seed", seed, 0, MAX_SEED, 0)
    if repeats is not None:
        repeats = _whole("repeats", repeats, 1, MAX_REPEATS, 3)
    people = Sample(profiles.row, profiles.label, profiles.count)
    kept = len(profiles.members)
    classes = kept + bool(profiles.totals[-1])
    columns = columns_of(data.rows, np.bincount(people.row, people.count).astype(float))
    whole = Task(people, np.arange(len(data.rows)), classes, seed, lambda: None)
    if not columns or (name == "empirical" and folds == 1):
        _check_size(len(people.row), kept, 1)
        cell = whole.wanted if columns else np.zeros_like(whole.wanted)
        split = _split([(people, exact_shares(people, cell, classes)[people.row, :kept])])
        if progress:
            progress(1, 1)
        return CrossFit((split,), "empirical", 1)
    if folds == 1:
        raise InputError(
            f"folds is 1, which would test the learner {name} on the records it learnt from. "
            "Use 2 or more folds, such as 5, or the empirical learner."
        )
    folds = min(folds, data.observed)
    entries = int(np.minimum(people.count, folds).sum())
    if repeats is None:
        repeats = REPEATS.get(name, 3)
        while repeats > 1 and _size(entries, kept, repeats) > MAX_VALUES:
            repeats -= 2
    _check_size(entries, kept, repeats)
    steps = folds * repeats

    def report(done: int) -> None:
        if progress:
            progress(done, steps)

    report(0)
    with serial_blas():
        predict = predictor(learner, columns, replace(whole, check=lambda: report(0)))
        return CrossFit(_run(predict, whole, kept, folds, repeats, report), name, folds)


def _run(
    predict: Predictor,
    whole: Task,
    kept: int,
    folds: int,
    repeats: int,
    report: Callable[[int], None],
) -> tuple[Split, ...]:
    """Each repeat has its own random stream, so asking for more leaves the first ones unchanged."""
    stop = Event()

    def check() -> None:
        if stop.is_set():
            raise CancelledError

    def work(job: tuple[Sample, Task]) -> tuple[Sample, Floats]:
        test, task = job
        return test, predict(task)[np.searchsorted(task.wanted, test.row), :kept]

    jobs = (
        job
        for repeat in range(repeats)
        for job in fold_tasks(
            replace(whole, check=check), folds, np.random.default_rng([whole.seed, repeat])
        )
    )
    workers = max(1, min(cpu_count(), folds, CELLS_AT_ONCE // len(whole.train.row)))
    splits, parts = [], []
    with closing(in_order(work, jobs, workers, stop)) as results:
        for done, part in enumerate(results, 1):
            parts.append(part)
            if len(parts) == folds:
                splits.append(_split(parts))
                parts = []
            report(done)
    return tuple(splits)


def _split(parts: list[tuple[Sample, Floats]]) -> Split:
    return Split(
        np.concatenate([test.row for test, _ in parts]),
        np.concatenate([test.label for test, _ in parts]),
        np.concatenate([test.count for test, _ in parts], dtype=float),
        np.concatenate([q for _, q in parts]),
    )


def _learner_name(learner: Any) -> str:
    if isinstance(learner, str) and learner in LEARNERS:
        return learner
    if not hasattr(learner, "fit"):
        raise InputError(
            f"There is no learner {learner!r}. Choose from {', '.join(LEARNERS)}, "
            "or in Python give a scikit-learn classifier."
        )
    check_classifier(learner)
    return type(learner).__name__


def _whole(name: str, value: object, least: int, most: int, example: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(
            f"{name} is {value!r}. Give a whole number from {least} to {most:,}, such as {example}."
        )
    return int(value)


def _size(entries: int, profiles: int, repeats: int) -> int:
    return entries * (profiles + 3) * repeats


def _check_size(entries: int, profiles: int, repeats: int) -> None:
    if _size(entries, profiles, repeats) > MAX_VALUES:
        raise InputError(
            f"The fit is too large: {entries:,} distinct records × {profiles:,} profiles × "
            f"{repeats:,} repeats would need {_size(entries, profiles, repeats) * 8e-9:,.1f} GB. "
            "Use fewer repeats, fewer lists in the subset, or fewer or coarser covariates."
        )
