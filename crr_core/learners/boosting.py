"""Shallow boosted trees that correct a simpler learner."""

from dataclasses import replace

import numpy as np
from scipy.special import softmax

from crr_core.arrays import Floats
from crr_core.errors import CRRError
from crr_core.learners.features import Feature, matrix
from crr_core.learners.task import Predictor, Task
from crr_core.messages import phrase

ROUNDS = 20
SETTINGS = {
    "objective": "multi:softprob",
    "max_depth": 3,
    "eta": 0.3,
    "gamma": 0.5,
    "min_child_weight": 40,
    "lambda": 10,
    "max_bin": 32,
    "nthread": 1,
}


def boosting(columns: list[Feature], start: Predictor) -> Predictor:
    """XGBoost on weighted cells, from the scores of ``start``.

    Started from nothing, trees must choose between noisy small probabilities and flat ones, and
    either pulls the estimate down. From a logit, they need only mend what it missed.
    """
    try:
        import xgboost
    except (ImportError, OSError, ValueError) as error:  # XGBoost's own error is a ValueError.
        raise CRRError(
            phrase(
                "XGBoost could not be loaded, and the xgboost and ensemble learners need it. On "
                "macOS, run: brew install libomp. Elsewhere, install CRR again. Or choose "
                "another learner."
            )
        ) from error

    features = matrix(columns, impute=False)

    def predict(task: Task) -> Floats:
        train = task.train
        asked = np.union1d(train.row, task.wanted)
        margin = np.zeros((len(features), task.classes), dtype=np.float32)
        margin[asked] = np.log(start(replace(task, wanted=asked)))
        cells = xgboost.DMatrix(
            features[train.row],
            train.label,
            weight=train.count,
            base_margin=margin[train.row],
            nthread=1,
        )
        task.check()
        booster = xgboost.train({**SETTINGS, "num_class": task.classes}, cells, ROUNDS)
        scores = booster.inplace_predict(
            features[task.wanted], predict_type="margin", base_margin=margin[task.wanted]
        )
        return task.fill_absent(softmax(np.maximum(scores.astype(float), -60), axis=1))

    return predict
