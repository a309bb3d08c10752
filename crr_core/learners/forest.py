"""A random forest of records, grown on counts."""

import math

import numpy as np
from scipy.optimize import minimize_scalar

from crr_core.arrays import Floats, Ints
from crr_core.learners.features import Feature, matrix
from crr_core.learners.task import Predictor, Task

TREES = 100
LEAF_RECORDS = 10
# A bootstrap sample holds 1 − 1/e of the records, so ten different records are 15.8 draws.
LEAF_DRAWS = LEAF_RECORDS / (1 - math.exp(-1))
MIXING = 0.5
"""The part of the best-predicting mixture that is used. All of it makes the interval too narrow."""


def _mixture(out_of_bag: Floats, overall: Floats, count: Ints) -> float:
    """The weight on the overall shares that best predicts the people whom the trees left out."""

    def loss(mix: float) -> float:
        return -float((count * np.log((1 - mix) * out_of_bag + mix * overall)).sum())

    return float(minimize_scalar(loss, bounds=(0, 1), method="bounded").x)


def _widening(task: Task) -> float:
    """How much larger a leaf must be to expect one person of the rarest profile.

    Imputation spreads people who shared one large leaf over many small ones, most with no overlap.
    """
    profiles = task.classes if task.classes % 2 else task.classes - 1
    return max(1 / float(task.train.shares(task.classes)[:profiles].min()) / LEAF_RECORDS, 1)


def forest(columns: list[Feature]) -> Predictor:
    """Scikit-learn's forest would bootstrap cells and count cells in a leaf; this counts people.

    A weighted regression tree on each distinct row's class shares makes the same splits as a Gini
    tree on the records, from fewer rows. A missing number sorts below every known one.
    Small leaves give many probabilities near zero, so the overall shares are mixed in.
    """
    from sklearn import config_context
    from sklearn.tree import DecisionTreeRegressor

    features = matrix(columns, impute=False)
    features = np.where(np.isnan(features), np.nanmin(features, axis=0) - 1, features)

    def predict(task: Task) -> Floats:
        train = task.train
        rng = np.random.default_rng(task.seed)
        state = np.random.RandomState(task.seed)
        people = int(train.count.sum())
        leaf = LEAF_DRAWS * (_widening(task) if task.recorded else 1)
        rows, place = np.unique(train.row, return_inverse=True)
        bag = np.zeros((len(rows), task.classes))
        asked = np.union1d(rows, task.wanted)
        points, cells = features[asked], (np.searchsorted(asked, train.row), train.label)
        q = np.zeros((len(asked), task.classes))
        own, trees = np.zeros((2, len(train.row)))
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
                    min_weight_fraction_leaf=min(leaf / people, 0.5),
                    random_state=state,
                )
                shares = bag[inside] / weight[:, None]
                tree.fit(features[rows[inside]], shares, weight, check_input=False)
                found = tree.predict(points, check_input=False)
                q += found
                left_out = (1 - 1 / train.count) ** drawn
                own += left_out * found[cells]
                trees += left_out
        overall = train.shares(task.classes)
        mix = MIXING * _mixture(own / np.maximum(trees, 1e-300), overall[train.label], train.count)
        q = q[np.searchsorted(asked, task.wanted)] / TREES
        return task.fill_absent((1 - mix) * q + mix * overall)

    return predict
