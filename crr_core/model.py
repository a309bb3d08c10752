"""Fit once; after that, ε and δ are only arithmetic."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from crr_core.arrays import Progress
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import Profiles
from crr_core.estimation.benchmark import benchmark, track_record
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.calibration import Calibration, calibration
from crr_core.estimation.diagnostics import diagnose
from crr_core.estimation.estimate import Estimate
from crr_core.estimation.evidence import Evidence, Trials
from crr_core.estimation.grouping import Grouping, grouping
from crr_core.estimation.influence import Scores, score
from crr_core.estimation.noise import noise_bias
from crr_core.estimation.point import Point
from crr_core.estimation.pool import Pool
from crr_core.estimation.reach import kinds_of_people
from crr_core.estimation.second_opinion import second_opinion
from crr_core.estimation.separation import Separation, separations
from crr_core.estimation.settings import check_direction, check_floor, check_level, default_epsilon
from crr_core.estimation.strata import Strata
from crr_core.estimation.verdict import pooling_warnings, verdict, warnings_for
from crr_core.imputation.gaps import Gaps
from crr_core.learners.crossfit import CrossFit
from crr_core.learners.split import Split
from crr_core.notices import Notice

MOST_QUICK_CELLS = 5000
UNRECORDED = ("covariate_not_recorded", "covariate_one_list")
"""The reader's warnings that the imputation's own, on the same column, takes the place of."""


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Out-of-fold profile probabilities for one subset of the lists. Made by :func:`fit`.

    Attributes:
        profiles: Those of the subset; with strata, of the one that most of them use.
        splits: One for each round of the cross-fitting, in every version and stratum.
        learner, folds: As really used: without covariates, "empirical" and 1.
        yardstick: The same fit by ``auto``, against which another learner's estimate is checked.
        parts: Where there are imputations, replicates or strata: the fits of each replicate.
        strata: The strata and their subsets, if the fit has any.
        gaps: The unknown values that were imputed.
        unknown: How unknown values were to be treated.
        default_subset: Whether CRR chose the subset, because none was given.
        checker: Runs the checks on the assumption, by refitting as this model was fitted.
    """

    data: CaptureData
    profiles: Profiles
    splits: tuple[Split, ...]
    learner: str
    folds: int
    seed: int
    yardstick: "Model | None" = None
    parts: tuple[tuple[CrossFit, ...], ...] = ()
    strata: Strata | None = None
    gaps: Gaps = field(default_factory=Gaps)
    unknown: str = "impute"
    default_subset: bool = False
    checker: Callable[["Model", Progress | None], Trials] | None = None

    def __repr__(self) -> str:
        return f"Model(subset={self.subset}, learner={self.learner!r}, repeats={self.repeats})"

    @property
    def subset(self) -> tuple[str, ...]:
        """The lists that the assumption is about."""
        return self.profiles.subset

    @property
    def subsets(self) -> Sequence[tuple[str, ...]]:
        """The subset, or the different ones that the strata have."""
        return self.strata.subsets if self.strata else [self.subset]

    @cached_property
    def fits(self) -> tuple[tuple[CrossFit, ...], ...]:
        """The cross-fits, by replicate and then by stratum."""
        own = (replace(s, rows=self.data.rows, profiles=self.profiles.names) for s in self.splits)
        return self.parts or ((CrossFit((tuple(own),), self.learner, self.folds),),)

    @property
    def repeats(self) -> int:
        """How many times the cross-fitting was repeated in each version of the data."""
        return max(len(each.copies[0]) for each in self.fits[0])

    @property
    def imputations(self) -> int | None:
        """How many completed copies of the data were fitted; None if nothing was imputed."""
        return len(self.fits) * len(self.fits[0][0].copies) if self.gaps.counts else None

    @cached_property
    def default_epsilon(self) -> float:
        """The ε used when none is given. With strata, the least that any would have."""
        return self.strata.epsilon if self.strata else default_epsilon(self.profiles)

    @property
    def first_splits(self) -> list[Split]:
        """The first round of the first version, in each stratum that is identified."""
        return [each.copies[0][0] for each in self.fits[0] if each.copies[0][0].profiles]

    @cached_property
    def calibration(self) -> Calibration:
        """How well the first round's probabilities match the data."""
        return calibration(self.first_splits)

    def grouping(self, by: str, min_size: int = 0) -> Grouping:
        """The groups of the covariate ``by``, with those under ``min_size`` pooled."""
        return grouping(self.data, by, min_size, imputed=self.unknown == "impute")

    @cached_property
    def _kinds(self) -> Mapping[str, Grouping]:
        return kinds_of_people(self.data, self.unknown == "impute")

    @cached_property
    def _separations(self) -> list[Separation]:
        """Not for the strata's own column, nor for values that the reader has warned of."""
        told = {dict(n.values).get("column") for n in self.data.notices if n.severity == "serious"}
        told |= {self.strata.column} if self.strata else set()
        kinds = (groups for name, groups in self._kinds.items() if name not in told)
        return list(separations(kinds, self.first_splits))

    def floors(
        self, epsilon: float | None = None, gamma_floor: float | None = None
    ) -> tuple[float, float]:
        """The checked floors on q and on γ. The second follows the first unless it is given."""
        epsilon = self.default_epsilon if epsilon is None else check_floor(epsilon)
        return epsilon, epsilon if gamma_floor is None else check_floor(gamma_floor, "gamma_floor")

    def scores(self, epsilon: float) -> tuple[Scores, ...]:
        """The influence function's values at the floor ``epsilon``, for each of the splits."""
        return tuple(self.pool(epsilon).sets)

    def pool(
        self,
        epsilon: float | None = None,
        gamma_floor: float | None = None,
        direction: str = "both",
    ) -> Pool:
        """The scores at these floors, ready for any inference. None means the default."""
        floors = self.floors(epsilon, gamma_floor)

        def repeats(fitted: CrossFit) -> list[Pool | None]:
            splits = [split for copy in fitted.copies for split in copy]
            signs, noise = splits[0].signs, None
            if len(fitted.copies[0]) > 1 or (fitted.folds > 1 and len(splits) > 1):
                noise = noise_bias(splits, signs, floors[0], fitted.folds)
            sets = ([score(s, signs, floors[0], noise) for s in copy] for copy in fitted.copies)
            return [Pool("repeats", tuple(s), *floors) if len(s[0].unseen) else None for s in sets]

        versions: list[Pool] = []
        for replicate in self.fits:
            for copy in zip(*map(repeats, replicate), strict=True):
                strata = tuple(filter(None, copy))
                versions.append(Pool("strata", strata, *floors) if self.strata else strata[0])
        kind = self.data.versions_are if len(self.fits) > 1 else "imputations"
        whole = Pool(kind, tuple(versions), *floors) if len(versions) > 1 else versions[0]
        imputed = sum(self.gaps.counts.values())
        return replace(whole, imputed=imputed, direction=check_direction(direction))

    @property
    def quick(self) -> bool:
        """Whether the checks on the assumption are no more than arithmetic."""
        counted = self.folds == 1 and not self.gaps.counts and len(self.data.row) < MOST_QUICK_CELLS
        return counted or len(self.data.lists) < 3

    @cached_property
    def _trials(self) -> list[Trials]:
        return []

    @property
    def pending(self) -> bool:
        """Whether the checks on the assumption need fits that :meth:`evidence` has yet to make."""
        return not (self._trials or self.quick)

    def evidence(self, level: float = 0.95, progress: Progress | None = None) -> Evidence:
        """Check the assumption against held-out lists and against other subsets.

        With covariates this costs a fit for each list and for up to five other subsets. It runs
        once, and from then on every estimate of this model carries it in its verdict.

        Args:
            level: The confidence level of the intervals.
            progress: Called with (steps done, steps in all).

        Example:
            >>> from crr_core import example, fit, load
            >>> fit(load(example("kosovo").source).data).evidence()
            <Evidence: contradicted; 1 of 4 held-out lists inside their interval>
        """
        level = check_level(level)
        if not self._trials:
            unable = Trials(self.data.observed)
            self._trials.append(self.checker(self, progress) if self.checker else unable)
        return self._trials[0].at(level)

    def _data_warnings(self, pool: Pool) -> Iterator[Notice]:
        """Those of the reading, the imputation and the strata."""
        borrowed = list(self.gaps.warnings(self.subsets))
        named = {dict(each.values).get("column") for each in borrowed}
        for each in self.data.notices:
            if each.code not in UNRECORDED or dict(each.values)["column"] not in named:
                yield each
        yield from borrowed
        yield from self.strata.warnings(pool) if self.strata else ()
        yield from (each.warning(list(pool.typical(1).sets)) for each in self._separations)

    def point(self, epsilon: float, level: float) -> Point:
        """The numbers of :meth:`estimate` alone, without its diagnostics."""
        return self.pool(epsilon).point(level)

    def estimate(
        self,
        epsilon: float | None = None,
        level: float = 0.95,
        *,
        gamma_floor: float | None = None,
    ) -> Estimate:
        """The total, assuming no highest-order interaction (Dulce Rubio and Kennedy, Section 4).

        With covariates, its verdict calls the assumption "pending" until :meth:`evidence` has run.

        Args:
            epsilon: The floor on the learnt probabilities; by default 0.005 or less.
            level: The confidence level of the intervals.
            gamma_floor: Never moves the estimate; it only sets the diagnostics' capped shares.

        Example:
            >>> from crr_core import example, fit, load
            >>> fit(load(example("peru").source).data, ["CVR", "DP"]).estimate(level=0.9)
            <Estimate: 68,000 (90%: 65,000–72,000), 24,692 documented, caution>
        """
        pool = self.pool(epsilon, gamma_floor)
        result = pool.point(level)
        auto = self.yardstick.point(pool.epsilon, level) if self.yardstick else None
        opinion = second_opinion(result, auto) if auto else None
        found = diagnose(pool, result, self.calibration, self._kinds, self.default_epsilon, opinion)
        own = warnings_for(result, found, bool(self.data.covariates))
        evidence = None if self.pending else self.evidence(level)
        warnings = (
            *self._data_warnings(pool),
            *pooling_warnings(result.pooling, self.gaps.counts),
            # A thin stratum counts by its share of the total, which its own warning weighs.
            *(each for each in own if not (self.strata and each.code == "thin_profile")),
        )
        return Estimate(
            **vars(result),
            efficiency_bound=float(pool.mean(Scores.efficiency_bound, True)) / result.observed,
            diagnostics=found,
            warnings=(*warnings, *(evidence.warnings if evidence else ())),
            verdict=verdict(warnings, result.failed, evidence),
            evidence=evidence,
            benchmark=benchmark(result, track_record(len(self.subset))),
        )

    def bounds(
        self,
        delta: float,
        epsilon: float | None = None,
        level: float = 0.95,
        *,
        gamma_floor: float | None = None,
        direction: str = "both",
    ) -> Bounds:
        """The range of totals if the assumption is off (Dulce Rubio and Kennedy, Proposition 2).

        Args:
            delta: The largest size of the highest-order interaction. For two lists, e^δ is the
                largest odds ratio between them.
            epsilon, level: As in :meth:`estimate`.
            gamma_floor: The floor on the chance of being on any list; by default ``epsilon``.
            direction: "higher" or "lower" if the true total can only be on that side of the
                estimate. Lists that share sources, or find the same people easily, make it higher.

        Example:
            >>> from crr_core import example, fit, load
            >>> fit(load(example("peru").source).data, ["CVR", "DP"]).bounds(0.2)
            <Bounds: 60,500–78,000 (95%: 57,300–83,300) at δ = 0.2>
        """
        return self.pool(epsilon, gamma_floor, direction).bounds(delta, level)
