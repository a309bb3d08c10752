"""Fit once; after that, ε and δ are only arithmetic."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from crr_core.arrays import Progress
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import Profiles, default_subset, profiles_of, require_identified
from crr_core.errors import InputError
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.calibration import Calibration, calibration
from crr_core.estimation.diagnostics import diagnose
from crr_core.estimation.estimate import Estimate
from crr_core.estimation.grouping import Grouping
from crr_core.estimation.influence import Scores, score
from crr_core.estimation.noise import noise_bias
from crr_core.estimation.point import Point
from crr_core.estimation.pool import Pool
from crr_core.estimation.reach import kinds_of_people
from crr_core.estimation.second_opinion import second_opinion
from crr_core.estimation.settings import check_floor, default_epsilon
from crr_core.estimation.verdict import verdict, warnings_for
from crr_core.learners.crossfit import cross_fit
from crr_core.learners.split import Split


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Out-of-fold profile probabilities for one subset of the lists. Made by :func:`fit`.

    Attributes:
        splits: One for each repeat of the cross-fitting.
        learner, folds: As really used: without covariates, "empirical" and 1.
        yardstick: The same fit by ``auto``, against which another learner's estimate is checked.
    """

    data: CaptureData
    profiles: Profiles
    splits: tuple[Split, ...]
    learner: str
    folds: int
    seed: int
    yardstick: "Model | None" = None

    def __repr__(self) -> str:
        return f"Model(subset={self.subset}, learner={self.learner!r}, repeats={self.repeats})"

    @property
    def subset(self) -> tuple[str, ...]:
        """The lists that the assumption is about."""
        return self.profiles.subset

    @property
    def repeats(self) -> int:
        """How many times the cross-fitting was repeated."""
        return len(self.splits)

    @cached_property
    def default_epsilon(self) -> float:
        """The ε used when none is given."""
        return default_epsilon(self.profiles)

    @cached_property
    def calibration(self) -> Calibration:
        """How well the first repeat's probabilities match the data."""
        return calibration(self.splits[0], self.profiles)

    @cached_property
    def _kinds(self) -> Mapping[str, Grouping]:
        return kinds_of_people(self.data)

    def floors(
        self, epsilon: float | None = None, gamma_floor: float | None = None
    ) -> tuple[float, float]:
        """The checked floors on q and on γ. The second follows the first unless it is given."""
        epsilon = self.default_epsilon if epsilon is None else check_floor(epsilon)
        return epsilon, epsilon if gamma_floor is None else check_floor(gamma_floor, "gamma_floor")

    def scores(self, epsilon: float) -> tuple[Scores, ...]:
        """The influence function's values at the floor ``epsilon``, for each repeat."""
        signs = self.profiles.signs
        noise = noise_bias(self.splits, signs, epsilon, self.folds)
        return tuple(score(split, signs, epsilon, noise) for split in self.splits)

    def pool(self, epsilon: float | None = None, gamma_floor: float | None = None) -> Pool:
        """The scores at these floors, ready for any inference. None means the default."""
        floors = self.floors(epsilon, gamma_floor)
        return Pool(self.scores(floors[0]), *floors)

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

        Args:
            epsilon: The floor on the learnt probabilities; by default 0.005 or less.
            level: The confidence level of the intervals.
            gamma_floor: Never moves the estimate; it only sets the diagnostics' capped shares.

        Example:
            >>> from crr_core import example, fit, load
            >>> fit(load(example("peru").source).data, ["CVR", "DP"]).estimate(level=0.9)
            <Estimate: 68,000 (90%: 65,000–72,000), 24,692 documented, sound>
        """
        pool = self.pool(epsilon, gamma_floor)
        result = pool.point(level)
        auto = self.yardstick.point(pool.epsilon, level) if self.yardstick else None
        opinion = second_opinion(result, auto) if auto else None
        found = diagnose(pool, result, self.calibration, self._kinds, self.default_epsilon, opinion)
        warnings = (*self.data.notices, *warnings_for(result, found, bool(self.data.covariates)))
        return Estimate(
            **vars(result),
            efficiency_bound=pool.median(Scores.efficiency_bound),
            diagnostics=found,
            warnings=warnings,
            verdict=verdict(warnings, result.failed),
        )

    def bounds(
        self,
        delta: float,
        epsilon: float | None = None,
        level: float = 0.95,
        *,
        gamma_floor: float | None = None,
    ) -> Bounds:
        """The range of totals if the assumption is off (Dulce Rubio and Kennedy, Proposition 2).

        Args:
            delta: The largest size of the highest-order interaction. For two lists, e^δ is the
                largest odds ratio between them.
            epsilon, level: As in :meth:`estimate`.
            gamma_floor: The floor on the chance of being on any list; by default ``epsilon``.

        Example:
            >>> from crr_core import example, fit, load
            >>> fit(load(example("peru").source).data, ["CVR", "DP"]).bounds(0.2)
            <Bounds: 60,500–78,000 (95%: 57,300–83,300) at δ = 0.2>
        """
        return self.pool(epsilon, gamma_floor).bounds(delta, level)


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
) -> Model:
    """Learn the profile probabilities of ``subset`` from the covariates, by cross-fitting.

    Args:
        data: From :func:`load` or :meth:`CaptureData.from_frame`.
        subset: Two to eight lists; by default the two largest that overlap.
        learner: A name from ``crr_core.LEARNERS``, or a scikit-learn classifier.
        folds: Each person's probabilities are learnt from the other folds.
        seed: Fixes every random step.
        repeats: Rounds of cross-fitting; by default the learner's own number.
        progress: Called with (steps done, steps in all).
        check_learner: Fit ``auto`` beside any other cross-fitted learner, so that the verdict can
            warn when they disagree. It never changes the estimate.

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
    profiles = profiles_of(data, default_subset(data) if subset is None else subset)
    require_identified(data, profiles)

    def model(learner: Any, progress: Progress | None) -> Model:
        fitted = cross_fit(data, profiles, learner, folds, repeats, seed, progress)
        return Model(data, profiles, fitted.splits, fitted.learner, fitted.folds, seed)

    if not check_learner or (isinstance(learner, str) and learner == "auto"):
        return model(learner, progress)
    # The yardstick counts as one last step, during which the caller can still stop the fit.
    report = progress or (lambda done, steps: None)
    chosen = model(learner, lambda done, steps: report(done, steps + 1))
    steps = chosen.folds * chosen.repeats
    if chosen.folds > 1:
        chosen = replace(chosen, yardstick=model("auto", lambda *_: report(steps, steps + 1)))
    report(steps + 1, steps + 1)
    return chosen
