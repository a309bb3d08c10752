"""From lists of names to an estimate, in the browser."""

import json
from pathlib import Path

import pytest

from crr_core import named_lists

FAULTS = Path(__file__).resolve().parents[3] / "shared" / "faults"


def upload(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def test_three_files_of_bare_names_are_warned_of_and_then_matched(visit):
    if not (files := sorted(FAULTS.glob("names-*.csv"))):
        pytest.skip("the invented files are expected in ../shared/faults")
    user = visit("data")
    user.upload(*files)
    assert "looks like people's names" in user.text()
    user.click("Match the records")
    user.go("Estimate")
    total, low, high = user.numbers(r"about ([\d,]+).*? interval of ([\d,]+) to ([\d,]+)")
    # True links give 570, of 600.
    assert total == pytest.approx(570, rel=0.05) and low < 600 < high
    assert "10 plausible matchings" in user.text()


def test_reviewing_exporting_importing_and_the_two_sensitivities(visit):
    user = visit("data")
    user.upload(*(upload(each.name, each.content) for each in named_lists()))
    user.click("Match people by name")
    user.unfold("Review doubtful pairs")
    first = user.widget("matching").locator("thead").first.inner_text()
    user.main.get_by_text("Same person").first.click()
    user.main.get_by_text("Different people").nth(1).click()
    user.click("Apply decisions")
    assert user.numbers(r"Decided: (\d+)") == [2] and first not in user.text()
    exported = user.download("match_export")
    assert sorted(each["same"] for each in json.loads(exported)["decisions"]) == [False, True]

    user.main.get_by_role("combobox", name="Take back a decision").click()
    user.page.get_by_role("option").first.click()
    user.settle()
    assert user.numbers(r"Decided: (\d+)") == [1]
    user.upload(upload("other.json", b"{}"), box=1)
    assert "not a file of matching decisions" in user.text()
    user.upload(upload("decisions.json", exported), box=1)
    assert user.numbers(r"Decided: (\d+)") == [2]

    user.unfold("The estimate against the match threshold")
    totals = user.figure("thresholds")["data"][-1]["y"]
    assert len(totals) == 6 and totals[0] < totals[-1]
    user.go("Sensitivity", "Matching errors")
    (before,) = user.numbers(r"total is about ([\d,]+)")
    user.slide("missed_matches", 1)
    assert user.numbers(r"If (\d+)% of the true") == [6]
    assert user.numbers(r"total is about ([\d,]+)")[0] < before
