import math
import re
from pathlib import Path

import pytest

from tests.report.analyses import figures, words

KOSOVO = {"EXH": 1910, "ABA": 1528, "OSCE": 1786, "HRW": 685}


def test_each_list_is_set_against_its_known_size(crr):
    found = crr.json("evidence kosovo.csv --methods independence")
    checks = found["evidence"]["held_out"]
    assert {each["list"]: each["truth"] for each in checks} == KOSOVO
    for each in checks:
        ratio = (each["truth"] - each["seen"]) / (each["estimate"] - each["seen"])
        assert each["needed_delta"] == pytest.approx(math.log(ratio))
    verdict = [found["verdict"][name] for name in ("grade", "calculation", "assumption")]
    assert verdict == ["caution", "sound", "contradicted"]
    assert set(found["methods"]["methods"]) == {"one-step", "independence"}
    assert 4400 < found["benchmark"]["at_least"] <= found["benchmark"]["range"][0]


def test_the_answer_comes_with_its_claim_its_rivals_and_who_chose(crr):
    text = crr.text("estimate kosovo.csv --delta 1.3")
    assert "at least about 6,400 people" in text.splitlines()[1]
    assert "from about 6,700 to 23,000" in text and "CRR chose EXH and OSCE" in text
    assert "2 of your 4 checked lists needed more" in text
    assert "CRR chose" not in crr.text("estimate kosovo.csv --subset EXH,OSCE")


def test_a_one_sided_delta_leaves_the_other_bound_at_the_estimate(crr):
    found = crr.json("estimate kosovo.csv --delta 1.3 --direction higher")
    assert found["bounds"]["lower"] == pytest.approx(found["estimate"])
    assert found["bounds"]["lists_needing_more"] == ["EXH", "ABA"]


def test_two_lists_allow_no_check(crr):
    Path("two.csv").write_text("A,B,count\n1,0,300\n0,1,200\n1,1,100\n")
    assert "Two lists allow no check" in crr.text("evidence two.csv --figure checks.html")
    assert "Two lists allow no check" in Path("checks.html").read_text(encoding="utf-8")
    assert "two.csv" in crr.refusal("evidence two.csv --figure two.csv")


def test_the_report_withholds_a_check_that_rests_on_a_small_overlap(crr):
    rows = "1,0,0,900\n0,1,0,800\n0,0,1,701\n1,1,0,90\n1,0,1,80\n0,1,1,70\n1,1,1,3\n"
    Path("thin.csv").write_text(f"A,B,C,count\n{rows}")
    crr.text("report thin.csv --output hidden.html")
    page = Path("hidden.html").read_text(encoding="utf-8")
    assert "held_out" not in figures(page) and "Your lists" not in str(figures(page))
    assert "The figures for C are left out" in words(page)
    assert not re.search(r"\b854\b|needed δ ran|At worst", words(page))
    crr.text("report thin.csv --output whole.html --suppress-below 0")
    page = Path("whole.html").read_text(encoding="utf-8")
    assert "held_out" in figures(page) and re.search(r"\b854\b", words(page))
