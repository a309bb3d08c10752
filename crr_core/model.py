"""Fit once; after that, ε and δ are only arithmetic."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from crr_core.arrays import Progress
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import Profiles, default_subset, profiles_of, require_identified
from crr_core.errors import InputError
from crr_core.estimation.bounds import Bounds, bounds
from crr_core.estimation.calibration import Calibration, calibration
from crr_core.estimation.diagnostics import diagnose
from crr_core.estimation.estimate import Estimate
from crr_core.estimation.grouping import Grouping
from crr_core.estimation.influence import Scores, efficiency_bound, score
from crr_core.estimation.noise import noise_bias
from crr_core.estimation.point import Point, point
from crr_core.estimation.reach import kinds_of_people
from crr_core.estimation.second_opinion import second_opinion
from crr_core.estimation.settings import check_delta, check_floor, check_level, default_epsilon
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
        """The influence function's values, for each repeat."""
        signs = self.profiles.signs
        noise = noise_bias(self.splits, signs, epsilon, self.folds)
        return tuple(score(split, signs, epsilon, noise) for split in self.splits)

    def point(self, epsilon: float, level: float) -> Point:
        """The estimate's numbers alone, without its diagnostics."""
        return point(self.scores(epsilon), self.data.observed, epsilon, level)

    def estimate(
        self,
        epsilon: float | None = None,
        level: float = 0.95,
        *,
        gamma_floor: float | None = None,
    ) -> Estimate:
        """The total, assuming no highest-order interaction, with probabilities floored at ε.

        ``gamma_floor`` never moves the estimate; it only sets the diagnostics' capped shares.
        """
        epsilon, gamma_floor = self.floors(epsilon, gamma_floor)
        scores = self.scores(epsilon)
        result = point(scores, self.data.observed, epsilon, check_level(level))
        found = diagnose(
            result,
            self.splits,
            self.profiles.signs,
            scores,
            self.calibration,
            self._kinds,
            gamma_floor,
            self.default_epsilon,
            second_opinion(result, self.yardstick.point(epsilon, level))
            if self.yardstick
            else None,
        )
        warnings = (*self.data.notices, *warnings_for(result, found, bool(self.data.covariates)))
        limits = [
            efficiency_bound(*pair, epsilon) for pair in zip(scores, self.splits, strict=True)
        ]
        return Estimate(
            **vars(result),
            efficiency_bound=float(np.median(limits)),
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
        """The range of totals when the highest-order interaction is at most ``delta`` in size."""
        epsilon, gamma_floor = self.floors(epsilon, gamma_floor)
        delta, level = check_delta(delta), check_level(level)
        return bounds(self.scores(epsilon), self.data.observed, delta, epsilon, gamma_floor, level)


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
        subset: Two to eight lists; by default the two largest that overlap.
        learner: A name from ``crr_core.LEARNERS``, or a scikit-learn classifier.
        repeats: Rounds of cross-fitting; by default the learner's own number.
        progress: Called with (steps done, steps in all).
        check_learner: Fit ``auto`` beside any other cross-fitted learner, so that the verdict can
            warn when they disagree. It never changes the estimate.

    Raises:
        NotIdentifiedError: A profile of the subset is empty.
        InputError: A setting cannot be used.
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
