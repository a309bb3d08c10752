"""A random forest of records, grown on counts."""

import math

import numpy as np

from crr_core.arrays import Floats
from crr_core.learners.features import Column, matrix
from crr_core.learners.task import Predictor, Task

TREES = 200
LEAF_RECORDS = 10
# A bootstrap sample holds 1 − 1/e of the records, so ten different records are 15.8 draws.
LEAF_DRAWS = LEAF_RECORDS / (1 - math.exp(-1))


def forest(columns: list[Column]) -> Predictor:
    """Scikit-learn's forest would bootstrap cells and count cells in a leaf; this counts people.

    A weighted regression tree on each distinct row's class shares makes the same splits as a Gini
    tree on the records, from fewer rows. A missing number sorts below every known one.
    """
    from sklearn import config_context
    from sklearn.tree import DecisionTreeRegressor

    features = matrix(columns, impute=False)
    features = np.where(np.isnan(features), np.nanmin(features, axis=0) - 1, features)

    def predict(task: Task) -> Floats:
        train, wanted = task.train, features[task.wanted]
        rng = np.random.default_rng(task.seed)
        state = np.random.RandomState(task.seed)
        people = int(train.count.sum())
        rows, place = np.unique(train.row, return_inverse=True)
        bag = np.zeros((len(rows), task.classes))
        q = np.zeros((len(wanted), task.classes))
        with config_context(skip_parameter_validation=True, assume_finite=True):
            for _ in range(TREES):
                task.check()
                drawn = rng.multinomial(people, train.count / people)
                bag[place, train.label] = drawn
                weight = np.bincount(place, drawn)
                inside = np.flatnonzero(weight)
                weight = weight[inside]
                tree = DecisionTreeRegressor(
                    max_features="sqrt",
                    min_weight_fraction_leaf=min(LEAF_DRAWS / people, 0.5),
                    random_state=state,
                )
                shares = bag[inside] / weight[:, None]
                tree.fit(features[rows[inside]], shares, weight, check_input=False)
                q += tree.predict(wanted, check_input=False)
        return task.fill_absent(q / TREES)

    return predict
