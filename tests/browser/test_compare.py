import json
import shlex

import pytest

from crr_core.cli import main
from crr_core.data.examples import example


def estimates(visitor):
    traces = visitor.figure("methods")["data"]
    return {trace["name"]: trace["x"][0] for trace in traces if trace["x"][0]}


def test_other_methods_follow_the_settings_and_match_the_command(visit, tmp_path, capsys):
    visitor = visit()
    visitor.clear("covariates")
    visitor.page.get_by_text("Challenge", exact=True).filter(visible=True).first.click()
    visitor.page.get_by_role("menuitem", name="Other methods").click()
    visitor.settle()
    before = estimates(visitor)
    assert len(before) == 11
    assert "(doubtful)" in visitor.text() and "The model does not fit" in visitor.text()

    visitor.choose("subset", "Church")
    after = estimates(visitor)
    assert after["CRR one-step"] != before["CRR one-step"]
    assert after["Bayesian latent class"] == before["Bayesian latent class"]

    visitor.unfold("Choose the methods")
    visitor.clear("compare_methods")
    assert "Choose at least one method" in visitor.text()
    visitor.choose("compare_methods", "Two-list")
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
