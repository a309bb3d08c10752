"""Each learner against an independent implementation, or against the truth."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import softmax
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression

from crr_core import CaptureData, fit
from crr_core.data.profiles import profiles_of
from crr_core.learners.additive import learner as additive
from crr_core.learners.additive.likelihood import ClassCounts, Layout, maximise, probabilities
from crr_core.learners.features import columns_of, matrix
from crr_core.learners.forest import forest
from crr_core.learners.stacking import pooling_weights
from crr_core.learners.task import Sample, Task
from tests.learners.people import data_of, two_lists


def error_of(frame, learner, covariates="x z g"):
    """The root mean square error of the log of the chance of being on both lists."""
    model = fit(data_of(frame, covariates), learner=learner, repeats=1)
    split = model.splits[0]
    truth = frame.set_index("x").q[model.data.rows.x.to_numpy()[split.row]].to_numpy()
    return np.sqrt(np.mean(np.log(split.q[:, 2] / truth) ** 2))


def test_newton_matches_scikit_learn():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(4, 300))
    counts = rng.multinomial(3, softmax(features[:3].T, axis=1)).T.astype(float)
    layout = Layout(np.eye(3), *np.divmod(np.arange(12), 3))
    table = ClassCounts(np.arange(300), counts, np.zeros(3))
    beta, _ = maximise(
        layout, features, table, np.full(12, 0.5), np.full(12, 3.0) * features[0, :12]
    )
    theirs = LogisticRegression(C=0.5, fit_intercept=False, tol=1e-10, max_iter=1000)
    theirs.fit(np.tile(features, 3).T, np.repeat(range(3), 300), counts.ravel())
    ours = probabilities(layout.scores(beta, features)).T
    assert ours == pytest.approx(theirs.predict_proba(features.T), abs=1e-3)


@pytest.mark.parametrize(
    ("effect", "worse"),
    [
        (lambda f: np.sin(2 * f.x), "logit"),
        (lambda f: 1.5 * (f.x > 0.5) - 0.7, "spline"),
        (lambda f: 0.5 * f.x * f.z, "spline"),
        (lambda f: 0.6 * f.x * np.where(f.g == "a", 1, -1), "spline"),
    ],
    ids=["curve", "step", "product", "slope by group"],
)
def test_auto_finds_shapes_that_simpler_learners_miss(effect, worse):
    frame = two_lists(10_000, effect=effect)
    assert error_of(frame, "auto") < min(0.13, 0.8 * error_of(frame, worse))


@pytest.mark.parametrize("learner", ["xgboost", "ensemble"])
def test_trees_mend_what_a_logit_misses(learner):
    frame = two_lists(8000, effect=lambda f: 1.5 * (np.abs(f.x) < 1) - 0.7)
    assert error_of(frame, learner) < 0.5 * error_of(frame, "logit")


def test_noise_covariates_cost_little():
    frame, rng = two_lists(8000), np.random.default_rng(1)
    noise = {f"noise{k}": rng.normal(size=len(frame)) for k in range(10)}
    assert error_of(frame.assign(**noise), "auto", " ".join(["x", *noise])) < 0.12


def test_thinning_common_classes_keeps_the_probabilities_right(monkeypatch):
    monkeypatch.setattr(additive, "MAX_SEARCH_ROWS", 6000)
    frame = two_lists(40_000, effect=lambda f: 0.4 * f.x - 1.5)
    assert error_of(frame, "logit", "x") < 0.06


def test_before_calibration_the_forest_on_counts_is_the_forest_on_records(monkeypatch):
    monkeypatch.setattr("crr_core.learners.forest.MIXING", 0)
    data = data_of(two_lists(2500).round(0), "x z")
    profiles = profiles_of(data, ["A", "B"])
    people = Sample(profiles.row, profiles.label, profiles.count)
    columns = columns_of(data.rows, np.bincount(people.row, people.count))
    ours = forest(columns)(Task(people, np.arange(len(data.rows)), 3, 0, lambda: None))
    features = matrix(columns, impute=False)
    theirs = RandomForestClassifier(200, min_samples_leaf=10, random_state=0)
    theirs.fit(features[people.row.repeat(people.count)], people.label.repeat(people.count))
    assert np.abs(ours - theirs.predict_proba(features)).mean() < 0.008


def test_stacking_finds_the_true_member_and_sharpens_it():
    rng = np.random.default_rng(0)
    truth, noise = rng.normal(size=(2, 6000, 3))
    label = rng.multinomial(1, softmax(truth, axis=1)).argmax(axis=1)
    people = Sample(np.arange(6000), label, np.ones(6000, dtype=np.int64))
    weights, shifts = pooling_weights(np.array([truth / 1.5 + [0.4, 0, 0], noise]), people, 3)
    assert weights == pytest.approx([1.5, 0], abs=0.08)
    assert shifts[0] - shifts[1:].mean() == pytest.approx(-0.6, abs=0.1)


def test_peru_forest_gives_the_papers_headline(peru_frame):
    lists = ["CVR", "DP", "CEDAP", "COMISEDH", "CNDDHH", "CICR", "DP_ONG"]
    data = CaptureData.from_frame(peru_frame, lists, ["sex", "age", "dept_lon", "dept_lat"])
    model = fit(data, ["CVR", "DP"], "forest")
    assert model.estimate(0.02).estimate == pytest.approx(68_000, rel=0.03)


def test_the_forest_is_not_thrown_by_a_covariate_that_is_pure_noise():
    rng = np.random.default_rng(1)
    frame = pd.DataFrame((rng.random((2000, 2)) < 0.4) * 1, columns=["A", "B"])
    frame = frame.assign(noise=rng.normal(size=2000)).query("A + B > 0")
    model = fit(CaptureData.from_frame(frame, ["A", "B"], ["noise"]), learner="forest", repeats=1)
    assert model.splits[0].q.min() > 0.02
    assert model.estimate().estimate == pytest.approx(2000, rel=0.1)
