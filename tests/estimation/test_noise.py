"""The allowance for noise in the learnt probabilities."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from crr_core import CaptureData, estimate_groups, fit
from tests.estimation.worlds import healthy, stratified, with_probabilities


def towns(seed, levels=60, size=6000):
    """Everyone has the same chances, so all that is learnt about the towns is noise."""
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame((rng.random((size, 2)) < 0.4) * 1, columns=["A", "B"])
    frame["town"] = rng.integers(levels, size=size).astype(str)
    return CaptureData.from_frame(frame[frame.A + frame.B > 0], ["A", "B"], ["town"])


def test_for_two_lists_it_is_the_covariance_of_the_log_odds():
    rows = np.array([[0.5, 0.3, 0.2], [0.45, 0.3, 0.25], [0.5, 0.35, 0.15]])
    model = with_probabilities(stratified(a="10 100 01 100 11 100"), *rows)
    odds = np.log(rows[:, 2:] / rows[:, :2])
    # Each prediction is counted once for each of the three profiles: nine values in all.
    covariance = np.cov(np.repeat(odds, 3, axis=0).T)[0, 1]
    for scores, (one, other, both) in zip(replace(model, folds=5).scores(0), rows, strict=True):
        assert scores.bias == pytest.approx(300 * one * other / both * 5 * covariance)


def test_it_matches_the_bias_that_noise_really_causes():
    lost, expected = [], []
    for seed in range(25):
        data = towns(seed)
        noisy = fit(data, learner="empirical", seed=seed).estimate(0)
        lost.append(fit(data.select([])).estimate(0).estimate - noisy.estimate)
        expected.append(noisy.diagnostics.noise_bias)
    assert np.mean(lost) > 100
    assert np.mean(expected) == pytest.approx(np.mean(lost), rel=0.25)


def test_it_widens_the_total_the_bounds_and_the_groups_and_warns():
    model = fit(towns(0, levels=150), learner="empirical")
    found, alone = model.estimate(), replace(model, splits=model.splits[:1]).estimate()
    assert alone.diagnostics.noise_bias == 0
    assert found.se == pytest.approx(math.hypot(alone.se, found.diagnostics.noise_bias), rel=0.1)
    assert "noisy_learner" in [reason.code for reason in found.verdict.reasons]
    assert model.bounds(0, gamma_floor=0).ci_log == pytest.approx(found.ci_log)
    (everyone,) = estimate_groups(model, "town", min_size=10**6)
    assert everyone.se == pytest.approx(found.se, rel=0.02)


def test_it_is_slight_where_little_is_learnt():
    frame = healthy().query("A + B > 0")
    found = fit(CaptureData.from_frame(frame, ["A", "B"], ["x", "g"])).estimate()
    assert 0 < found.diagnostics.noise_bias < 0.2 * found.se
