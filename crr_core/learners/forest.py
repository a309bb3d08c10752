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
    """Scikit-learn's forest would bootstrap cells and count cells in a leaf; this counts people."""
    from sklearn import config_context
    from sklearn.tree import DecisionTreeClassifier

    features = matrix(columns, impute=False)
    missing = bool(np.isnan(features).any())

    def predict(task: Task) -> Floats:
        train, wanted = task.train, features[task.wanted]
        rng = np.random.default_rng(task.seed)
        state = np.random.RandomState(task.seed)
        people = int(train.count.sum())
        q = np.zeros((len(wanted), task.classes))
        with config_context(skip_parameter_validation=True):
            for _ in range(TREES):
                task.check()
                bag = train.with_counts(rng.multinomial(people, train.count / people))
                tree = DecisionTreeClassifier(
                    max_features="sqrt",
                    min_weight_fraction_leaf=min(LEAF_DRAWS / people, 0.5),
                    random_state=state,
                )
                tree.fit(features[bag.row], bag.label, bag.count.astype(float), check_input=missing)
                q[:, tree.classes_] += tree.predict_proba(wanted, check_input=False)
        return task.fill_absent(q / TREES)

    return predict
