"""The correction for a matching's errors, against closed forms and simulation."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.matching.errors import simulated
from crr_core import CaptureData, InputError, example, fit, load, match_error

TABLE = pd.DataFrame({"A": [1, 0, 1], "B": [0, 1, 1], "n": [600, 400, 200]})


@pytest.fixture(scope="module")
def model():
    return fit(CaptureData.from_frame(TABLE, ["A", "B"], count="n"))


@pytest.mark.parametrize(("missed", "false"), [(0.2, 0), (0, 0.1), (0.3, 0.05)])
def test_two_lists_give_petersens_estimate_with_the_overlap_corrected(model, missed, false):
    overlap, found = 200 * (1 - false) / (1 - missed), match_error(model, missed, false)
    assert found.estimate == pytest.approx(800 * 600 / overlap)
    assert found.observed == pytest.approx(800 + 600 - overlap)


def test_no_error_and_errors_that_cancel_change_nothing():
    model = fit(load(example("kosovo").source).data, ["EXH", "ABA", "OSCE"])
    estimate = model.estimate()
    for found in (match_error(model), match_error(model, 0.1, 0.1)):
        assert (found.estimate, *found.ci_log) == pytest.approx(
            (estimate.estimate, *estimate.ci_log)
        )


def test_strata_are_corrected_one_by_one():
    frame = pd.concat([TABLE.assign(x="p"), TABLE.assign(x="q", n=[50, 300, 100])])
    data = CaptureData.from_frame(frame, ["A", "B"], ["x"], "n")
    model = fit(data, strata="x", learner="empirical")
    found = match_error(model, missed=0.1)
    assert found.estimate == pytest.approx(0.9 * model.estimate().estimate)
    assert found.observed == pytest.approx(1650 - 300 * (1 / 0.9 - 1))


def test_more_missed_matches_than_there_are_lone_records_is_no_result(model):
    found = match_error(model, missed=0.7)
    assert found.failure.code == "match_error_impossible" and np.isnan(found.estimate)


@pytest.mark.parametrize("share", [-0.1, 5, float("nan"), "5%", True])
def test_a_share_must_be_one(model, share):
    with pytest.raises(InputError, match=r"such as 0\.05"):
        match_error(model, false=share)


@pytest.mark.parametrize("subset", ["AB", "ABC"])
@pytest.mark.parametrize(("missed", "false"), [(0.2, 0), (0, 0.15), (0.25, 0.05)])
def test_the_correction_undoes_simulated_errors(subset, missed, false):
    found = simulated(np.random.default_rng(0), 60_000, subset, missed, false)
    assert abs(found["uncorrected"]) > 0.1 and abs(found["corrected"]) < 0.03
