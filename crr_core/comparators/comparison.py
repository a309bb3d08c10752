"""Several methods on the same data."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from statistics import fmean
from typing import Any

import numpy as np

from crr_core.arrays import Progress
from crr_core.comparators.counts import from_counts
from crr_core.comparators.one_step import one_step
from crr_core.comparators.parts import Parts, parts_of
from crr_core.comparators.result import MethodResult, no_estimate
from crr_core.comparators.tmle import tmle
from crr_core.comparators.two_list import default_first, sides_of, two_list
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import profiles_of
from crr_core.errors import InputError, NotIdentifiedError
from crr_core.estimation.settings import check_floor, check_level
from crr_core.estimation.strata import strata_of
from crr_core.fitting import fit
from crr_core.learners.settings import Settings
from crr_core.messages import phrase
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
        observed: N, the people on any list; with replicates, their average.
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
            row = row_of(each, "method estimate se", each.leading_interval)
            yield row | {"grade": each.verdict.grade}

    def _line(self) -> str:
        found = sum(each.estimate is not None for each in self.methods.values())
        return f"{found} estimates from {len(self.methods)} methods, {self.observed:,} documented"


def slow_methods(data: CaptureData, spec: Specification) -> tuple[str, ...]:
    """Those that take too long to run unasked, once there are many strata or replicates."""
    many = spec.strata or data.replicates
    return tuple(name for name in WAITS if name != "one-step") if many else ()


def quick_first(names: Iterable[str]) -> list[str]:
    """The order to run them in: our own, which the rest are set beside, and then by their wait."""
    return sorted(names, key=lambda name: 0 if name == "one-step" else WAITS.get(name, 10))


def check_methods(methods: Sequence[str] | None) -> tuple[str, ...]:
    """The named methods without repeats; all of them for None."""
    if methods is None:
        return METHODS
    names = (methods,) if isinstance(methods, str) else tuple(methods)
    unknown = [name for name in names if name not in METHODS]
    if unknown or not names:
        known = ", ".join(METHODS)
        raise InputError(
            phrase(
                "There is no method {name}. Choose from {known}.",
                name=repr(unknown[0]),
                known=known,
            )
            if unknown
            else phrase("No method was named. Choose from {known}.", known=known)
        )
    return tuple(dict.fromkeys(names))


def _doubts(data: CaptureData) -> list[Notice]:
    """The warnings from reading the data that also bear on a method that ignores covariates."""
    return [each for each in data.select(()).notices if each.severity != "note"]


@dataclass
class _Run:
    """The settings of one comparison, and what its methods share.

    Attributes:
        spec: The subsets, the strata, the treatment of unknown values, ε and the level.
    """

    data: CaptureData
    model: Model | None
    spec: Specification
    settings: Settings
    sides: tuple[str, ...]
    parts: Parts | None = None

    def result(self, method: str, progress: Progress) -> MethodResult:
        spec, settings = self.spec, self.settings

        def fitter(data: CaptureData, subset: Sequence[str] | None, learner: Any) -> Model:
            return fit(
                data,
                subset,
                learner,
                settings.folds,
                settings.seed,
                repeats=settings.repeats,
                progress=progress,
                unknown=spec.unknown,
                imputations=settings.imputations,
                strata=spec.strata,
                stratum_subsets=None if method == "two-list" else dict(spec.stratum_subsets),
            )

        if method in ("one-step", "tmle"):
            self.model = self.model or fitter(self.data, spec.subset, settings.learner)
            return (tmle if method == "tmle" else one_step)(self.model, spec.epsilon, spec.level)
        if method == "two-list":
            arguments = settings.learner, spec.epsilon, spec.level
            return two_list(self.data, self.sides, fitter, *arguments)
        self.parts = self.parts or parts_of(self.data, spec, settings, lambda: progress(0, 1))
        result = from_counts(method, self.parts, spec.level, settings.seed, progress)
        return replace(result, warnings=(*_doubts(self.data), *result.warnings))

    def attempt(self, method: str, progress: Progress) -> MethodResult:
        """The method's result, or its reason for having none."""
        lists = self.spec.subset or self.data.lists
        try:
            return self.result(method, progress)
        except NotIdentifiedError as error:
            reason, cause = notice("subset_not_identified", "serious", lists=lists), str(error)
        except (ArithmeticError, np.linalg.LinAlgError) as error:
            reason, cause = notice("method_failed", "serious"), str(error)
        return no_estimate(method, lists, _documented(self.data), reason, error=cause)


def _documented(data: CaptureData) -> int:
    """N, averaged over any replicates."""
    return round(fmean(each.observed for each in data.versions))


def _check_data(data: CaptureData, subset: Sequence[str] | None) -> None:
    if not isinstance(data, CaptureData):
        raise InputError(
            phrase(
                "compare needs CaptureData, not {kind}. "
                "Build it with CaptureData.from_frame(df, lists=[...]).",
                kind=type(data).__name__,
            )
        )
    if sum(size > 0 for size in data.list_sizes.values()) < 2:
        raise InputError(
            phrase("Fewer than two lists hold anyone. Every method needs two or more.")
        )
    if subset is not None:
        profiles_of(data, subset)


def _other_model(differs: str) -> InputError:
    return InputError(
        phrase("The model was fitted to {differs}. Leave model out.", differs=differs)
    )


def _as_fitted(model: Model, data: CaptureData, spec: Specification) -> Specification:
    """The model supplies the choices that were left open, and must agree with the others."""
    theirs, ours = (
        [(d.lists, d.covariates, d.pattern_counts) for d in each.versions]
        for each in (model.data, data)
    )
    if theirs != ours or not (model.strata or {*(spec.subset or model.subset)} == {*model.subset}):
        raise _other_model(phrase("other data or another subset"))
    gaps = any(each.rows.isna().any(axis=None) for each in data.versions)
    if gaps and spec.unknown != model.unknown:
        raise _other_model(phrase("data with unknown={value}", value=repr(model.unknown)))
    asked = spec.imputations or model.imputations
    if asked and not 0 <= (model.imputations or asked) - asked < len(data.versions):
        raise _other_model(phrase("{count:n} imputations", count=model.imputations))
    if spec.strata != (model.strata.column if model.strata else None):
        raise _other_model(phrase("other strata"))
    if model.strata is None:
        return replace(spec, subset=model.subset)
    own = {each.name: each.subset for each in model.strata.each if each.subset}
    if spec.subset or spec.stratum_subsets:
        wanted = strata_of(data, model.strata.grouping, spec.subset, dict(spec.stratum_subsets))
        if any({*(s.subset or ())} != {*own.get(s.name, ())} for s in wanted.each):
            raise _other_model(phrase("strata with other subsets"))
    return replace(spec, stratum_subsets=tuple(own.items()))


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
    unknown: str | None = None,
    imputations: int | None = None,
    strata: str | None = None,
    stratum_subsets: Mapping[str, Sequence[str]] | None = None,
    finished: Callable[[MethodResult], None] | None = None,
) -> Comparison:
    """Estimate the total by several methods. One that has no estimate says why; the rest go on.

    Every method is run in each replicate and each stratum, and its results are combined.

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
        unknown, imputations, strata, stratum_subsets: As in :func:`crr_core.fit`. Left out, the
            treatment of unknown values and the strata are those of ``model``.
        finished: Called with each method's result as soon as it is ready. The quick ones run first.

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
    _check_data(data, subset)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(
            phrase("seed is {seed}. Give a whole number from 0, such as 0.", seed=repr(seed))
        )
    epsilon = None if epsilon is None else check_floor(epsilon)
    sides = sides_of(data, [default_first(data, subset)] if two_lists is None else two_lists)
    if model:
        unknown = unknown or model.unknown
        strata = strata or (model.strata.column if model.strata else None)
    settings = Settings(learner, folds, repeats, seed, imputations)
    choices: dict[str, Any] = {
        "subset": None if subset is None else tuple(subset),
        "unknown": "impute" if unknown is None else unknown,
        "stratum_subsets": stratum_subsets or (),
    }
    spec = Specification(
        epsilon=epsilon, level=level, imputations=imputations, strata=strata, **choices
    )
    run = _Run(data, model, _as_fitted(model, data, spec) if model else spec, settings, sides)

    order = quick_first(names)
    ends = np.cumsum([0, *(WAITS.get(name, 10) for name in order)]).tolist()
    results = {}
    for name, start, end in zip(order, ends, ends[1:], strict=False):

        def report(done: int, steps: int, start: int = start, end: int = end) -> None:
            if progress:
                progress(start + (end - start) * done // steps, ends[-1])

        results[name] = run.attempt(name, report)
        report(1, 1)
        if finished:
            finished(results[name])
    return Comparison(_documented(data), level, {name: results[name] for name in names})


def comparison_for(
    data: CaptureData,
    spec: Specification,
    methods: Sequence[str] | None = None,
    two_lists: Sequence[str] | None = None,
    model: Model | None = None,
    progress: Progress | None = None,
    finished: Callable[[MethodResult], None] | None = None,
) -> Comparison:
    """Compare the methods under a specification's settings."""
    if model and model.strata and not spec.strata:
        raise _other_model(phrase("other strata"))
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
        unknown=spec.unknown,
        imputations=spec.imputations,
        strata=spec.strata,
        stratum_subsets=dict(spec.stratum_subsets),
        finished=finished,
    )
