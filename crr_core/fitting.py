"""The one slow step: from data, through its versions and strata, to a model."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crr_core.arrays import Ints, Progress
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import default_subset, profiles_of, require_identified
from crr_core.errors import InputError, NotIdentifiedError
from crr_core.estimation.strata import Strata, Subset, strata_of
from crr_core.imputation.copies import completed
from crr_core.imputation.gaps import Gaps, gaps_in
from crr_core.learners.crossfit import CrossFit, cross_fit
from crr_core.learners.settings import Settings
from crr_core.learners.split import Split
from crr_core.learners.threads import serial_blas
from crr_core.model import Model
from crr_core.options import TREATMENTS
from crr_core.parallel import stream


@dataclass(frozen=True, eq=False, repr=False)
class _Job:
    """One stratum of one replicate, in each of its completed copies."""

    copies: Sequence[CaptureData]
    subset: Subset | None
    settings: Settings

    def run(self, progress: Progress | None = None) -> CrossFit:
        if self.subset is None:
            blank = ((c.row, np.zeros_like(c.row), c.count.astype(float)) for c in self.copies)
            splits = tuple((Split(*each, np.zeros((len(each[0]), 0))),) for each in blank)
            return CrossFit(splits, "empirical", 1)
        profiles = [profiles_of(each, self.subset) for each in self.copies]
        return cross_fit(self.copies[0].rows, profiles, self.settings, progress)


def _within(copies: Sequence[CaptureData], rows: Ints) -> list[CaptureData]:
    """Only the people with these covariate rows."""
    place = np.full(len(copies[0].rows), -1)
    place[rows] = np.arange(len(rows))
    table = copies[0].rows.iloc[rows].reset_index(drop=True)
    return [
        replace(c, rows=table, row=place[c.row[own]], pattern=c.pattern[own], count=c.count[own])
        for c in copies
        for own in [place[c.row] >= 0]
    ]


@dataclass(frozen=True, eq=False, repr=False)
class _Work:
    """All that one call of :func:`fit` has settled before it chooses a learner's settings."""

    data: CaptureData
    subset: Subset
    strata: Strata | None
    gaps: Gaps
    unknown: str

    def _jobs(
        self, settings: Settings, homes: list[tuple[int, Any, Ints | None]], progress: Progress
    ) -> Iterator[_Job]:
        """Jobs are made only as they are needed. ``homes`` says where each one's people belong."""
        for number, version in enumerate(self.data.versions):
            copies = [version]
            if self.gaps.counts:
                with serial_blas():
                    seed = (settings.seed, number)
                    copies = completed(version, settings.copies, seed, lambda: progress(0, 1))
                copies *= settings.copies // len(copies)
            rows = copies[0].rows
            if self.strata is None:
                homes.append((number, rows, None))
                yield _Job(copies, self.subset, settings)
                continue
            stratum = self.strata.grouping.codes(rows)
            for code, each in enumerate(self.strata.each):
                homes.append((number, rows, own := np.flatnonzero(stratum == code)))
                yield _Job(_within(copies, own), each.subset, settings)

    def _fits(self, settings: Settings, progress: Progress) -> Iterator[tuple[int, CrossFit]]:
        """One job runs here, and reports each fold. Several go to the batch runner."""
        steps = len(self.data.versions) * (len(self.strata.each) if self.strata else 1)
        homes: list[tuple[int, Any, Ints | None]] = []
        if steps == 1:
            fits = (job.run(progress) for job in self._jobs(settings, homes, progress))
        else:
            progress(0, steps)
            fits = stream(_Job.run, self._jobs(settings, homes, lambda *_: None), threads=True)
        with closing(fits):
            for done, fitted in enumerate(fits):
                number, rows, own = homes[done]
                yield number, fitted.placed(rows, own, settings.narrow)
                if steps > 1:
                    progress(done + 1, steps)

    def model(self, settings: Settings, progress: Progress) -> Model:
        """Fit every stratum of every version."""
        versions = self.data.versions
        settings = settings.filled_in(bool(self.gaps.counts), len(versions), self.gaps.cells)
        parts: list[list[CrossFit]] = [[] for _ in range(len(versions))]
        for number, fitted in self._fits(settings, progress):
            parts[number].append(fitted)
        fullest = max((each for part in parts for each in part), key=lambda each: each.folds)
        splits = tuple(s for part in parts for each in part for copy in each.copies for s in copy)
        pooled = self.strata or self.gaps.counts or len(versions) > 1
        return Model(
            self.data,
            profiles_of(self.data, self.subset),
            splits,
            fullest.learner,
            fullest.folds,
            settings.seed,
            parts=tuple(map(tuple, parts)) if pooled else (),
            strata=self.strata,
            gaps=self.gaps,
            unknown=self.unknown,
        )


def _identified(data: CaptureData, subset: Sequence[str] | None) -> Subset:
    subset = default_subset(data) if subset is None else subset
    for number, each in enumerate(data.versions, 1):
        try:
            require_identified(each, profiles_of(each, subset))
        except NotIdentifiedError as error:
            where = f"In replicate {number}: " if data.replicates else ""
            raise NotIdentifiedError(f"{where}{error}") from None
    return tuple(subset)


def fit(
    data: CaptureData,
    subset: Sequence[str] | None = None,
    learner: Any = "auto",
    folds: int = 5,
    seed: int = 0,
    *,
    repeats: int | None = None,
    progress: Progress | None = None,
    check_learner: bool = True,
    unknown: str = "impute",
    imputations: int | None = None,
    strata: str | None = None,
    stratum_subsets: Mapping[str, Sequence[str]] | None = None,
) -> Model:
    """Learn the profile probabilities of ``subset`` from the covariates, by cross-fitting.

    Data that hold replicates are fitted in each, and the results are pooled.

    Args:
        data: From :func:`load` or :meth:`CaptureData.from_frame`.
        subset: Two to eight lists; by default the two largest that overlap.
        learner: A name from ``crr_core.LEARNERS``, or a scikit-learn classifier.
        folds: Each person's probabilities are learnt from the other folds.
        seed: Fixes every random step.
        repeats: Rounds of cross-fitting. By default the learner's own number, or one for each
            imputation.
        progress: Called with (steps done, steps in all).
        check_learner: Fit ``auto`` beside any other cross-fitted learner, so that the verdict can
            warn when they disagree. It never changes the estimate.
        unknown: "impute" draws unknown covariate values several times (Rubin, 1987). "category"
            treats people with no value as a kind of their own.
        imputations: How many times; by default twice the learner's own number of repeats.
        strata: A covariate whose groups are each estimated by themselves, and added up. Each takes
            ``subset`` where that is identified, and otherwise its own default.
        stratum_subsets: Subsets for single strata, by the stratum's name.

    Raises:
        NotIdentifiedError: A profile of the subset is empty.
        InputError: A setting cannot be used.

    Example:
        >>> from crr_core import example, load
        >>> fit(load(example("kosovo").source).data, subset=["ABA", "HRW"])
        Model(subset=('ABA', 'HRW'), learner='empirical', repeats=1)
    """
    if not isinstance(data, CaptureData):
        raise InputError(
            f"fit needs CaptureData, not {type(data).__name__}. "
            "Build it with CaptureData.from_frame(df, lists=[...])."
        )
    if unknown not in TREATMENTS:
        raise InputError(f"unknown is {unknown!r}. Choose {' or '.join(TREATMENTS)}.")
    if stratum_subsets is not None and not isinstance(stratum_subsets, Mapping):
        raise InputError('stratum_subsets must be a mapping, such as {"North": ["A", "B"]}.')
    if stratum_subsets and strata is None:
        raise InputError("A subset for one stratum needs the column of strata. Give strata.")
    layers = None
    if strata is not None:
        layers = strata_of(data, strata, subset, stratum_subsets or {}, unknown == "impute")
    chosen = layers.subsets[0] if layers else _identified(data, subset)
    settings = Settings(learner, folds, repeats, seed, imputations)
    work = _Work(data, chosen, layers, gaps_in(data, unknown == "impute"), unknown)
    report = progress or (lambda done, steps: None)
    if not check_learner or (isinstance(learner, str) and learner == "auto"):
        return work.model(settings, report)
    # The yardstick counts as one last step, during which the caller can still stop the fit.
    last = [1]

    def before_the_last(done: int, steps: int) -> None:
        last[0] = steps
        report(done, steps + 1)

    model = work.model(settings, before_the_last)
    if model.folds > 1:
        auto = work.model(
            replace(settings, learner="auto"), lambda *_: report(last[0], last[0] + 1)
        )
        model = replace(model, yardstick=auto)
    report(last[0] + 1, last[0] + 1)
    return model
