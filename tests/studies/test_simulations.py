"""The paper's simulation, the check on data like the user's, and the two-list lesson."""

import math

import pytest
from sklearn.linear_model import LogisticRegression

from crr_core import InputError, fit, paper_simulation, self_check
from crr_core.studies.two_list_lesson import lesson
from tests.estimation.worlds import all_nan, healthy_data, stratified
from tests.tables import count_data, published

# (b, α): the bias and the coverage of an independent implementation, over 300 draws.
PATTERN = {
    (1, 0.25): {"one-step": (-0.011, 0.96), "plug-in": (0.042, 1.00)},
    (10, 0.25): {"one-step": (-0.017, 0.92), "plug-in": (0.329, 0.00)},
    (10, 0.5): {"one-step": (-0.001, 0.95), "plug-in": (0.031, 1.00)},
}


def test_the_one_step_removes_the_plugins_bias():
    found = paper_simulation(300, (0.25, 0.5), factor=1.38)
    results = {(each.b, each.alpha, each.estimator): each for each in found.results}
    for setting, estimators in PATTERN.items():
        for name, (bias, coverage) in estimators.items():
            ours = results[*setting, name]
            # Three standard errors of the difference of two runs, and the rounding of the table.
            chance = 3 * math.sqrt(2 / 300)
            spread = math.sqrt(ours.mse - ours.bias**2)
            assert ours.bias == pytest.approx(bias, abs=chance * spread + 0.001)
            toss = math.sqrt(coverage * (1 - coverage))
            assert ours.coverage == pytest.approx(coverage, abs=chance * toss + 0.005)


def test_the_default_world_and_its_seed():
    one, again, other = (paper_simulation(4, (0.3,), seed=seed) for seed in (1, 1, 2))
    assert one.inverse_psi == pytest.approx(1.409, abs=0.001)
    assert one == again != other


def test_a_count_table_passes_its_own_check():
    found = self_check(fit(published("peru"), ["CVR", "DP"]), draws=200)
    assert (found.true_total, found.failures) == (68_373, 0)
    assert abs(found.bias) < 0.007
    assert found.coverage_interval[0] < 0.95 < found.coverage_interval[1]
    assert not found.undercovers
    assert found.coverage == sum(low <= 68_373 <= high for low, high in found.intervals) / 200


def test_a_large_floor_fails_the_check():
    found = self_check(fit(published("peru"), ["CVR", "DP", "ODH"]), 0.1, draws=20)
    assert found.true_total == 215_324
    assert found.bias < -0.3
    assert found.undercovers


def test_the_simulated_world_keeps_the_strata_apart():
    model = stratified(north="10 900 01 600 11 3000", south="10 800 01 400 11 100")
    found = self_check(model, draws=40)
    assert found.true_total == 4680 + 4500
    assert abs(found.bias) < 0.03


def test_a_cross_fitted_model_is_refitted_with_the_seed_given():
    model, steps = fit(healthy_data(3000), learner="logit", repeats=1), []
    found = self_check(model, draws=8, progress=lambda *step: steps.append(step))
    assert found.true_total == pytest.approx(model.estimate().plugin, rel=0.01)
    assert abs(found.bias) < 0.05
    assert steps[-1] == (8, 8)
    assert self_check(model, draws=2).estimates == found.estimates[:2]
    assert self_check(model, draws=2, seed=1).estimates != found.estimates[:2]


def test_draws_that_are_not_identified_count_as_misses():
    found = self_check(fit(count_data("A B", "10 1 01 1 11 1")), draws=400)
    assert found.failures == sum(map(math.isnan, found.estimates)) > 100
    assert found.coverage <= 1 - found.failures / 400
    assert found.undercovers


def test_a_classifier_must_be_handed_to_the_check():
    model = fit(healthy_data(1000), learner=LogisticRegression(), repeats=1)
    with pytest.raises(InputError, match="Pass that classifier as learner="):
        self_check(model, draws=2)
    assert self_check(model, draws=2, learner=LogisticRegression()).failures == 0


@pytest.mark.parametrize("bad", [{"draws": 1}, {"draws": 2.5}, {"seed": -1}, {"seed": "0"}])
def test_bad_draws_and_seeds_are_named(bad):
    words = f"{next(iter(bad))} is .* whole number"
    with pytest.raises(InputError, match=words):
        paper_simulation(**bad)
    with pytest.raises(InputError, match=words):
        self_check(fit(published("peru")), **bad)


def test_an_independent_survey_reveals_the_unseen():
    found = lesson(0.3)
    assert found.true_total == 12_000
    assert (found.both + found.second_only) / 12_000 == pytest.approx(0.3, abs=0.015)
    assert found.unseen == pytest.approx(found.neither, rel=0.1)
    assert found.first_share == pytest.approx((found.first_only + found.both) / 12_000, abs=0.025)


def test_copying_hides_the_unseen():
    shares = [each.unseen / each.neither for each in (lesson(0.3, c) for c in (0, 0.3, 0.6, 1))]
    assert shares == sorted(shares, reverse=True)
    assert shares[1] < 0.6
    assert shares[3] == 0


def test_the_lesson_at_its_limits():
    assert all_nan(lesson(0).unseen, lesson(0).first_share)
    assert lesson(1).unseen == lesson(1).neither == 0
    with pytest.raises(InputError, match="reach is 30"):
        lesson(30)
