"""Any scikit-learn classifier as a learner."""

from typing import Any

import numpy as np

from crr_core.arrays import Floats
from crr_core.errors import InputError
from crr_core.learners.features import Feature, matrix
from crr_core.learners.task import Predictor, Task
from crr_core.messages import phrase

MAX_EXPANDED_VALUES = 200_000_000


def check_classifier(model: Any) -> None:
    """Refuse an object that cannot be cloned or gives no probabilities."""
    from sklearn.base import clone

    if isinstance(model, type):
        raise InputError(
            phrase(
                "The learner is a class. Give an instance, such as {model}().", model=model.__name__
            )
        )
    name = type(model).__name__
    if not hasattr(model, "predict_proba"):
        raise InputError(
            phrase(
                "The learner {name} has no predict_proba, and the estimate needs probabilities. "
                "Use a classifier that has it, or wrap this one in CalibratedClassifierCV.",
                name=name,
            )
        )
    try:
        clone(model)
    except (TypeError, RuntimeError) as error:
        raise InputError(
            phrase(
                "The learner {name} cannot be cloned ({error}). Give a scikit-learn classifier.",
                name=name,
                error=error,
            )
        ) from error


def classifier(model: Any, columns: list[Feature], people: int) -> Predictor:
    """Fit a seeded clone on one row a person, as its settings expect.

    Weights would change the meaning of a leaf size, a bootstrap or an inner validation split, so
    they are used only where the records would not fit in memory.
    """
    from sklearn.base import clone
    from sklearn.utils.validation import has_fit_parameter
    from threadpoolctl import threadpool_limits

    name = type(model).__name__
    features = matrix(columns, impute=True)
    expand = people * max(features.shape[1], 40) <= MAX_EXPANDED_VALUES or people <= 2 * len(
        features
    )
    if not expand and not has_fit_parameter(model, "sample_weight"):
        raise InputError(
            phrase(
                "The learner {name} takes no sample_weight, and {people:n} people are too many "
                "to give it one by one. Use a classifier that takes weights, or a built-in "
                "learner.",
                name=name,
                people=people,
            )
        )

    def predict(task: Task) -> Floats:
        train = task.train
        present, label = np.unique(train.label, return_inverse=True)
        q = np.zeros((len(task.wanted), task.classes))
        if len(present) == 1:
            return q + train.shares(task.classes)
        fresh = clone(model)
        unseeded = [
            key
            for key, value in fresh.get_params().items()
            if key.split("__")[-1] == "random_state" and value is None
        ]
        fresh.set_params(**dict.fromkeys(unseeded, task.seed))
        cell = np.repeat(np.arange(len(label)), train.count if expand else 1)
        np.random.default_rng(task.seed).shuffle(cell)
        weights = {} if expand else {"sample_weight": train.count[cell].astype(float)}
        try:
            with threadpool_limits(1, "openmp"):
                fresh.fit(features[train.row[cell]].astype(float), label[cell], **weights)
                q[:, present] = fresh.predict_proba(features[task.wanted].astype(float))
        except (ValueError, TypeError) as error:
            raise InputError(
                phrase(
                    "The learner {name} failed on a fold: {error} Change its settings, or use a "
                    "built-in learner.",
                    name=name,
                    error=error,
                )
            ) from error
        if not ((q >= 0).all() and np.allclose(q.sum(axis=1), 1, atol=1e-3)):
            raise InputError(
                phrase(
                    "The learner {name} gave values that are not probabilities adding up to 1. "
                    "Change its settings, or use a built-in learner.",
                    name=name,
                )
            )
        return task.fill_absent(q)

    return predict
