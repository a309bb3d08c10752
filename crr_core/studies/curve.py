"""The specification curve: one estimate for every combination of an analyst's choices."""

import math
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import product
from statistics import median
from typing import Any, NamedTuple

from crr_core.arrays import Interval, Progress
from crr_core.data.capture import CaptureData
from crr_core.errors import InputError, NotIdentifiedError
from crr_core.estimation.intervals import NO_INTERVAL
from crr_core.estimation.rounding import about
from crr_core.estimation.settings import check_floor
from crr_core.estimation.verdict import Grade
from crr_core.messages import ENGLISH, Messages, phrase
from crr_core.model import Model
from crr_core.notebook import Row, Shown, row_of
from crr_core.parallel import stream
from crr_core.spec import Specification

Names = tuple[str, ...]

MOST_POINTS = 2000


class Choices(NamedTuple):
    """One combination. Without covariates the learner is always "empirical".

    In a plan, an ``epsilon`` of None stands for each estimate's own default. With strata, an
    empty ``subset`` stands for each stratum's.
    """

    subset: Names
    covariates: Names
    learner: str
    epsilon: float | None

    def with_(self, **changes: Any) -> "Choices":
        """The same choices but for these."""
        changed = self._replace(**changes)
        return changed if changed.covariates else changed._replace(learner="empirical")


@dataclass(frozen=True)
class Plan:
    """The options for each choice. The first of each make the baseline."""

    subsets: tuple[Names, ...]
    covariate_sets: tuple[Names, ...]
    learners: tuple[str, ...]
    epsilons: tuple[float | None, ...]

    def __post_init__(self) -> None:
        size = math.prod(map(len, self.options.values()))
        if not 0 < size <= MOST_POINTS:
            raise InputError(
                phrase(
                    "The curve would have {size:n} estimates. Give at least one subset, "
                    "covariate set, learner and ε, and no more than {most_points:n} "
                    "combinations.",
                    size=size,
                    most_points=MOST_POINTS,
                )
            )
        for epsilon in self.epsilons:
            check_floor(0 if epsilon is None else epsilon)

    @property
    def options(self) -> dict[str, tuple[Any, ...]]:
        """The distinct options, by field of :class:`Choices`."""
        given = (self.subsets, self.covariate_sets, self.learners, self.epsilons)
        return {f: tuple(dict.fromkeys(g)) for f, g in zip(Choices._fields, given, strict=True)}

    @property
    def grid(self) -> list[Choices]:
        """Every combination as given, the baseline first."""
        return [Choices(*each) for each in product(*self.options.values())]

    @property
    def combinations(self) -> list[Choices]:
        """Every combination that gives its own estimate."""
        return list(dict.fromkeys(each.with_() for each in self.grid))


@dataclass(frozen=True)
class CurvePoint:
    """One combination's result.

    Attributes:
        choices: With the ε that was used, which is the default if ``default_epsilon`` says so.
        reasons: Why it is doubtful or missing.
    """

    choices: Choices
    estimate: float
    se: float
    ci_log: Interval
    grade: Grade
    reasons: tuple[str, ...]
    default_epsilon: bool = False

    @property
    def planned(self) -> Choices:
        """The choices as the plan has them."""
        return self.choices._replace(epsilon=None) if self.default_epsilon else self.choices


@dataclass(frozen=True, repr=False)
class Curve(Shown):
    """The results so far, which are all of the plan's unless it was stopped."""

    plan: Plan
    observed: int
    points: tuple[CurvePoint, ...]

    @property
    def complete(self) -> bool:
        """Whether every combination has been tried."""
        return len(self.points) == len(self.plan.combinations)

    @property
    def ranked(self) -> list[CurvePoint]:
        """The points that have an estimate, smallest first."""
        found = (point for point in self.points if point.grade != "failed")
        return sorted(found, key=lambda point: point.estimate)

    @property
    def influence(self) -> dict[str, float]:
        """How far each choice moves the estimate, largest first.

        It is the range of the estimates when only that choice varies, as a median over all the
        settings of the other choices.
        """
        estimates = {point.planned: point.estimate for point in self.ranked}
        spreads = {}
        for field, options in self.plan.options.items():
            families = {
                frozenset(each.with_(**{field: option}) for option in options)
                for each in self.plan.grid
                if getattr(each, field) == options[0]
            }
            found = ([estimates[c] for c in family if c in estimates] for family in families)
            values = [each for each in found if len(each) > 1]
            if values:
                spreads[field] = median(max(each) - min(each) for each in values)
        return dict(sorted(spreads.items(), key=lambda item: -item[1]))

    @property
    def moves(self) -> list[tuple[str, CurvePoint, CurvePoint]]:
        """(choice, baseline, other) for each single change from the baseline, largest first."""
        points, start = {point.planned: point for point in self.ranked}, self.plan.grid[0]
        baseline = points.get(start.with_())
        found = [
            (field, baseline, other)
            for field, options in self.plan.options.items()
            for other in (points.get(start.with_(**{field: option})) for option in options[1:])
            if baseline and other and other is not baseline
        ]
        return sorted(found, key=lambda move: -abs(move[2].estimate - move[1].estimate))

    def _rows(self) -> Iterable[Row]:
        return (p.choices._asdict() | row_of(p, "grade estimate se", p.ci_log) for p in self.points)

    def _line(self) -> str:
        ends = [about(p.se, self.observed, p.estimate) for p in self.ranked[:1] + self.ranked[-1:]]
        reach = f", from {' to '.join(ends)}" if ends else ""
        return f"{len(self.ranked)} estimates of {len(self.plan.combinations)}{reach}"


def _fit(job: tuple[Specification, CaptureData]) -> Model | str:
    try:
        return job[0].fit(job[1])
    except NotIdentifiedError as error:
        said: str = error.args[0]
        return said


def _points(
    fitted: Model | str, wanted: Iterable[Choices], level: float
) -> Generator[CurvePoint, None, None]:
    for choices in wanted:
        default = choices.epsilon is None
        if isinstance(fitted, str):
            yield CurvePoint(choices, math.nan, math.nan, NO_INTERVAL, "failed", (fitted,), default)
        else:
            e = fitted.estimate(choices.epsilon, level)
            used, grade = choices._replace(epsilon=e.epsilon), e.verdict.grade
            reasons = tuple(reason.message for reason in e.verdict.reasons)
            yield CurvePoint(used, e.estimate, e.se, e.ci_log, grade, reasons, default)


def _with(covariates: Names, strata: str | None) -> Names:
    return covariates if strata is None or strata in covariates else (*covariates, strata)


def curve_points(
    plan: Plan,
    base: Specification,
    data_for: Callable[[Specification], CaptureData],
    recall: Callable[[Specification], Model | None] = lambda _: None,
    remember: Callable[[Specification, Model], object] = lambda *_: None,
) -> Generator[CurvePoint, None, None]:
    """Yield points as their fits finish; close the iterator to stop.

    One fit serves every ε. ``recall`` and ``remember`` let a caller's cache supply and keep fits.
    """
    wanted: dict[Specification, list[Choices]] = {}
    for each in plan.combinations:
        reading = replace(base.reading, covariates=_with(each.covariates, base.strata))
        spec = replace(base, reading=reading, subset=each.subset or None, learner=each.learner)
        if not each.covariates or each.learner != "empirical":
            spec = replace(spec, folds=base.folds if base.folds > 1 else Specification.folds)
        wanted.setdefault(spec, []).append(each)
    new = []
    for spec, choices in wanted.items():
        if model := recall(spec):
            yield from _points(model, choices, base.level)
        else:
            new.append(spec)
    with closing(stream(_fit, [(spec, data_for(spec)) for spec in new], threads=True)) as fits:
        for spec, fitted in zip(new, fits, strict=True):
            if isinstance(fitted, Model):
                remember(spec, fitted)
            yield from _points(fitted, wanted[spec], base.level)


def _listed(given: Any, name: str, example: str) -> tuple[Any, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(
            phrase(
                "{name} has {given} where a list is needed. Give, say, {example}.",
                name=name,
                given=repr(given),
                example=example,
            )
        )
    return tuple(given)


def _name_lists(given: Any, name: str, example: str) -> tuple[Names, ...]:
    return tuple(_listed(each, name, example) for each in _listed(given, name, example))


def specification_curve(
    data: CaptureData,
    subsets: Sequence[Sequence[str]],
    covariate_sets: Sequence[Sequence[str]],
    learners: Sequence[str] = ("auto",),
    epsilons: Sequence[float | None] = (None,),
    *,
    folds: int = 5,
    repeats: int | None = None,
    seed: int = 0,
    level: float = 0.95,
    progress: Progress | None = None,
    unknown: str = "impute",
    imputations: int | None = None,
    strata: str | None = None,
) -> Curve:
    """An estimate for every combination of choices. The first of each make the baseline.

    Args:
        data: Read with every covariate that a set names.
        subsets, covariate_sets, learners: The options for each of these choices.
        epsilons: The floors to try. None is the default of :meth:`Model.estimate`.
        folds, repeats, seed, progress, unknown, imputations, strata: As in :func:`crr_core.fit`.
        level: The confidence level of the intervals.

    Example:
        >>> from crr_core import example, load
        >>> data = load(example("kosovo").source).data
        >>> specification_curve(data, [["EXH", "ABA"], ["ABA", "HRW"]], [[]])
        <Curve: 2 estimates of 2, from 9,800 to 12,700>
    """
    plan = Plan(
        _name_lists(subsets, "subsets", '[["A", "B"], ["A", "C"]]'),
        _name_lists(covariate_sets, "covariate_sets", '[["sex", "age"], []]'),
        _listed(learners, "learners", '["auto", "forest"]'),
        _listed(epsilons, "epsilons", "[0.005, 0.01]"),
    )
    sets = [_with(names, strata) for names in plan.covariate_sets]
    missing = {name for names in sets for name in names} - set(data.covariates)
    if missing:
        raise InputError(
            phrase(
                "The data lack the covariates {missing}. Read them with every covariate that "
                "the curve uses.",
                missing=", ".join(sorted(missing)),
            )
        )
    selected = {names: data.select(names) for names in sets}
    base = Specification(folds=folds, repeats=repeats, seed=seed, level=level)
    base = replace(base, unknown=unknown, imputations=imputations, strata=strata)
    points: list[CurvePoint] = []
    steps = len(plan.combinations)
    with closing(curve_points(plan, base, lambda spec: selected[spec.reading.covariates])) as found:
        for point in found:
            points.append(point)
            if progress:
                progress(len(points), steps)
    return Curve(plan, data.observed, tuple(points))


def option_label(plan: Plan, field: str, option: Any, m: Messages = ENGLISH) -> str:
    """A short name for one option. A covariate set is named by what it adds to the baseline."""
    if field == "epsilon":
        return m.t("the default ε") if option is None else f"ε = {m.decimal(option)}"
    if field == "learner":
        return str(option)
    first = plan.covariate_sets[0]
    if field == "covariates" and first and set(option) > set(first):
        return "+ " + ", ".join(name for name in option if name not in first)
    return ", ".join(option) or (
        m.t("each stratum's own") if field == "subset" else m.t("no covariates")
    )
