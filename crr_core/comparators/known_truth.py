"""The other methods, put through the same held-out checks as our own estimate."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean

from crr_core.arrays import Progress
from crr_core.batch import Fitter
from crr_core.comparators.comparison import check_methods, compare
from crr_core.comparators.record import Attempt, Record
from crr_core.comparators.result import MethodResult
from crr_core.comparators.tmle import tmle
from crr_core.data.capture import CaptureData
from crr_core.errors import InputError
from crr_core.estimation.evidence import HeldOut, Unchecked
from crr_core.evidence.checker import Checker, checked_data
from crr_core.evidence.held_out import people_on
from crr_core.messages import phrase
from crr_core.model import Model
from crr_core.notebook import Row, Shown
from crr_core.notices import Notice

AS_GOOD = 1.05
"""Scores within this factor of the lowest are tied with it."""


@dataclass(frozen=True, repr=False)
class HeldOutComparison(Shown):
    """How each method did at estimating the user's own lists, each from the others.

    Attributes:
        attempts: By method, one for each list that could be held out.
        unchecked: The other lists, each with its reason.
        lists: How many lists the data have.
    """

    level: float
    attempts: Mapping[str, tuple[Attempt, ...]]
    unchecked: tuple[Unchecked, ...]
    lists: int

    @property
    def records(self) -> tuple[Record, ...]:
        """Each method's record, the best first. There is none if no list could be held out."""
        found = (Record.of(name, own, self.level) for name, own in self.attempts.items() if own)
        return tuple(sorted(found, key=lambda each: round(each.score, 6)))

    @property
    def best(self) -> tuple[str, ...]:
        """The method with the lowest interval score, and those that are tied with it."""
        records = [each for each in self.records if each.answered]
        return tuple(each.method for each in records if each.score <= AS_GOOD * records[0].score)

    def _rows(self) -> Iterable[Row]:
        return map(asdict, self.records)

    def _line(self) -> str:
        if not self.best:
            return "no list can be held out"
        first = next(each for each in self.records if each.method == self.best[0])
        tied = f", tied with {len(self.best) - 1} more" * (len(self.best) > 1)
        held = f"{first.held} of {first.checks} held-out lists inside its interval"
        return f"{first.method} did best of {len(self.attempts)}{tied}; {held}"

    def _notices(self) -> Iterable[Notice]:
        return (each.reason for each in self.unchecked)


def _results(
    model: Model, people: CaptureData, check: HeldOut, names: Sequence[str], level: float
) -> Iterator[MethodResult]:
    """The methods on one list's people, with the subset and the settings of our own check."""
    fitter = model.checker.fitter if isinstance(model.checker, Checker) else Fitter()
    fitter, settings = fitter.without(check.list), fitter.settings
    subset: Sequence[str] | None = check.subset
    if model.strata and (model.default_subset or check.list in model.subset):
        subset = None
    for name in names:
        if name == "one-step":
            yield MethodResult(name, check.subset, check.seen, check.estimate, check.ci_log)
        elif name == "tmle":
            yield tmle(fitter.model(people, subset), None, level)
        else:
            yield compare(
                people,
                [name],
                subset=subset,
                learner=settings.learner,
                folds=settings.folds,
                repeats=settings.repeats,
                seed=settings.seed,
                level=level,
                unknown=model.unknown,
                imputations=settings.imputations,
                strata=model.strata.column if model.strata else None,
            ).methods[name]


def compare_held_out(
    model: Model,
    methods: Sequence[str] | None = None,
    level: float = 0.95,
    progress: Progress | None = None,
) -> HeldOutComparison:
    """Estimate each list's known size from the other lists, by several methods, and rank them.

    The checks are those of :meth:`Model.evidence` (Binette and Steorts, 2022). Every method is set
    against the whole list, so one that leaves some strata out is too low by their unseen.

    Args:
        model: From :func:`crr_core.fit`. It supplies the data, the subset and the settings.
        methods: Names from ``METHODS``; by default all. Our own "one-step" is always among them.
        level: The confidence level of the intervals.
        progress: Called with (steps done, steps in all).

    Example:
        >>> from crr_core import example, fit, load
        >>> found = compare_held_out(fit(load(example("kosovo").source).data), ["pairwise"])
        >>> found.to_frame()[["method", "checks", "held"]]
             method  checks  held
        0  pairwise       4     3
        1  one-step       4     1
    """
    if not isinstance(model, Model):
        raise InputError(
            phrase(
                "compare_held_out needs a model, not {kind}. Make one with fit(data).",
                kind=type(model).__name__,
            )
        )
    names = tuple(dict.fromkeys(("one-step", *check_methods(methods))))
    report = progress or (lambda done, steps: None)
    data, done = checked_data(model.data), 0
    evidence = model.evidence(level, lambda *_: report(0, len(names) * len(data.lists)))
    attempts: dict[str, tuple[Attempt, ...]] = dict.fromkeys(names, ())
    for check in evidence.held_out:
        truth = round(fmean(each.list_sizes[check.list] for each in data.versions))
        for result in _results(model, people_on(data, check.list), check, names, evidence.level):
            found = Attempt(check.list, truth, check.seen, result.estimate, result.leading_interval)
            attempts[result.method] += (found,)
            report(done := done + 1, len(names) * len(evidence.held_out))
    return HeldOutComparison(evidence.level, attempts, evidence.unchecked, len(data.lists))
