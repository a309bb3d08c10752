"""The one slow step: from data to a model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from crr_core.arrays import Progress
from crr_core.batch import Fitter
from crr_core.data.account import accounted
from crr_core.data.capture import CaptureData
from crr_core.errors import InputError
from crr_core.estimation.strata import stratum_grouping
from crr_core.evidence.checker import Checker
from crr_core.learners.settings import Settings
from crr_core.messages import phrase
from crr_core.model import Model
from crr_core.options import TREATMENTS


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
            phrase(
                "fit needs CaptureData, not {data}. Build it with CaptureData.from_frame(df, "
                "lists=[...]).",
                data=type(data).__name__,
            )
        )
    if unknown not in TREATMENTS:
        raise InputError(
            phrase(
                "unknown is {unknown}. Choose {treatments}.",
                unknown=repr(unknown),
                treatments=" or ".join(TREATMENTS),
            )
        )
    if stratum_subsets is not None and not isinstance(stratum_subsets, Mapping):
        raise InputError(
            phrase('stratum_subsets must be a mapping, such as {{"North": ["A", "B"]}}.')
        )
    if stratum_subsets and strata is None:
        raise InputError(
            phrase("A subset for one stratum needs the column of strata. Give strata.")
        )
    with accounted(data):
        groups = None if strata is None else stratum_grouping(data, strata, unknown == "impute")
    settings = Settings(learner, folds, repeats, seed, imputations)

    def fitted(learner: Any, progress: Progress) -> Model:
        fitter = Fitter(replace(settings, learner=learner), unknown, groups, stratum_subsets or {})
        with accounted(data):
            return Checker(fitter).model(data, subset, progress)

    report = progress or (lambda done, steps: None)
    if not check_learner or (isinstance(learner, str) and learner == "auto"):
        return fitted(learner, report)
    # The yardstick counts as one last step, during which the caller can still stop the fit.
    last = [1]

    def before_the_last(done: int, steps: int) -> None:
        last[0] = steps
        report(done, steps + 1)

    model = fitted(learner, before_the_last)
    if model.folds > 1:
        auto = fitted("auto", lambda *_: report(last[0], last[0] + 1))
        model = replace(model, yardstick=auto)
    report(last[0] + 1, last[0] + 1)
    return model
