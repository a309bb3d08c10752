"""The review: decisions override the model, travel as a file, and hold no name."""

import json
import shlex
from dataclasses import replace

import pandas as pd
import pytest

from crr_core import (
    Decision,
    InputError,
    Reading,
    Source,
    Specification,
    dump_decisions,
    load_decisions,
    named_lists,
)
from crr_core.cli import build_parser, main
from crr_core.cli.inputs import spec_from
from crr_core.data.load import parse, prepare
from crr_core.report.recipes import both
from crr_core.workbench.matching import with_another_file
from tests.matching.lists import COLUMNS, source, sources, strangers

# Rows 2 and 3 of a are strangers to all of b; rows 32 on are b's rows 2 on.
SAME, APART = Decision("a", 2, "b", 61, same=True), Decision("a", 32, "b", 2, same=False)


@pytest.fixture(scope="module")
def parsed():
    return parse(sources())


def read(parsed, *decisions, **choices):
    return prepare(parsed, Reading(match=COLUMNS, decisions=decisions, **choices))


@pytest.mark.parametrize(("decision", "overlap"), [(SAME, 31), (APART, 29)])
def test_a_decision_overrides_the_model_in_every_draw(parsed, decision, overlap):
    data = read(parsed, decision).data
    assert {each.pattern_counts[0b11] for each in data.replicates} == {overlap}
    assert read(parsed, decision, match_threshold=0.01).data.pattern_counts[0b11] == overlap


def test_the_pairs_that_matter_most_come_first_and_a_decided_one_is_not_asked_again():
    matching = prepare(parse(named_lists()), Reading(match=True, matchings=2)).matching
    pairs = matching.review()
    assert len(pairs) > 5 and all(0.02 < pair.probability < 0.98 for pair in pairs)
    assert [p.priority for p in pairs] == sorted((p.priority for p in pairs), reverse=True)
    assert all(pairs[0].values["name"]) and pairs[0].values["name"][0] not in repr(pairs[0])
    decided = matching.with_decisions([pairs[0].decision(True), pairs[1].decision(False)])
    asked = {(pair.left, pair.right) for pair in decided.review()}
    assert not asked & {(pair.left, pair.right) for pair in pairs[:2]}


@pytest.mark.parametrize(
    ("decisions", "words"),
    [
        ([SAME, Decision("a", 3, "b", 61, True), Decision("a", 2, "a", 3, False)], "contradict"),
        ([Decision("a", 999, "b", 2, True)], "no record at row 999 of 'a'"),
        ([Decision("c", 2, "b", 2, True)], "a list 'c', which is not among these"),
    ],
)
def test_impossible_decisions_are_refused(parsed, decisions, words):
    with pytest.raises(InputError, match=words):
        read(parsed, *decisions)


def test_decisions_are_refused_once_their_rows_have_moved(parsed):
    decisions = load_decisions(dump_decisions(read(parsed, SAME).reading.decisions))
    assert read(parsed, *decisions).data.pattern_counts[0b11] == 31
    a, b = sources()
    heading, *rows = a.content.splitlines(keepends=True)
    with pytest.raises(InputError, match="has changed since"):
        read(parse([Source(a.name, b"".join([heading, *rows[::-1]])), b]), *decisions)


@pytest.mark.parametrize(
    "content",
    [b"", b"\xff\x00", b"[]", b'{"format": "crr-match-decisions/1", "decisions": [{"left": 1}]}'],
)
def test_another_file_is_no_file_of_decisions(content):
    with pytest.raises(InputError, match="not a file of matching decisions"):
        load_decisions(content)


def test_the_command_and_the_saved_choices_give_the_decisions_back(parsed):
    reading = read(parsed, SAME, APART, include_unnamed=True, matchings=3).reading
    odd = Decision("x,y:1@", 2, "-z", 3, False, "0123456789")
    for each in (reading, replace(reading, decisions=(odd,))):
        spec = Specification(each)
        assert Specification.from_dict(json.loads(json.dumps(spec.to_dict()))) == spec
        line, script = both(sources(), spec)
        assert spec_from(build_parser().parse_args(shlex.split(line)[1:])) == spec
        assert "import Decision, " in script


def test_the_command_line_from_the_example_to_a_saved_analysis(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def crr(line):
        assert main(shlex.split(line)) == 0
        return capsys.readouterr().out

    crr("example names --output lists")
    files = "lists/police.csv lists/church.csv lists/press.csv"
    flag = crr(f"match {files} --matchings 2 --review 1").split("To decide: ")[1].split(" or ")[0]
    written = "--output people.csv --save-decisions decisions.json --covariates age,date --json"
    found = json.loads(crr(f"match {files} --matchings 2 {flag} {written}"))
    people = pd.read_csv("people.csv")
    assert list(people) == ["person", "police", "church", "press", "age", "date", "rows"]
    assert (
        len(people) == found["people"] == json.loads(crr("estimate people.csv --json"))["observed"]
    )
    assert any(set(flag.split()[1].split(",")) <= set(rows.split()) for rows in people["rows"])
    said = crr(f"estimate --match {files} --matchings 2 --decisions decisions.json --save a.json")
    assert "Threshold 0.99" in said and "1 the same person" in said
    assert main(["run", "a.json", *files.split()]) == 0


def test_decisions_outlast_the_adding_and_leaving_out_of_a_list(parsed):
    reading = with_another_file(read(parsed, SAME).reading)
    three = parse([*sources(), source("c", strangers(seed=1)[0])])
    added = prepare(three, reading)
    assert added.data.pattern_counts[0b011] == 31
    fewer = prepare(three, replace(added.reading, lists=("a", "c")))
    assert fewer.reading.decisions == reading.decisions and not fewer.matching.decisions
