"""Cross-fitting every version and stratum of the data, as one batch."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from crr_core.arrays import Ints, Progress
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import default_subset, profiles_of, require_identified
from crr_core.errors import NotIdentifiedError
from crr_core.estimation.grouping import Grouping
from crr_core.estimation.strata import Strata, Subset, strata_of
from crr_core.imputation.copies import completed
from crr_core.imputation.gaps import Gaps, gaps_in
from crr_core.learners.crossfit import CrossFit, cross_fit
from crr_core.learners.settings import Settings
from crr_core.learners.split import Split
from crr_core.learners.threads import serial_blas
from crr_core.messages import phrase
from crr_core.model import Model
from crr_core.parallel import stream


@dataclass(frozen=True, eq=False, repr=False)
class _Job:
    """One stratum of one replicate, in each of its completed copies and as it was recorded."""

    copies: Sequence[CaptureData]
    recorded: CaptureData | None
    subset: Subset | None
    settings: Settings

    def run(self, progress: Progress | None = None) -> CrossFit:
        if self.subset is None:
            blank = ((c.row, np.zeros_like(c.row), c.count.astype(float)) for c in self.copies)
            splits = tuple((Split(*each, np.zeros((len(each[0]), 0))),) for each in blank)
            return CrossFit(splits, "empirical", 1)
        profiles = [profiles_of(each, self.subset) for each in self.copies]
        recorded = profiles_of(self.recorded, self.subset) if self.recorded else None
        return cross_fit(self.copies[0].rows, profiles, recorded, self.settings, progress)

    def within(self, rows: Ints, subset: Subset | None) -> "_Job":
        """Only the people with these covariate rows."""
        place = np.full(len(self.copies[0].rows), -1)
        place[rows] = np.arange(len(rows))
        table = self.copies[0].rows.iloc[rows].reset_index(drop=True)

        def part(data: CaptureData) -> CaptureData:
            own = place[data.row] >= 0
            row, pattern, count = place[data.row[own]], data.pattern[own], data.count[own]
            return replace(data, rows=table, row=row, pattern=pattern, count=count)

        copies = list(map(part, self.copies))
        return _Job(copies, self.recorded and part(self.recorded), subset, self.settings)


@dataclass(frozen=True, eq=False, repr=False)
class _Work:
    """Data whose subsets and gaps are settled."""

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
            copies, recorded = [version], None
            if self.gaps.counts:
                with serial_blas():
                    seed = (settings.seed, number)
                    check = partial(progress, 0, 1)
                    copies, recorded = completed(version, settings.copies, seed, check)
                copies *= settings.copies // len(copies)
            rows, job = copies[0].rows, _Job(copies, recorded, self.subset, settings)
            if self.strata is None:
                homes.append((number, rows, None))
                yield job
                continue
            stratum = self.strata.grouping.codes(rows)
            for code, each in enumerate(self.strata.each):
                homes.append((number, rows, own := np.flatnonzero(stratum == code)))
                yield job.within(own, each.subset)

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
            if not data.replicates:
                raise
            said = phrase("In replicate {number}: {error}", number=number, error=error.args[0])
            if data.versions_are == "matchings":
                said = phrase("In matching {number}: {error}", number=number, error=error.args[0])
            raise NotIdentifiedError(said) from None
    return tuple(subset)


@dataclass(frozen=True, eq=False, repr=False)
class Fitter:
    """A way of fitting that can be applied to any data and subset.

    Attributes:
        groups: The strata, if any.
        own: The subsets that were chosen for single strata.
        strict: Whether one of those that is not identified is an error.
    """

    settings: Settings = field(default_factory=lambda: Settings("auto", 5, None, 0))
    unknown: str = "impute"
    groups: Grouping | None = None
    own: Mapping[str, Sequence[str]] = field(default_factory=dict)
    strict: bool = True

    def without(self, name: str) -> "Fitter":
        """For some of the same people, without one of the lists."""
        own = {stratum: subset for stratum, subset in self.own.items() if name not in subset}
        return replace(self, own=own, strict=False)

    def model(
        self, data: CaptureData, subset: Sequence[str] | None, progress: Progress | None = None
    ) -> Model:
        """Without a ``subset``, the data's or each stratum's default is taken."""
        groups = self.groups
        strata = strata_of(data, groups, subset, self.own, self.strict) if groups else None
        chosen = strata.subsets[0] if strata else _identified(data, subset)
        work = _Work(data, chosen, strata, gaps_in(data, self.unknown == "impute"), self.unknown)
        model = work.model(self.settings, progress or (lambda done, steps: None))
        return replace(model, default_subset=subset is None)
