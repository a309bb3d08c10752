import math

import numpy as np
import pandas as pd
import pytest

from benchmarks.planning import DELTA, RECORDS, WORLDS, Population, widths
from crr_core import CaptureData, InputError, fit, plan, plan_from_guesses
from crr_core.figures.planning import plan_figure
from crr_core.planning.guesses import guessed_sizes
from crr_core.report.planning import plan_summary, plan_table
from tests.tables import count_data, published


class Expected:
    """In place of a random generator: a study that comes out as expected."""

    def multinomial(self, total, shares):
        return np.round(total * shares).astype(int)


def codes(found):
    return [each.code for each in found.warnings]


@pytest.mark.parametrize("world", [WORLDS[0], *WORLDS[2:4]], ids=lambda world: world.name)
def test_each_prediction_is_the_width_of_the_study_that_collects_in_that_way(world):
    found = plan(world.study(("now", None), Expected()), RECORDS, DELTA)
    assert len(found.options) == 5
    for option, predicted in widths(found).items():
        model = world.study(option, Expected())
        (low, high), bounds = model.estimate().ci_log, model.bounds(DELTA)
        assert predicted == pytest.approx((high - low, bounds.upper - bounds.lower), rel=0.15)


def test_the_predicted_standard_error_is_the_spread_of_simulated_estimates():
    world = Population("", 10_000, [(-1.4, -2.3, -2.8)])
    sizes = dict(zip("ABC", map(round, world.sizes()), strict=True))
    best = plan_from_guesses(sizes, 10_000).best
    shares = world.grown(best.list).shares()[0]
    n = np.random.default_rng(0).multinomial(10_000, shares, 4000)
    totals = n[:, 1:].sum(axis=1) + n[:, 4] * n[:, 2] / n[:, 6]
    assert (best.list, best.se) == ("B", pytest.approx(totals.std(), rel=0.05))


def test_two_guessed_lists_have_the_variance_of_lincoln_petersen():
    found = plan_from_guesses([2000, 800], 10_000, delta=0.5, direction="higher")
    assert found.now.se**2 == pytest.approx(10_000 * 0.8 * 0.92 / (0.2 * 0.08))
    assert found.now.delta_width == pytest.approx(7_360 * (math.exp(0.5) - 1))
    larger = plan_from_guesses([2000, 1800], 10_000, delta=0.5, direction="higher").now
    assert widths(found)["grow", "L2"] == pytest.approx((larger.width, larger.delta_width), 1e-4)


def test_now_is_the_estimate_itself_with_covariates_and_gaps():
    random = np.random.default_rng(0)
    old = random.random(4000) < 0.5
    frame = pd.DataFrame(
        random.random((4000, 2)) < np.where(old, 0.5, 0.2)[:, None], columns=[*"AB"]
    )
    frame = frame[frame.any(axis=1)].astype(int)
    frame["age"] = pd.Series(np.where(old, "old", "young")).mask(random.random(4000) < 0.3)
    model = fit(CaptureData.from_frame(frame, [*"AB"], ["age"]), learner="logit", imputations=3)
    found, bounds = plan(model, 300, 0.4), model.bounds(0.4)
    assert found.now.interval == pytest.approx(model.estimate().ci_log)
    assert found.now.delta_width == pytest.approx(bounds.upper - bounds.lower)
    assert 0.7 * found.now.width < found.best.width < 0.95 * found.now.width


def test_the_width_that_delta_leaves_stands_beside_every_option():
    found = plan(fit(published("peru")))
    assert found.delta > 0.5 and found.best.delta_width > 0.98 * found.now.delta_width
    assert plan_table(found).to_frame().iloc[:, -1].min() > 10 * found.now.width
    assert "would still be 141,000 people apart" in plan_summary(found)
    assert [len(bars.x) for bars in plan_figure(found).data] == [6, 6]


def test_a_small_total_gets_fewer_records_and_a_full_list_is_named():
    assert plan_from_guesses([150, 100], 400).records == 100
    found = plan_from_guesses({"A": 350, "B": 100}, 400, 200)
    assert ("grow", "A") not in widths(found) and "plan_list_full" in codes(found)


def test_a_thin_overlap_and_a_doubtful_estimate_are_said():
    assert "plan_thin" in codes(plan_from_guesses([100, 100], 5000))
    assert codes(plan(fit(count_data("A B", "10 90 01 80 11 2"))))[0] == "plan_doubtful"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: plan(published("peru")), "needs a model"),
        (lambda: plan_from_guesses([100], 500), "two or more"),
        (lambda: plan_from_guesses("100,200", 500), "two or more"),
        (lambda: plan_from_guesses([100, 600], 500), "L2 must be smaller"),
        (lambda: plan_from_guesses([100, 0.5], 500), "whole number"),
        (lambda: plan_from_guesses([100, 200], math.nan), "whole number"),
        (lambda: plan_from_guesses([100, 200], 10**30), "at most"),
        (lambda: plan_from_guesses([499, 499], 500), "miss nobody"),
        (lambda: plan_from_guesses([100, 200], 500, 500), "smaller number of records"),
        (lambda: plan_from_guesses([100, 200], 500, 0), "whole number"),
        (lambda: plan_from_guesses([100, 200], 500, delta=-1), "δ|delta"),
        (lambda: plan_from_guesses([100, 200], 500, subset=["L1", "X"]), "among L1 and L2"),
        (lambda: guessed_sizes("2,500, 800"), "thousands separator"),
        (lambda: guessed_sizes("A=5,A=6"), "cannot be read"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
