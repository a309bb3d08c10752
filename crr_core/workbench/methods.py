"""The other methods under a session's settings, each computed once."""

import shlex
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from typing import Any

from crr_core.arrays import Progress
from crr_core.comparators import METHODS, MethodResult
from crr_core.comparators.comparison import comparison_for
from crr_core.comparators.two_list import default_first, sides_of, two_list
from crr_core.data.capture import CaptureData
from crr_core.errors import NotIdentifiedError
from crr_core.model import Model
from crr_core.report import recipes
from crr_core.report.notation import join_names
from crr_core.workbench.session import Session

Sides = tuple[str, ...]


def _computed(session: Session, method: str, sides: Sides, progress: Progress) -> MethodResult:
    """Fits are kept, so that moving ε never repeats one."""
    data, spec = session.dataset.data, session.spec

    def fitter(merged: CaptureData, subset: Sequence[str], learner: Any) -> Model:
        held: Model | None = session.peek("two-list fit", sides)
        own = replace(spec, subset=tuple(subset), learner=learner, stratum_subsets=())
        return session.keep("two-list fit", sides, held or own.fit(merged, progress))

    if method == "two-list":
        return two_list(data, sides_of(data, sides), fitter, spec.learner, spec.epsilon, spec.level)
    model = None
    if method in ("one-step", "tmle"):
        with suppress(NotIdentifiedError):
            model = session.model(progress=progress)
    return comparison_for(data, spec, [method], model=model, progress=progress).methods[method]


def method_result(
    session: Session,
    method: str,
    sides: Sides,
    working: Callable[[], AbstractContextManager[Progress]],
) -> MethodResult:
    """One result. It is computed, inside ``working``, only when a setting that it uses is new."""
    spec = session.spec

    def compute() -> MethodResult:
        with working() as progress:
            return _computed(session, method, sides, progress)

    if method == "two-list":
        return session.cached(method, (spec.epsilon, spec.level, sides), compute)
    if method in ("one-step", "tmle"):
        # Their warnings change once the checks on the assumption have run.
        checked = (model := session.recall()) is not None and not model.pending
        return session.cached(method, (spec.epsilon, spec.level, checked), compute)
    subset = spec.subset if method in ("petersen", "chapman") else None
    counts_only = replace(spec, subset=subset, learner="auto", folds=5, repeats=None)
    # With strata, the learner sets how many times a person's unknown stratum is drawn.
    return session.cached(method, spec.level, compute, spec if spec.strata else counts_only)


def compare_line(session: Session, methods: Sequence[str], sides: Sides) -> str:
    """The ``crr compare`` line that gives these results."""
    data, spec = session.dataset.data, session.spec
    unused: dict[str, Any] = dict.fromkeys(("delta", "gamma_floor", "by", "contrast", "threshold"))
    spec = replace(spec, direction="both", **unused)
    more = [] if len(methods) == len(METHODS) else ["--methods", ",".join(methods)]
    if "two-list" in methods and sides != (default_first(data, spec.subset),):
        more.append(f"--two-lists={join_names(sides)}")
    return f"{recipes.command(session.dataset.sources, spec, 'compare')} {shlex.join(more)}".strip()
