import numpy as np
import pandas as pd
import pytest
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import MultinomialNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

from crr_core import InputError, fit
from tests.learners.people import data_of, same, two_lists

BILLIONS = pd.DataFrame(
    {"A": [1, 0, 1] * 2, "B": [0, 1, 1] * 2, "g": list("aaabbb"), "n": [4, 2, 1, 3, 6, 2]}
).assign(n=lambda frame: frame.n * 10**9)


@pytest.mark.parametrize("model", [LogisticRegression(), KNeighborsClassifier(200)])
def test_a_classifier_recovers_the_total_despite_missing_values(model):
    frame = two_lists(4000).assign(z=lambda f: f.z.where(f.z > -1))
    fitted = fit(data_of(frame), learner=model, repeats=1)
    result = fitted.estimate()
    assert fitted.learner == type(model).__name__
    assert abs(result.estimate - 4000) < 3 * result.se < 600
    assert not hasattr(model, "classes_")


def test_randomness_inside_a_pipeline_is_seeded():
    model = make_pipeline(StandardScaler(), ExtraTreesClassifier(3))
    data = data_of(two_lists(300))
    assert same(fit(data, learner=model, repeats=1), fit(data, learner=model, repeats=1))
    assert model[-1].random_state is None


def test_billions_go_in_as_weights_or_are_refused():
    data = data_of(BILLIONS, "g", count="n")
    found = fit(data, learner=LogisticRegression(), repeats=1).estimate(0).estimate
    assert found == pytest.approx(35e9, rel=1e-4)
    with pytest.raises(InputError, match="takes no sample_weight"):
        fit(data, learner=KNeighborsClassifier())


class Broken(DummyClassifier):
    def predict_proba(self, X):
        return super().predict_proba(X) * np.nan


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (LinearSVC(), "no predict_proba"),
        (LogisticRegression, r"such as LogisticRegression\(\)"),
        (MultinomialNB(), "failed on a fold: Negative values"),
        (Broken(), "not probabilities"),
    ],
)
def test_an_unusable_classifier_is_explained(model, words):
    with pytest.raises(InputError, match=words):
        fit(data_of(two_lists(200)), learner=model)
