"""The ensemble: members pooled on the log scale, with weights that also calibrate them."""

from dataclasses import replace

import numpy as np
from scipy.optimize import LinearConstraint, minimize
from scipy.special import log_softmax, softmax

from crr_core.arrays import Floats
from crr_core.learners.folds import fold_tasks
from crr_core.learners.task import Predictor, Sample, Task

INNER_FOLDS = 3
LEAST_PROBABILITY = 1e-9
LEAST_WEIGHT = 0.02


def pooling_weights(logs: Floats, people: Sample, classes: int) -> tuple[Floats, Floats]:
    """The members' weights and the classes' shifts with the least out-of-fold log-loss.

    ``logs`` holds log probabilities by member, entry and class. The weights may sharpen the
    members but never flatten them, which would make the standard error too small. The shifts
    restore the overall shares. A mild penalty holds both near an even average in small samples.
    """
    members, own = len(logs), (np.arange(len(people.label)), people.label)
    start = np.concatenate([np.full(members, 1 / members), np.zeros(classes)])
    total = float(people.count.sum())

    def loss(values: Floats) -> tuple[float, Floats]:
        pooled = log_softmax(np.tensordot(values[:members], logs, 1) + values[members:], axis=1)
        error = np.exp(pooled)
        error[own] -= 1
        error *= people.count[:, None]
        slope = np.concatenate([np.tensordot(logs, error, 2), error.sum(axis=0)])
        away = values - start
        return float(away @ away - people.count @ pooled[own]) / total, (slope + 2 * away) / total

    bounds = [(0.0, 2.0)] * members + [(-20.0, 20.0)] * classes
    enough = LinearConstraint((start > 0).astype(float), 1, np.inf)
    best = minimize(
        loss, start, jac=True, method="SLSQP", bounds=bounds, constraints=enough, tol=1e-9
    ).x
    return best[:members], best[members:]


def stacked(members: list[Predictor], whole: Task) -> Predictor:
    """Weigh the members once, on folds of their own; then refit them in each training fold."""

    def logs_of(member: Predictor, task: Task) -> Floats:
        task.check()
        return np.log(np.maximum(member(task), LEAST_PROBABILITY))

    tests, parts = [], []
    for test, task in fold_tasks(whole, INNER_FOLDS, np.random.default_rng([whole.seed, 0, 1])):
        if len(test.row):
            place = np.searchsorted(task.wanted, test.row)
            parts.append(np.array([logs_of(member, task)[place] for member in members]))
            tests.append(test)
    held_out = replace(
        whole.train,
        row=np.concatenate([test.row for test in tests]),
        label=np.concatenate([test.label for test in tests]),
        count=np.concatenate([test.count for test in tests]),
    )
    logs = np.concatenate(parts, axis=1)
    weights, _ = pooling_weights(logs, held_out, whole.classes)
    used = np.flatnonzero(weights >= min(LEAST_WEIGHT, weights.max()))
    weights, shifts = pooling_weights(logs[used], held_out, whole.classes)

    def predict(task: Task) -> Floats:
        logs = np.array([logs_of(members[place], task) for place in used])
        return task.fill_absent(softmax(np.tensordot(weights, logs, 1) + shifts, axis=1))

    return predict
