import math
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.dummy import DummyClassifier

from crr_core import CaptureData, fit
from crr_core.estimation.second_opinion import disagreement, second_opinion
from crr_core.report.study_tables import diagnostics_table
from tests.estimation.worlds import codes, healthy_data, stratified, with_probabilities
from tests.tables import count_data, published

SIZE = 20_000


@pytest.fixture(scope="module")
def bowl():
    """Both lists miss the middle of x, which no straight line can describe."""
    rng = np.random.default_rng(0)
    x = rng.integers(-10, 11, SIZE) / 10
    frame = pd.DataFrame((rng.random((2, SIZE)) < expit(3 * x**2 - 1.6)).T * 1, columns=["A", "B"])
    return CaptureData.from_frame(frame.assign(x=x).query("A + B > 0"), ["A", "B"], ["x"])


def result(estimate, se):
    plain = fit(count_data("A B", "10 400 01 400 11 200")).estimate()
    return replace(plain, estimate=estimate, se=se)


@pytest.mark.parametrize("learner", ["logit", DummyClassifier()])
def test_a_learner_that_is_too_simple_is_doubtful(bowl, learner):
    found = fit(bowl, learner=learner).estimate()
    assert found.ci_log[1] < 0.9 * SIZE
    assert codes(found) == {"learner_runs_low": "serious"}
    assert found.verdict.grade == "doubtful"
    low, high = found.diagnostics.second_opinion.ci_log
    assert low < SIZE < high
    assert diagnostics_table(found).rows[-2][1].value == pytest.approx(SIZE, rel=0.1)


@pytest.mark.parametrize("learner", ["logit", "spline", "xgboost", "ensemble", "empirical"])
def test_a_learner_that_fits_is_left_alone(learner):
    assert fit(healthy_data(), learner=learner).estimate().verdict.grade == "sound"


def test_the_opinion_is_what_switching_to_auto_gives_and_moves_no_number(bowl):
    settings = {"folds": 3, "seed": 4, "repeats": 2}
    found = fit(bowl, learner="logit", **settings).estimate(0.1, 0.8)
    auto = fit(bowl, **settings).estimate(0.1, 0.8)
    opinion = found.diagnostics.second_opinion
    assert (opinion.estimate, opinion.se, opinion.ci_log) == (auto.estimate, auto.se, auto.ci_log)
    alone = fit(bowl, learner="logit", check_learner=False, **settings).estimate(0.1, 0.8)
    assert (alone.estimate, alone.ci_log) == (found.estimate, found.ci_log)
    assert alone.diagnostics.second_opinion is auto.diagnostics.second_opinion is None


def test_observed_shares_need_no_second_opinion():
    assert fit(published("peru"), learner="forest").yardstick is None
    assert stratified(north="10 50 01 30 11 20", south="10 60 01 39 11 10").yardstick is None


def test_the_level_does_not_change_the_agreement():
    model = fit(healthy_data(), learner="logit")
    one, other = (model.estimate(None, level).diagnostics.second_opinion for level in (0.5, 0.99))
    assert one.agreement == other.agreement


@pytest.mark.parametrize(
    ("estimate", "se", "expected"),
    [
        (2000, 100, {}),
        (2000, 300, {}),
        (2000, 50, {"learner_too_sure": "caution"}),
        (1880, 100, {"learner_runs_low": "caution"}),
        (1700, 100, {"learner_runs_low": "serious"}),
        (2300, 100, {"learner_runs_high": "serious"}),
    ],
)
def test_agreement_is_the_share_of_autos_totals_inside_the_interval(estimate, se, expected):
    chosen = result(estimate, se)
    opinion = second_opinion(chosen, result(2000, 100))
    totals = 1000 + np.random.default_rng(0).lognormal(math.log(1000), math.log(1.01) ** 0.5, 10**5)
    unseen = estimate - 1000
    factor = math.exp(1.96 * math.log(1 + (se / unseen) ** 2) ** 0.5)
    inside = (totals > 1000 + unseen / factor) & (totals < 1000 + unseen * factor)
    assert opinion.agreement == pytest.approx(inside.mean(), abs=0.005)
    assert {each.code: each.severity for each in disagreement(chosen, opinion)} == expected
    for each in disagreement(chosen, opinion):
        stated = int(re.search(r"at most (\d+)%", each.message)[1]) / 100
        assert opinion.agreement <= stated <= opinion.agreement + 0.01


def test_a_failure_on_either_side_is_no_agreement():
    good = stratified(north="10 500 01 300 11 200", south="10 600 01 390 11 100")
    bad = with_probabilities(good, [0.5, 0.49, 0.01])
    assert codes(replace(good, yardstick=bad).estimate(0)) == {"no_second_opinion": "caution"}
    failed = replace(bad, yardstick=good).estimate(0)
    assert failed.failed and math.isnan(failed.diagnostics.second_opinion.agreement)
    assert codes(failed) == codes(bad.estimate(0))


def test_progress_counts_the_check_as_one_last_step():
    calls = []
    fit(healthy_data(1000), learner="logit", repeats=1, progress=lambda *step: calls.append(step))
    assert calls == sorted(calls) and set(calls) == {(done, 6) for done in range(7)}
