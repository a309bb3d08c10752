"""The learners by name."""

from typing import Any

from crr_core.learners.boosting import boosting
from crr_core.learners.classifier import classifier
from crr_core.learners.empirical import smoothed_shares
from crr_core.learners.features import Column
from crr_core.learners.forest import forest
from crr_core.learners.task import Predictor

REPEATS = {
    "auto": 3,
    "empirical": 5,
    "logit": 3,
    "spline": 3,
    "forest": 3,
    "xgboost": 3,
    "ensemble": 3,
}


def predictor(learner: Any, columns: list[Column], people: int) -> Predictor:
    """Prepare the covariates once, for every fold of a named learner or a classifier."""
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import SplineTransformer

    if not isinstance(learner, str):
        return classifier(learner, columns, people)
    if learner == "empirical":
        return smoothed_shares
    if learner == "forest":
        return forest(columns)
    if learner == "logit":
        return classifier(LogisticRegression(solver="newton-cholesky"), columns, people)
    if learner == "spline":
        model = LogisticRegression(C=0.3, solver="newton-cholesky")
        return classifier(make_pipeline(SplineTransformer(4), model), columns, people)
    return boosting(columns)
