"""Out-of-fold profile probabilities."""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import closing
from dataclasses import dataclass, replace
from threading import Event

import numpy as np
import pandas as pd
from joblib import cpu_count

from crr_core.arrays import Floats, Ints, Progress
from crr_core.data.profiles import Profiles
from crr_core.errors import InputError
from crr_core.learners.catalogue import predictor
from crr_core.learners.empirical import exact_shares
from crr_core.learners.features import columns_of
from crr_core.learners.folds import fold_tasks
from crr_core.learners.settings import Settings, check_size, learner_name, usual_repeats
from crr_core.learners.split import Split
from crr_core.learners.task import Predictor, Sample, Task
from crr_core.learners.threads import in_order, serial_blas
from crr_core.messages import phrase

CELLS_AT_ONCE = 2_500_000
"""Fewer folds run side by side when together they would hold more cells than this."""


@dataclass(frozen=True, eq=False, repr=False)
class CrossFit:
    """For each completed copy of the data one split a repeat; and the settings really used."""

    copies: tuple[tuple[Split, ...], ...]
    learner: str
    folds: int

    def placed(self, rows: pd.DataFrame, own: Ints | None, narrow: bool) -> "CrossFit":
        """The splits as part of the data with ``rows``, of which they were given their ``own``."""

        def moved(split: Split) -> Split:
            split = replace(split, rows=rows, row=split.row if own is None else own[split.row])
            return split.narrowed() if narrow and len(split.row) else split

        return replace(self, copies=tuple(tuple(map(moved, each)) for each in self.copies))


def cross_fit(
    rows: pd.DataFrame,
    copies: Sequence[Profiles],
    recorded: Profiles | None,
    settings: Settings,
    progress: Progress | None,
) -> CrossFit:
    """Learn each profile's probability from the covariates, in each completed copy of the data.

    The copies share their ``rows``, and whatever a learner chooses once, such as its terms.
    ``recorded`` is the same people with their gaps, if any were filled.
    """
    name, folds, repeats = learner_name(settings.learner), settings.folds, settings.repeats
    samples = [Sample(each.row, each.label, each.count) for each in copies]
    names, kept = copies[0].names, len(copies[0].members)
    classes = kept + any(each.totals[-1] for each in copies)
    given = Sample(recorded.row, recorded.label, recorded.count) if recorded else None
    every = [*samples, given] if given else samples
    sizes = np.mean([np.bincount(each.row, each.count, len(rows)) for each in every], axis=0)
    columns = columns_of(rows, sizes, bool(given))
    whole = Task(
        samples[0], np.arange(len(rows)), classes, settings.seed, lambda: None, sizes, given
    )
    if not columns or (name == "empirical" and folds == 1):
        check_size(len(samples[0].row), kept, len(samples))
        cell = whole.wanted if columns else np.zeros_like(whole.wanted)
        shares = ((each, exact_shares(each, cell, classes)[each.row, :kept]) for each in samples)
        found = tuple((_split([each], names),) for each in shares)
        if progress:
            progress(1, 1)
        return CrossFit(found, "empirical", 1)
    if folds == 1:
        raise InputError(
            phrase(
                "folds is 1, which would test the learner {name} on the records it learnt from. "
                "Use 2 or more folds, such as 5, or the empirical learner.",
                name=name,
            )
        )
    folds = min(folds, *(int(each.count.sum()) for each in samples))
    entries = int(np.minimum(samples[0].count, folds).sum())
    repeats = repeats or usual_repeats(name, entries, kept)
    rounds = [replace(whole, train=each) for each in samples for _ in range(repeats)]
    check_size(entries, kept, len(rounds))

    def report(done: int) -> None:
        if progress:
            progress(done, folds * len(rounds))

    report(0)
    with serial_blas():
        predict = predictor(settings.learner, columns, replace(whole, check=lambda: report(0)))
        splits = _run(predict, rounds, names, folds, report)
    starts = range(0, len(splits), repeats)
    return CrossFit(tuple(splits[at : at + repeats] for at in starts), name, folds)


def _run(
    predict: Predictor,
    rounds: Sequence[Task],
    names: tuple[str, ...],
    folds: int,
    report: Callable[[int], None],
) -> tuple[Split, ...]:
    """Each round has its own random stream, so asking for more leaves the first ones unchanged."""
    stop = Event()

    def check() -> None:
        if stop.is_set():
            raise CancelledError

    def work(job: tuple[Sample, Task]) -> tuple[Sample, Floats]:
        test, task = job
        return test, predict(task)[np.searchsorted(task.wanted, test.row), : len(names)]

    jobs = (
        job
        for number, whole in enumerate(rounds)
        for job in fold_tasks(
            replace(whole, check=check), folds, np.random.default_rng([whole.seed, number])
        )
    )
    workers = max(1, min(cpu_count(), folds, CELLS_AT_ONCE // len(rounds[0].train.row)))
    splits, parts = [], []
    with closing(in_order(work, jobs, workers, stop)) as results:
        for done, part in enumerate(results, 1):
            parts.append(part)
            if len(parts) == folds:
                splits.append(_split(parts, names))
                parts = []
            report(done)
    return tuple(splits)


def _split(parts: list[tuple[Sample, Floats]], names: tuple[str, ...]) -> Split:
    return Split(
        np.concatenate([test.row for test, _ in parts]),
        np.concatenate([test.label for test, _ in parts]),
        np.concatenate([test.count for test, _ in parts], dtype=float),
        np.concatenate([q for _, q in parts]),
        profiles=names,
    )
