import math

import pytest

from crr_core.cli import curve

CURVE = "curve kosovo.csv --subset ABA,HRW --epsilon 0 --also-subset EXH,ABA,OSCE,HRW"


def test_subsets_include_those_that_are_not_identified(crr):
    found = crr.json("subsets uk.csv")
    rows = {frozenset(each["subset"]): each for each in found["subsets"]}
    assert found["possible"] == len(rows) == 26
    assert rows[frozenset({"NG", "PFNCA"})]["estimate"] == pytest.approx(10_174.40, abs=0.01)
    every = rows[frozenset({"LA", "NG", "PFNCA", "GO", "GP"})]
    assert (every["identified"], every["empty_profiles"], every["estimate"]) == (False, 13, None)
    text = crr.text("subsets uk.csv")
    assert "no: 13 empty" in text and "Never choose by result" in text


def test_sensitivity_gives_both_sweeps_the_grid_and_the_measured_interactions(crr):
    line = "sensitivity peru.csv --subset CVR,DP --epsilons 0,0.1 --deltas 0,0.2"
    found = crr.json(line)
    assert found["by_epsilon"][0]["grade"] == "caution"
    assert [(p["epsilon"], p["calculation"]) for p in found["by_epsilon"]] == [
        (0, "sound"),
        (0.1, "doubtful"),
    ]
    assert found["by_epsilon"][0]["estimate"] == pytest.approx(68_372.68, abs=0.01)
    assert found["by_delta"][1]["upper"] == pytest.approx(78_043.7, abs=0.1)
    cells = {(each["epsilon"], each["delta"]): each for each in found["grid"]}
    assert len(cells) == 4 and cells[0, 0.2]["lower"] == pytest.approx(60_454.7, abs=0.1)
    [measured] = found["interactions"]
    assert measured["among"] == "ODH"
    assert measured["value"] == pytest.approx(math.log(1214 * 3354 / (766 * 1218)))
    text = crr.text(line)
    assert "60,500–78,000" in text and "doubtful" in text
    assert "Held-out lists" in text and "pass while it fails there" in text


def test_the_default_sweeps_pass_through_the_chosen_settings(crr):
    found = crr.json("sensitivity kosovo.csv --epsilon 0.007 --delta 0.33")
    assert 0.007 in [each["epsilon"] for each in found["by_epsilon"]]
    assert 0.33 in [each["delta"] for each in found["by_delta"]]


def test_the_curve_gives_every_combination(crr):
    found = crr.json(CURVE)
    assert found["complete"]
    assert [p["estimate"] for p in found["points"]] == pytest.approx([12_740.97, 16_941.88])
    assert found["influence"] == {"subset": pytest.approx(16_941.88 - 12_740.97, abs=0.02)}
    assert "The choice of subset moves the answer most." in crr.text(CURVE)


def test_the_curve_agrees_with_single_estimates(crr):
    base = "synthetic.csv --learner logit --repeats 1"
    more = "--also-covariates '' --also-epsilons 0.1 --also-epsilons 0.2 --also-learners empirical"
    points = crr.json(f"curve {base} --covariates region {more}")["points"]
    assert len(points) == 9
    for p in (points[0], points[-1]):
        chosen = f"--covariates '{','.join(p['covariates'])}' --epsilon {p['epsilon']}"
        alone = crr.json(f"estimate {base} {chosen} --learner {p['learner']}")
        assert (alone["estimate"], alone["verdict"]["calculation"]) == (p["estimate"], p["grade"])


def test_the_curve_says_why_a_combination_has_no_estimate(crr):
    assert "- Row 2: The subset LA, GP is not identified" in crr.text(
        "curve uk.csv --also-subset LA,GP"
    )


def test_a_stopped_curve_prints_what_is_done(crr, monkeypatch):
    def interrupt(done, steps):
        raise KeyboardInterrupt

    monkeypatch.setattr(curve, "terminal_progress", lambda label: interrupt)
    assert crr.text(CURVE).startswith("Stopped after 1 of 2 estimates.")
    found = crr.json(CURVE)
    assert (found["complete"], len(found["points"])) == (False, 1)


def test_compare(crr):
    line = "compare kosovo.csv --methods independence,saturated"
    methods = crr.json(line)["methods"]
    assert methods["independence"]["estimate"] == pytest.approx(7_394.59, rel=1e-3)
    assert methods["saturated"]["interval"] == pytest.approx([9_115, 35_336], rel=1e-2)
    assert "Log-linear: saturated [saturated]" in crr.text(line)
    absent = crr.json("compare uk.csv --methods saturated")["methods"]["saturated"]
    assert absent["estimate"] is None and "does not exist" in absent["reason"]["message"]


def test_check_warns_of_a_floor_that_ruins_coverage(crr):
    line = "check peru.csv --subset CVR,DP --draws 6"
    assert crr.json(line)["true_total"] == 68_373
    assert crr.json(f"{line} --epsilon 0.1")["undercovers"]
    assert "Do not rely on these settings" in crr.text(f"{line} --epsilon 0.1")


def test_simulate(crr):
    found = crr.json("simulate --draws 2")
    assert found["draws"] == 2 and {each["b"] for each in found["results"]} == {1, 10}
    assert len(crr.text("simulate --draws 2").splitlines()) == len(found["results"]) + 1
