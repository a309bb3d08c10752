"""Shallow boosted trees, started from the overall shares."""

import numpy as np
from scipy.special import softmax

from crr_core.arrays import Floats
from crr_core.learners.features import Column, matrix
from crr_core.learners.task import Predictor, Task

ROUNDS = 40
SETTINGS = {
    "objective": "multi:softprob",
    "max_depth": 3,
    "eta": 0.25,
    "min_child_weight": 20,
    "lambda": 20,
    "max_bin": 32,
    "nthread": 1,
}


def boosting(columns: list[Column]) -> Predictor:
    """XGBoost on weighted cells."""
    import xgboost

    features = matrix(columns, impute=False)

    def predict(task: Task) -> Floats:
        train = task.train
        start = np.log(train.shares(task.classes))
        cells = xgboost.DMatrix(features[train.row], train.label, weight=train.count, nthread=1)
        cells.set_base_margin(np.tile(start, (len(train.row), 1)))
        booster = xgboost.train({**SETTINGS, "num_class": task.classes}, cells, ROUNDS)
        margin = booster.inplace_predict(
            features[task.wanted],
            predict_type="margin",
            base_margin=np.tile(start, (len(task.wanted), 1)),
        )
        return np.asarray(softmax(margin.astype(float), axis=1))

    return predict
