import json
import shlex

import pytest

from crr_core import plan_from_guesses
from crr_core.cli import main
from crr_core.comparators import METHODS
from crr_core.data.examples import example


def estimates(visitor):
    traces = visitor.figure("methods")["data"]
    return {trace["name"]: trace["x"][0] for trace in traces if trace["x"][0]}


def test_other_methods_follow_the_settings_and_match_the_command(visit, tmp_path, capsys):
    visitor = visit()
    visitor.clear("covariates")
    visitor.go("Checks", "Other methods")
    before = estimates(visitor)
    assert len(before) == len(METHODS)
    visitor.unfold("The model average")
    assert sum(visitor.figure("posterior")["data"][0]["y"]) == pytest.approx(0.99)
    assert "from the graph that links" in visitor.text()
    assert "(doubtful)" in visitor.text() and "The model does not fit" in visitor.text()

    visitor.choose("subset", "Church")
    after = estimates(visitor)
    assert after["CRR one-step"] != before["CRR one-step"]
    assert after["Bayesian latent class"] == before["Bayesian latent class"]

    visitor.unfold("Choose the methods")
    visitor.clear("compare_methods")
    assert "Choose at least one method" in visitor.text()
    visitor.choose("compare_methods", "Two-list, doubly robust")
    visitor.choose("compare_second", "Ombudsman")
    shown = estimates(visitor)
    petersen = before["Lincoln–Petersen: Commission and Ombudsman"]
    assert shown == {"Two-list: Commission against Ombudsman": pytest.approx(petersen)}
    assert b"Commission against Ombudsman" in visitor.download("csv--methods", menu="methods")

    visitor.unfold("The command that gives these results")
    words = shlex.split(visitor.main.locator("code").inner_text().splitlines()[-1])
    (tmp_path / words[2]).write_bytes(example("synthetic").source.content)
    assert main([words[1], str(tmp_path / words[2]), *words[3:], "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)["methods"]
    assert [each["estimate"] for each in printed.values()] == list(shown.values())

    visitor.clear("compare_methods")
    visitor.choose("compare_methods", "Chapman")
    visitor.unfold("Which method does best on your own lists?")
    assert visitor.widget("exhibit-methods-held-out").locator("tbody tr").count() == 2


def test_a_study_is_planned_from_the_data_and_from_guesses(visit):
    visitor = visit("method?view=planning&data=peru")
    assert visitor.numbers(r"people wide, from ([\d,]+) to ([\d,]+)") == [64_500, 72_600]
    visitor.type("plan_records", 5000)
    assert "best use of 5,000 more records" in visitor.text()

    visitor.page.get_by_text("Guesses, with no data").click()
    visitor.settle()
    visitor.type("plan_sizes", "2,500")
    assert "cannot be read" in visitor.text()
    visitor.type("plan_sizes", "Police=2500, *Church*=900")
    wanted = plan_from_guesses([2500, 900], 10_000, 5000)
    interval, left = (bars["x"][1] for bars in visitor.figure("plan")["data"])
    assert (interval, left) == pytest.approx((wanted.best.width, wanted.best.delta_width))
    assert "More records on *Church*" in visitor.text()
