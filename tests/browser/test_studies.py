"""The pages that challenge an estimate, on the synthetic example with its known total."""

import csv
import io

import pytest
from playwright.sync_api import expect

from crr_core import example

TRUTH = example("synthetic").true_total


def rows_of(user, name):
    content = user.download(f"csv--{name}", menu=name)
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_groups_add_up_and_tipping_points_meet_the_evidence(visit):
    user = visit()
    (total,) = user.numbers(r"total is about ([\d,]+)")
    user.checked()
    user.go("Groups")
    user.choose("by", "year")
    assert user.figure("groups")["layout"]["xaxis"]["title"]["text"] == "year"
    user.choose("by", "perpetrator")
    rows = rows_of(user, "groups")
    assert sum(float(row["Estimate"]) for row in rows) == pytest.approx(total, abs=50)

    user.tab("One group against another")
    (delta,) = user.numbers(r"until δ reaches ([\d.]+\d)")
    mark = user.figure("difference")["data"][-1]
    assert (mark["x"], mark["y"]) == ([pytest.approx(delta, abs=0.011)], [0])

    user.go("Sensitivity", "Test a claim")
    tips = []
    for claim in (9000, 11000):
        user.type("threshold", claim)
        tips += user.numbers(r"until δ reaches ([\d.]+\d)")
    assert 0 < tips[1] < tips[0]
    assert "4 of your 4 checked lists needed more" in user.text()


def test_a_long_fit_hides_the_last_answer_and_can_be_cancelled(visit):
    user = visit("?covariates=0.2&learner=logit&imputations=2&repeats=1&folds=2")
    user.checked()
    answer = user.main.get_by_text("The estimated total is")
    expect(answer).to_be_visible()
    user.unfold("More settings")
    user.widget("repeats").locator("input").fill("50")
    user.page.keyboard.press("Enter")
    user.main.get_by_text("Learning from the covariates").wait_for()
    assert not answer.is_visible()
    user.click("Cancel")
    assert "cancelled" in user.text() and "Start again" in user.text() and not answer.count()


def test_the_specification_curve_stops_and_continues(visit):
    user = visit("choices?imputations=2&repeats=1")
    user.checked()
    user.choose("curve_learners", "XGBoost")
    user.widget("compute_curve").get_by_role("button").click()
    user.page.get_by_text("Estimating: step").wait_for()
    user.click("Cancel")
    done, steps = user.numbers(r"Stopped after (\d+) of (\d+)")
    assert 0 < done < steps

    user.click("Continue")
    assert "Stopped" not in user.text() and "moves the answer most" in user.text()
    drawn = [y for trace in user.figure("curve")["data"][:2] for y in trace["y"]]
    assert len(drawn) == steps
    assert min(drawn) < TRUTH * 1.05 and max(drawn) > TRUTH * 0.95


def test_the_check_on_simulated_data_belongs_to_its_settings(visit):
    user = visit("checks?view=self-check&covariates=3&learner=empirical&folds=1")
    user.click("Run the check")
    assert user.numbers(r"held the truth in ([\d.]+)%")[0] >= 80
    user.slide("epsilon", 1)
    assert "held the truth" not in user.text()


def test_the_simulation_shows_the_plug_in_failing(visit):
    user = visit("simulation")
    one_step, plug_in = user.figure("coverage-10")["data"]
    at = one_step["x"].index(0.25)
    assert one_step["y"][at] > 0.85 and plug_in["y"][at] < 0.05
