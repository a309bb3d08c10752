"""The learners by name."""

from typing import Any

from crr_core.learners.additive.learner import additive
from crr_core.learners.boosting import boosting
from crr_core.learners.classifier import classifier
from crr_core.learners.empirical import empirical
from crr_core.learners.features import Feature
from crr_core.learners.forest import forest
from crr_core.learners.stacking import stacked
from crr_core.learners.task import Predictor, Task

# Odd, so that the median is one repeat's own estimate.
REPEATS = {
    "auto": 5,
    "empirical": 5,
    "logit": 5,
    "spline": 5,
    "forest": 3,
    "xgboost": 3,
    "ensemble": 3,
}


def predictor(learner: Any, columns: list[Feature], whole: Task) -> Predictor:
    """Prepare the covariates once, for every fold of a named learner or a classifier."""
    if not isinstance(learner, str):
        return classifier(learner, columns, int(whole.train.count.sum()))
    if learner == "empirical":
        return empirical(columns, whole)
    if learner == "forest":
        return forest(columns)
    if learner in ("auto", "logit", "spline"):
        return additive(columns, whole, learner)
    logit = additive(columns, whole, "logit")
    if learner == "xgboost":
        return boosting(columns, logit)
    return stacked([logit, additive(columns, whole, "auto"), boosting(columns, logit)], whole)
