from dataclasses import replace

import numpy as np
import pytest

from crr_core import fit
from crr_core.comparators.tmle import target, tmle
from crr_core.estimation.influence import score
from crr_core.learners.split import Split
from tests.tables import published


def noisy(model, spread, seed, copies=20):
    """The same people, with probabilities that are wrong by a random factor."""
    split = model.splits[0]
    arrays = split.row, split.label, split.weight, split.q
    row, label, weight, q = (np.repeat(each, copies, axis=0) for each in arrays)
    q = q * np.random.default_rng(seed).lognormal(0, spread, q.shape)
    return replace(model, splits=(Split(row, label, weight / copies, q),))


@pytest.mark.parametrize(
    ("name", "subset", "estimate", "se"),
    [
        ("peru", "CVR DP", 68_372.68, 2_081.9),
        ("peru", "CVR DP ODH", 215_323.67, 14_140.8),
        ("kosovo", "ABA HRW", 12_740.97, 1_600.7),
    ],
)
@pytest.mark.parametrize("epsilon", [0, 0.1])
def test_without_covariates_it_is_the_classical_estimate(name, subset, estimate, se, epsilon):
    result = tmle(fit(published(name), subset.split()), epsilon)
    assert result.estimate == pytest.approx(estimate, abs=0.01)
    assert result.se == pytest.approx(se, rel=1e-3)


@pytest.mark.parametrize("subset", ["ABA HRW", "EXH ABA OSCE", "EXH ABA OSCE HRW"])
def test_targeting_leaves_no_bias_correction(subset):
    model = noisy(fit(published("kosovo"), subset.split()), 0.5, seed=1)
    signs = model.profiles.signs
    after = score(target(model.splits[0], signs, 0.005), signs, 0)
    assert after.weight @ after.unseen == pytest.approx(after.weight @ after.unseen_per_seen)


def test_it_stays_above_the_documented_where_the_one_step_fails_and_says_so():
    failures = 0
    for seed in range(20):
        model = noisy(fit(published("kosovo"), ["ABA", "HRW"]), 1.5, seed)
        result = tmle(model, 0)
        assert 4_400 < result.interval[0] < result.estimate < result.interval[1]
        if model.estimate(0).failed:
            failures += 1
            assert result.verdict.grade == "doubtful"
    assert failures >= 5


def test_a_zero_probability_gives_a_reason_and_no_number():
    model = fit(published("peru"), ["CVR", "DP"])
    split = replace(model.splits[0], q=model.splits[0].q * [1, 1, 0])
    result = tmle(replace(model, splits=(split,)), 0)
    assert (result.estimate, result.interval, result.reason.code) == (None, None, "not_finite")
