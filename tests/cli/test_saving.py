from pathlib import Path

import pytest

from crr_core import example

SAVE = "estimate synthetic.csv --by region --repeats 1 --seed 3 --delta 0.2 --save a.json"


def test_the_same_data_give_the_same_numbers_under_any_name(crr):
    first = crr.json(SAVE)
    Path("synthetic.csv").rename("renamed.txt")
    again = crr.json("run a.json renamed.txt")
    assert (again["reproduced"], again["differences"]) == (True, [])
    for name in ("estimate", "se", "ci_log", "bounds", "groups", "verdict"):
        assert again[name] == first[name]
    assert crr.text("run a.json renamed.txt").startswith("The data and the results are the same")


def test_other_data_say_what_differs(crr):
    crr.text("estimate peru.csv --subset CVR,DP --save a.json --pin Main")
    Path("new.csv").write_text(Path("peru.csv").read_text().replace(",623", ",624"))
    found = crr.json("run a.json new.csv")
    assert not found["reproduced"] and not found["scenarios"][0]["rerun"]
    assert "People documented: 24,692 when saved, 24,693 now." in found["differences"]
    assert any(line.startswith("The estimate: 68,373 when") for line in found["differences"])
    assert not any("People on ODH" in line for line in found["differences"])
    assert "made from other data" in crr.text("run a.json new.csv")
    assert "The data differ" in crr.text("report new.csv --analysis a.json --output r.html")
    assert "This scenario was made from other data." in Path("r.html").read_text("utf-8")
    message = crr.refusal("run a.json kosovo.csv")
    assert "The data differ" in message and "no column 'CVR'" in message


def test_other_bytes_with_the_same_records(crr):
    crr.text("estimate peru.csv --save a.json")
    Path("new.csv").write_bytes(Path("peru.csv").read_bytes().replace(b"\n", b"\r\n"))
    assert "The results are nevertheless the same." in crr.text("run a.json new.csv")


def test_one_file_a_list_in_any_order(crr):
    for name, ids in (("A", range(60)), ("B", range(30, 100))):
        Path(f"{name}.csv").write_text("id\n" + "".join(f"p{i}\n" for i in ids))
    assert crr.json("estimate A.csv B.csv --id id --save a.json")["estimate"] == pytest.approx(140)
    Path("A.csv").rename("other.csv")
    assert crr.json("run a.json B.csv other.csv")["reproduced"]


def test_saving_does_not_settle_a_doubt_about_the_reading(crr):
    Path("t.csv").write_text("A,B,C,count\n1,0,0,90\n0,1,0,80\n1,1,0,40\n1,0,1,50\n1,1,1,30\n")
    first = crr.json("estimate t.csv --save a.json")
    assert "never_alone" in [each["code"] for each in first["verdict"]["reasons"]]
    again = crr.json("run a.json t.csv")
    assert again["reproduced"] and again["verdict"] == first["verdict"]


def test_pinned_scenarios_survive_saving_again(crr):
    crr.text("estimate peru.csv --subset CVR,DP --save a.json --pin Two")
    crr.text("estimate peru.csv --subset CVR,DP,ODH --save a.json --pin Three")
    assert "Scenarios: Two; Three." in crr.text("estimate peru.csv --save a.json")
    found = {s["name"]: s["estimate"] for s in crr.json("run a.json peru.csv")["scenarios"]}
    assert found == pytest.approx({"Two": 68_372.68, "Three": 215_323.67})
    assert "Three: peru.csv; subset CVR, DP, ODH" in crr.text("run a.json peru.csv")


@pytest.mark.parametrize(
    "line",
    [
        "estimate peru.csv --save uk.csv",
        "estimate uk.csv --save uk.csv",
        "report peru.csv --output uk.csv",
        "example peru --output uk.csv",
    ],
)
def test_a_file_of_another_kind_is_never_overwritten(crr, line):
    assert "left as it is" in crr.refusal(line)
    assert Path("uk.csv").read_bytes() == example("uk").source.content


def test_a_newer_analysis_is_not_overwritten(crr):
    content = '{"format": "crr-analysis", "version": 3}'
    Path("a.json").write_text(content)
    assert "newer CRR" in crr.refusal("estimate peru.csv --save a.json")
    assert Path("a.json").read_text() == content


def test_a_report_replaces_a_report_and_leaves_nothing_else(crr):
    before = set(Path().iterdir())
    crr.text("report peru.csv --output r.html --methods ''")
    assert "Other methods" not in Path("r.html").read_text("utf-8")
    crr.text("report peru.csv --output r.html --language es --title Perú --methods chapman")
    page = Path("r.html").read_text("utf-8")
    assert "<h1>Perú</h1>" in page and "Chapman" in page and "crr estimate peru.csv" in page
    assert set(Path().iterdir()) - before == {Path("r.html")}


def test_examples_are_written_unchanged(crr):
    content = example("kosovo").source.content
    assert crr.text("example kosovo") == content.decode()
    crr.text("example kosovo --output k.csv")
    assert Path("k.csv").read_bytes() == content
