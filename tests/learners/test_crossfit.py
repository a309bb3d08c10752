import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info

from crr_core import LEARNERS, CaptureData, InputError, fit
from crr_core.learners import crossfit, forest, settings
from tests.learners.people import data_of, same, two_lists
from tests.tables import published

QUICK = {"folds": 3, "repeats": 1}


@pytest.fixture(autouse=True)
def small_forest(monkeypatch):
    monkeypatch.setattr(forest, "TREES", 15)


def check_probabilities(model):
    for split in model.splits:
        assert split.weight.sum() == model.data.observed
        assert np.isfinite(split.q).all()
        assert split.q.min() >= 0
        assert split.q.sum(axis=1).max() <= 1 + 1e-9


@pytest.mark.parametrize("learner", LEARNERS)
def test_a_known_total_is_recovered(learner):
    model = fit(data_of(two_lists(6000), "x g"), learner=learner, **QUICK)
    result = model.estimate()
    assert model.learner == learner
    assert abs(result.estimate - 6000) < 3 * result.se < 900
    assert model.splits[0].q.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("learner", LEARNERS)
def test_the_seed_alone_fixes_the_result(learner, monkeypatch, threaded_blas):
    frame = two_lists(700).round(0)
    table = frame.groupby(["x", "z", "g", "A", "B"]).size().reset_index(name="n")
    monkeypatch.setattr(crossfit, "cpu_count", lambda: 1)
    serial = fit(data_of(frame), learner=learner, **QUICK)
    monkeypatch.setattr(crossfit, "cpu_count", lambda: 4)
    counted = data_of(table.sample(frac=1, random_state=0), "g z x", count="n")
    assert same(serial, fit(counted, learner=learner, **QUICK))
    assert not same(serial, fit(counted, learner=learner, seed=1, **QUICK))


@pytest.mark.parametrize("learner", LEARNERS)
def test_awkward_covariates_drop_nobody(learner):
    frame = two_lists(900)
    rng, size = np.random.default_rng(0), len(frame)
    odd = pd.DataFrame(
        {
            "blank": np.nan,
            "constant": 3.0,
            "flag": np.where(rng.random(size) < 0.5, 1.0, np.nan),
            "huge": frame.x * 1e300,
            "outlier": np.where(np.arange(size) == 0, 1e12, frame.z),
            "once": (np.arange(size) == 5) * 1.0,
            "date": pd.Timestamp("1700-01-01") + pd.to_timedelta(rng.integers(0, 9**5, size), "D"),
            "id": pd.Categorical(np.arange(size).astype(str)),
            "gappy": pd.Categorical(frame.g.where(frame.z > 0)),
            "no level": pd.Categorical([None] * size),
        }
    )
    odd.loc[::7, "date"] = pd.NaT
    pattern = (frame.A + 2 * frame.B).to_numpy(np.uint64)
    data = CaptureData.from_cells(["A", "B"], odd, pattern, np.ones(size, dtype=np.int64))
    model = fit(data, learner=learner, **QUICK)
    check_probabilities(model)
    assert model.estimate().estimate == pytest.approx(900, rel=0.25)


@pytest.mark.parametrize("learner", LEARNERS)
@pytest.mark.parametrize("others", [0, 1])
def test_a_profile_missing_from_a_training_fold_keeps_a_chance(learner, others):
    a, b, c = [1] * 31 + [0] * (30 + others), [0] * 30 + [1] * 31 + [0] * others, [0] * 61
    frame = pd.DataFrame({"A": a, "B": b, "C": c + [1] * others}).assign(x=lambda f: f.index % 7)
    data = data_of(frame, "x", "A B C" if others else "A B")
    model = fit(data, ["A", "B"], learner, **QUICK)
    check_probabilities(model)
    split = model.splits[0]
    assert 0.001 < split.q[split.label == 2, 2].item() < 0.05


@pytest.mark.parametrize("learner", LEARNERS)
def test_three_people_are_enough_to_run(learner):
    frame = pd.DataFrame({"A": [1, 0, 1], "B": [0, 1, 1], "x": [0.5, 1.5, 2.5]})
    model = fit(data_of(frame, "x"), learner=learner, repeats=1)
    check_probabilities(model)
    assert model.folds == 3


@pytest.mark.parametrize("learner", LEARNERS)
def test_billions_cost_no_memory(learner):
    counts = np.array([4, 2, 1, 3, 6, 2]) * 10**9
    table = pd.DataFrame({"A": [1, 0, 1] * 2, "B": [0, 1, 1] * 2, "g": list("aaabbb"), "n": counts})
    data = data_of(table, "g", count="n")
    fit(data_of(two_lists(100)), learner=learner, **QUICK)
    tracemalloc.start()
    model = fit(data, learner=learner, **QUICK)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6
    assert model.estimate(0).estimate == pytest.approx((18 + 8 + 9) * 1e9, rel=1e-4)


@pytest.mark.parametrize("learner", ["auto", "xgboost", "forest"])
def test_six_lists_at_once(learner):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.integers(0, 2, (2000, 6)), columns=list("ABCDEF"))
    data = data_of(frame.assign(x=rng.integers(0, 9, 2000) * 1.0), "x", "A B C D E F")
    model = fit(data, list("ABCDEF"), learner, **QUICK)
    check_probabilities(model)
    assert model.splits[0].q.mean(axis=0) == pytest.approx(1 / 63, abs=0.012)


def test_no_fold_learns_from_its_own_people():
    """Cells of pure noise: a leak would predict better than the overall shares, not worse."""
    frame = two_lists(9000, effect=lambda frame: 0 * frame.x)
    frame["cell"] = (frame.index % 150).astype(str)
    found = fit(data_of(frame, "cell"), learner="empirical").calibration
    assert found.log_loss > found.log_loss_no_covariates + 0.01


@pytest.mark.parametrize("learner", LEARNERS)
def test_without_covariates_the_shares_are_the_observed_ones(learner):
    model = fit(published("peru"), ["CVR", "DP"], learner, repeats=7)
    assert (model.learner, model.folds, model.repeats) == ("empirical", 1, 1)
    assert model.estimate(0).estimate == pytest.approx(24692 + 15794 * 1723 / 623)


def test_one_fold_gives_the_stratified_estimate():
    frame = two_lists(2000)
    cells = frame.groupby("g").apply(lambda f: f.A.sum() * f.B.sum() / (f.A * f.B).sum())
    model = fit(data_of(frame, "g"), learner="empirical", folds=1)
    assert model.estimate(0).estimate == pytest.approx(cells.sum())


def test_more_repeats_keep_the_first():
    data = data_of(two_lists(500))
    one, three = fit(data, repeats=1), fit(data, repeats=3)
    assert np.array_equal(one.splits[0].q, three.splits[0].q)
    assert len(set(three.estimate().repeat_estimates)) == 3


def test_five_fits_at_once_agree_and_leave_blas_as_it_was(threaded_blas):
    data = data_of(two_lists(800))
    learners = ["auto", "forest", "xgboost", "ensemble", "auto"]
    alone = [fit(data, learner=each, **QUICK) for each in learners]
    before = threadpool_info()
    with ThreadPoolExecutor(5) as pool:
        together = list(pool.map(lambda each: fit(data, learner=each, **QUICK), learners))
    assert all(map(same, alone, together))
    assert threadpool_info() == before


def test_progress_comes_on_the_calling_thread():
    calls = []
    fit(
        data_of(two_lists(400)),
        repeats=2,
        progress=lambda *step: calls.append((*step, threading.get_ident())),
    )
    assert calls == sorted(calls)
    assert set(calls) == {(done, 10, threading.get_ident()) for done in range(11)}


@pytest.mark.parametrize("at", [0, 2])
def test_raising_from_progress_stops_the_fit(at):
    def stop(done, total):
        assert done <= at
        if done == at:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit(data_of(two_lists(400)), learner="forest", repeats=100, progress=stop)
    assert not [each for each in threading.enumerate() if each.name.startswith("crr-fold")]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"learner": "magic"}, "no learner 'magic'. Choose from auto"),
        ({"learner": None}, "no learner None"),
        ({"folds": 1}, "records it learnt from"),
        ({"folds": 0}, "folds is 0"),
        ({"folds": 2.5}, "folds is 2.5"),
        ({"folds": 10**6}, "folds is 1000000"),
        ({"repeats": 0}, "repeats is 0"),
        ({"repeats": True}, "repeats is True"),
        ({"seed": -1}, "seed is -1"),
        ({"seed": None}, "seed is None"),
    ],
)
def test_bad_settings_are_named(settings, words):
    with pytest.raises(InputError, match=words):
        fit(data_of(two_lists(100)), **settings)


@pytest.mark.parametrize("learner", LEARNERS)
def test_the_largest_seed_works(learner):
    check_probabilities(fit(data_of(two_lists(200)), learner=learner, seed=2**63 - 1, **QUICK))


def test_a_fit_too_large_is_refused_unless_fewer_repeats_will_do(monkeypatch):
    data = data_of(two_lists(400))
    monkeypatch.setattr(settings, "MAX_VALUES", data.observed * 6 * 4)
    assert fit(data).repeats == 3
    with pytest.raises(InputError, match=r"too large.*fewer repeats"):
        fit(data, repeats=5, progress=lambda *_: pytest.fail("work was started"))
