"""Several methods on the same data."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from crr_core.arrays import Progress
from crr_core.comparators.independence import independence
from crr_core.comparators.latent_class import latent_class
from crr_core.comparators.loglinear import pairwise, saturated
from crr_core.comparators.one_step import one_step
from crr_core.comparators.pairs import every_pair
from crr_core.comparators.result import MethodResult, no_estimate
from crr_core.comparators.selection import best_model
from crr_core.comparators.table import PatternCounts, table_of
from crr_core.comparators.tmle import tmle
from crr_core.comparators.two_list import sides_of, two_list
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import profiles_of
from crr_core.errors import InputError, NotIdentifiedError
from crr_core.estimation.settings import check_floor, check_level
from crr_core.fitting import fit
from crr_core.learners.threads import serial_blas
from crr_core.model import Model
from crr_core.notebook import Row, Shown, row_of
from crr_core.notices import Notice, notice
from crr_core.options import METHODS
from crr_core.spec import Specification

# Rough shares of the waiting time, for the progress bar; every other method has 10.
WAITS = {
    "one-step": 100,
    "two-list": 400,
    "loglinear-bic": 50,
    "loglinear-aic": 50,
    "latent-class": 500,
}


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """Each method's result by name, in the order asked for, with intervals at ``level``.

    Attributes:
        observed: N, the people on any list.
        level: The intervals' confidence level.
        methods: Each method's ``MethodResult``.

    Example:
        >>> from crr_core import example, load
        >>> data = load(example("peru").source).data
        >>> list(compare(data, ["chapman", "independence"]).methods)
        ['chapman', 'independence']
    """

    observed: int
    level: float
    methods: Mapping[str, MethodResult]

    def _rows(self) -> Iterable[Row]:
        for each in self.methods.values():
            yield row_of(each, "method estimate se", each.interval) | {"grade": each.verdict.grade}

    def _line(self) -> str:
        found = sum(each.estimate is not None for each in self.methods.values())
        return f"{found} estimates from {len(self.methods)} methods, {self.observed:,} documented"


def check_methods(methods: Sequence[str] | None) -> tuple[str, ...]:
    """The named methods without repeats; all of them for None."""
    if methods is None:
        return METHODS
    names = (methods,) if isinstance(methods, str) else tuple(methods)
    unknown = [name for name in names if name not in METHODS]
    if unknown or not names:
        found = f"There is no method {unknown[0]!r}" if unknown else "No method was named"
        raise InputError(f"{found}. Choose from {', '.join(METHODS)}.")
    return tuple(dict.fromkeys(names))


def _doubts(data: CaptureData) -> list[Notice]:
    """The warnings from reading the data that also bear on a method that ignores covariates."""
    return [each for each in data.select(()).notices if each.severity != "note"]


@dataclass
class _Run:
    """The settings of one comparison, and what its methods share."""

    data: CaptureData
    model: Model | None
    subset: Sequence[str] | None
    sides: tuple[str, ...]
    learner: Any
    folds: int
    repeats: int | None
    seed: int
    epsilon: float | None
    level: float

    @cached_property
    def table(self) -> PatternCounts:
        return table_of(self.data)

    def result(self, method: str, progress: Progress) -> MethodResult:
        def fitter(data: CaptureData, subset: Sequence[str] | None, learner: Any) -> Model:
            return fit(
                data,
                subset,
                learner,
                self.folds,
                self.seed,
                repeats=self.repeats,
                progress=progress,
            )

        if method in ("one-step", "tmle"):
            self.model = self.model or fitter(self.data, self.subset, self.learner)
            return (tmle if method == "tmle" else one_step)(self.model, self.epsilon, self.level)
        if method == "two-list":
            return two_list(self.data, self.sides, fitter, self.learner, self.epsilon, self.level)
        with serial_blas():
            result = self._from_counts(method, progress)
        # The pairs and the saturated model each name their own thin overlap.
        judged = result.estimate is None or method in ("petersen", "chapman", "saturated")
        thin = () if judged else self.table.thin
        return replace(result, warnings=(*_doubts(self.data), *thin, *result.warnings))

    def _from_counts(self, method: str, progress: Progress) -> MethodResult:
        if method in ("petersen", "chapman"):
            return every_pair(method, self.table, self.subset or (), self.level)
        if method == "latent-class":
            return latent_class(self.table, self.level, self.seed, progress)
        if method in ("loglinear-bic", "loglinear-aic"):
            return best_model(method, self.table, self.level, progress)
        fixed = {"independence": independence, "pairwise": pairwise, "saturated": saturated}
        return fixed[method](self.table, self.level)

    def attempt(self, method: str, progress: Progress) -> MethodResult:
        """The method's result, or its reason for having none."""
        lists, observed = tuple(self.subset or self.data.lists), self.data.observed
        try:
            return self.result(method, progress)
        except NotIdentifiedError as error:
            reason = notice("subset_not_identified", "serious", lists=lists)
            return no_estimate(method, lists, observed, reason, error=str(error))
        except (ArithmeticError, np.linalg.LinAlgError) as error:
            reason = notice("method_failed", "serious")
            return no_estimate(method, lists, observed, reason, error=str(error))


def _check_data(data: CaptureData, model: Model | None, subset: Sequence[str] | None) -> None:
    if not isinstance(data, CaptureData):
        raise InputError(
            f"compare needs CaptureData, not {type(data).__name__}. "
            "Build it with CaptureData.from_frame(df, lists=[...])."
        )
    if sum(size > 0 for size in data.list_sizes.values()) < 2:
        raise InputError("Fewer than two lists hold anyone. Every method needs two or more.")
    if subset is not None:
        profiles_of(data, subset)
    if model is None:
        return
    theirs, ours = ((d.lists, d.covariates, d.pattern_counts) for d in (model.data, data))
    if theirs != ours or set(subset or model.subset) != set(model.subset):
        raise InputError("The model was fitted to other data or another subset. Leave model out.")


def compare(
    data: CaptureData,
    methods: Sequence[str] | None = None,
    *,
    model: Model | None = None,
    subset: Sequence[str] | None = None,
    two_lists: Sequence[str] | None = None,
    learner: Any = "auto",
    folds: int = 5,
    repeats: int | None = None,
    seed: int = 0,
    epsilon: float | None = None,
    level: float = 0.95,
    progress: Progress | None = None,
) -> Comparison:
    """Estimate the total by several methods. One that has no estimate says why; the rest go on.

    Args:
        data: The documented people.
        methods: Names from ``METHODS``; by default all.
        model: A fit of ``data`` to reuse for "one-step" and "tmle".
        subset, learner, folds, repeats, seed: As in :func:`crr_core.fit`. For the two-list method
            "auto" is the forest.
        two_lists: For the two-list method, the first list and then those merged into the second.
            By default the subset's first list, or else the largest, against all the others.
        epsilon: The floor on the profiles' probabilities. The two-list method's default is 0.01.
        level: The intervals' confidence level.
        progress: Called with (steps done, steps in all).

    Raises:
        InputError: A method is unknown, or a setting cannot be used.

    Example:
        >>> from crr_core import example, load
        >>> data = load(example("peru").source).data
        >>> found = compare(data, ["one-step"], subset=["CVR", "DP"])
        >>> round(found.methods["one-step"].estimate)
        68373
    """
    names, level = check_methods(methods), check_level(level)
    _check_data(data, model, subset)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {seed!r}. Give a whole number from 0, such as 0.")
    epsilon = None if epsilon is None else check_floor(epsilon)
    largest = min(data.lists, key=lambda name: (-data.list_sizes[name], name))
    sides = sides_of(data, (subset or [largest])[:1] if two_lists is None else two_lists)
    subset = model.subset if model else subset
    run = _Run(data, model, subset, sides, learner, folds, repeats, seed, epsilon, level)

    ends = np.cumsum([0, *(WAITS.get(name, 10) for name in names)]).tolist()
    results = {}
    for name, start, end in zip(names, ends, ends[1:], strict=False):

        def report(done: int, steps: int, start: int = start, end: int = end) -> None:
            if progress:
                progress(start + (end - start) * done // steps, ends[-1])

        results[name] = run.attempt(name, report)
        report(1, 1)
    return Comparison(data.observed, level, results)


def comparison_for(
    data: CaptureData,
    spec: Specification,
    methods: Sequence[str] | None = None,
    two_lists: Sequence[str] | None = None,
    model: Model | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Compare the methods under a specification's settings."""
    return compare(
        data,
        methods,
        model=model,
        subset=spec.subset,
        two_lists=two_lists,
        learner=spec.learner,
        folds=spec.folds,
        repeats=spec.repeats,
        seed=spec.seed,
        epsilon=spec.epsilon,
        level=spec.level,
        progress=progress,
    )
