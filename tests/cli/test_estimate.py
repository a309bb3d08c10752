import os
import subprocess
import sys
from pathlib import Path

import pytest

from crr_core import __version__

GROUPS = "estimate synthetic.csv --covariates region --by perpetrator --learner logit --repeats 1"
# In each cell one profile has a single person, who is never in the fold that predicts them.
FAILING = "estimate thin.csv --lists A,B --covariates x --learner empirical --epsilon 0"


@pytest.fixture
def thin(crr):
    rows = [f"1,0,{x},200\n0,1,{x},200\n1,1,{x},1\n" for x in "abc"]
    Path("thin.csv").write_text("A,B,x,count\n" + "".join(rows))


def test_json_has_the_public_keys_and_the_published_values(crr):
    found = crr.json("estimate peru.csv --subset CVR,DP --epsilon 0 --delta 0.2")
    assert found["observed"] == 24_692
    assert found["estimate"] == pytest.approx(68_372.68, abs=0.01)
    assert found["plugin"] == pytest.approx(68_372.68, abs=0.01)
    assert found["se"] == pytest.approx(2_081.9, rel=1e-3)
    assert found["ci_log"] == pytest.approx([64_479, 72_647], abs=1)
    assert found["ci_wald"] == pytest.approx([64_292, 72_453], abs=1)
    bounds = found["bounds"]
    assert [bounds["lower"], bounds["upper"]] == pytest.approx([60_454.7, 78_043.7], abs=0.1)
    for name in ("ci_wald", "ci_log", "ci_imbens_manski"):
        assert bounds[name][0] < bounds["lower"] < bounds["upper"] < bounds[name][1]
    assert {tuple(each) for each in found["warnings"]} == {("code", "message")}
    assert (found["failure"], found["verdict"]["calculation"]) == (None, "sound")
    assert (found["verdict"]["grade"], found["verdict"]["assumption"]) == (
        "caution",
        "contradicted",
    )
    assert not {"groups", "contrast", "tipping_point"} & set(found)


def test_text_gives_the_answer_first_and_names_the_defaults(crr):
    first, claim, _, second, *_ = crr.text("estimate peru.csv --subset CVR,DP").splitlines()
    assert "24,692" in first and "68,000" in first and "64,000 to 73,000" in first
    assert "at least about 44,000" in claim and "not on ODH" in second
    text = crr.text("estimate synthetic.csv")
    assert "CRR chose Commission and Ombudsman" in text and "choose with --subset" in text
    assert "--covariates could use: region, perpetrator" in text


def test_groups_their_contrast_and_both_tipping_points(crr):
    claims = f"{GROUPS} --delta 0.2 --contrast Insurgents,State --threshold 10000"
    found = crr.json(claims)
    groups, contrast = found["groups"], found["contrast"]
    assert list(groups) == ["Insurgents", "State"]
    first, second = (each["estimate"] for each in groups.values())
    assert first + second == pytest.approx(found["estimate"])
    assert contrast["difference"] == pytest.approx(first - second)
    assert contrast["ratio"] == pytest.approx(first / second)
    assert "grouping_added" in [each["code"] for each in found["warnings"]]
    assert found["group_tipping_point"]["groups"] == ["Insurgents", "State"]
    at_tip = crr.json(f"{GROUPS} --delta {found['tipping_point']['delta']}")
    assert at_tip["bounds"]["ci_log"][0] == pytest.approx(10_000, abs=1)
    text = crr.text(claims)
    for words in ("Insurgents minus State", "“Insurgents exceeds State”", "exceeds 10,000”"):
        assert words in text


def test_a_grouping_column_is_not_added_twice(crr):
    found = crr.json("estimate synthetic.csv --covariates sex --by SEX --repeats 1")
    assert (found["covariates"], list(found["groups"])) == (["sex"], ["F", "M"])


def test_doubtful_groups_say_why_and_so_does_their_contrast(crr, thin):
    text = crr.text("estimate thin.csv --lists A,B --by x --contrast a,b --learner logit")
    assert "Serious: a: fewer than 5 people are on exactly A + B" in text
    assert "This comparison is doubtful" in text


def test_a_failed_estimate_is_null_with_its_reason(crr, thin):
    found = crr.json(f"{FAILING} --delta 0.2 --by x --contrast a,b --threshold 5000 --save a.json")
    assert [found[name] for name in ("estimate", "se", "ci_log", "ci_wald")] == [None] * 4
    assert found["failed"] and found["failure"] in found["warnings"]
    assert found["tipping_point"]["outcome"] == "unavailable"
    text = crr.text(f"{FAILING} --delta 0.2")
    assert "no usable estimate" in text and found["failure"]["message"] in text
    assert "about" not in text.splitlines()[0] and "One-step" not in text
    assert crr.json("run a.json thin.csv")["reproduced"]
    assert "no usable estimate" in crr.text("report thin.csv --analysis a.json --output r.html")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("estimate", "FILE"),
        ("estimate absent.csv", "absent.csv cannot be read"),
        ("estimate .", "cannot be read"),
        ("estimate peru.csv --eps 0.1", "--eps"),
        ("estimate peru.csv --epsilon nan", "from 0 to below 1"),
        ("estimate peru.csv --epsilon 0,02", "--epsilon"),
        ("estimate peru.csv --delta -1", "delta is -1"),
        ("estimate peru.csv --level 95", "such as 0.95"),
        ("estimate peru.csv --folds 0", "folds is 0"),
        ("estimate peru.csv --seed -1", "seed is -1"),
        ("estimate peru.csv --threshold inf", "number of people"),
        ("estimate peru.csv --learner magic", "forest"),
        ("estimate peru.csv --subset CVR,XX", "Choose from CVR, DP, ODH"),
        ("estimate peru.csv --lists CVR,XX", "no column 'XX'"),
        ("estimate peru.csv --pin Main", "--save"),
        ("estimate peru.csv --save absent/a.json", "folder that does not exist"),
        ("estimate uk.csv --subset LA,NG,PFNCA,GO,GP", "13 profiles are empty"),
        ("estimate synthetic.csv --contrast F,M", "--by"),
        ("estimate synthetic.csv --by sex --contrast F,X --repeats 1", "Choose from F, M"),
        ("compare peru.csv --methods magic", "no method 'magic'"),
        ("curve peru.csv --also-subset CVR,XX", "no list 'XX'"),
        ("curve peru.csv --also-learners magic", "magic"),
        ("curve peru.csv --also-epsilons x", "--also-epsilons"),
        ("curve uk.csv --subset LA,GP", "not identified"),
        ("sensitivity peru.csv --deltas 0,-1", "delta is -1"),
        ("check peru.csv --draws 1", "draws"),
        ("simulate --draws 0", "draws"),
        ("run peru.csv peru.csv", "not JSON"),
        ("report peru.csv", "--output"),
        ("report peru.csv --output r.html --suppress-below -1", "suppression limit"),
        ("report peru.csv --output r.html --analysis a.json --seed 0", "Leave out --seed"),
        ("report peru.csv --output r.html --analysis a.json --bin a=1", "Leave out --bin"),
        ("example mars", "kosovo"),
        ("app --port 0", "--port"),
    ],
)
def test_bad_input_gets_one_plain_message(crr, line, cause):
    before = sorted(Path().iterdir())
    assert cause in crr.refusal(line)
    assert sorted(Path().iterdir()) == before


def test_names_cannot_steer_the_terminal(crr):
    assert "\\x1b[2J" in crr.refusal("estimate '\x1b[2J.csv'")


def test_as_a_process_with_an_ascii_terminal(crr):
    def run(*words):
        command = [sys.executable, "-m", "crr_core", *words]
        environment = os.environ | {"PYTHONIOENCODING": "ascii"}
        return subprocess.run(command, capture_output=True, text=True, env=environment)

    good = run("estimate", "kosovo.csv", "--delta", "0.2")
    assert (good.returncode, good.stderr) == (0, "") and "4,400" in good.stdout
    bad = run("estimate", "uk.csv", "--subset", "LA,GP", "--json")
    assert (bad.returncode, bad.stdout, bad.stderr.count("\n")) == (2, "", 1)


def test_version(crr, capsys):
    with pytest.raises(SystemExit, match="0"):
        crr("--version")
    assert capsys.readouterr().out == f"crr {__version__}\n"


def test_the_peru_records(crr, peru_folder):
    line = f"estimate '{peru_folder}/peru.csv' --subset CVR,DP --epsilon 0"
    assert crr.json(line)["estimate"] == pytest.approx(68_372.68, abs=0.01)
    state = crr.json(f"{line} --filter perpetrator=State")
    assert state["estimate"] == pytest.approx(23_066.58, abs=0.01)
