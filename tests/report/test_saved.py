import copy
import json
import random
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from crr_core import Bin, CRRError, Filter, InputError, Merge, example, fit, load
from crr_core.report import tables
from crr_core.report.document import html_report
from crr_core.report.rerun import rerun
from crr_core.report.saved import saved_analysis, scenario
from crr_core.report.saved_format import dumps, loads
from tests.report.analyses import in_strata, of_example, with_names

# Users hold files like this one. Never edit or regenerate it; add another beside it.
VERSION_1 = Path(__file__).with_name("analysis-v1.json").read_bytes()
VERSION_2 = Path(__file__).with_name("analysis-v2.json").read_bytes()
KOSOVO = [example("kosovo").source]


def leaves(value, path=()):
    if isinstance(value, dict | list) and value:
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[key], (*path, key))
    else:
        yield path, value


def test_version_1_opens_whole():
    analysis = loads(VERSION_1)
    assert analysis.current.spec.alongside == ("EXH", "OSCE")
    _, merged, grouped = analysis.scenarios
    assert (merged.name, merged.results.grade) == ("ONG fusionadas, ε grande", "doubtful")
    assert merged.spec.reading.merges == (Merge("NGOs", ("ABA", "HRW")),)
    assert grouped.spec.reading.bins == (Bin("age", (18, 40)),)
    assert grouped.spec.reading.filters[0] == Filter("year", low=2003, high=2008)
    old, new = (dict(leaves(json.loads(each))) for each in (VERSION_1, dumps(analysis)))
    del old["version",]
    assert {path: new[path] for path in old} == old


def test_version_1_reproduces():
    analysis = loads(VERSION_1)
    again = rerun(analysis, KOSOVO)
    assert again.differences == ()
    assert again.found.estimate.estimate == pytest.approx(12_740.97, abs=0.01)
    assert again.scenarios[0].results.upper == pytest.approx(19_718.7, abs=0.1)
    grouped = replace(analysis, current=analysis.scenarios[2])
    assert rerun(grouped, [example("synthetic").source]).differences == ()


def test_version_1_treats_unknown_values_as_a_category():
    analysis = loads(VERSION_1)
    assert {each.spec.unknown for each in (analysis.current, *analysis.scenarios)} == {"category"}
    grouped, sources = analysis.scenarios[2], [example("synthetic").source]
    again = rerun(replace(analysis, current=grouped), sources)
    assert again.found.model.data.rows["age"].hasnans and again.found.model.imputations is None
    assert again.found.estimate.estimate == pytest.approx(grouped.results.estimate)
    imputed = replace(grouped, spec=replace(grouped.spec, unknown="impute"))
    assert not rerun(replace(analysis, current=imputed), sources).reproduced


def test_version_2_opens_whole_and_reproduces():
    analysis = loads(VERSION_2)
    spec, (pinned,) = analysis.current.spec, analysis.scenarios
    assert (spec.unknown, spec.imputations, spec.strata) == ("impute", 6, "region")
    assert (spec.subset, spec.stratum_subsets) == (None, (("Coast", ("Commission", "Church")),))
    assert (pinned.spec.unknown, pinned.spec.strata) == ("category", None)
    old, new = (dict(leaves(json.loads(each))) for each in (VERSION_2, dumps(analysis)))
    del old["version",]
    assert {path: new[path] for path in old} == old
    assert rerun(analysis, [example("synthetic").source]).differences == ()


def test_scenarios_are_described_apart():
    analysis = loads(VERSION_2)
    current, pinned = map(tables.scenario_settings, (analysis.current, *analysis.scenarios))
    assert "each stratum's own; strata by region; Commission and Church in Coast" in current
    assert "imputed 6 times" in current and "category" not in current
    assert "unknown values as a category" in pinned and "strat" not in pinned


def test_nothing_of_a_tiny_stratum_is_saved():
    dataset, spec, model = in_strata(by="region")
    assert "Hamlet" in str([each.message for each in model.estimate().warnings])
    analysis = saved_analysis(dataset.sources, spec, model)
    assert b"Hamlet" not in dumps(analysis) and b"Village" not in dumps(analysis)
    (uncovered,) = (w for w in analysis.current.results.warnings if w.code == "strata_uncovered")
    assert dict(uncovered.values)["count"] == "(number withheld)"
    assert rerun(loads(dumps(analysis)), dataset.sources).reproduced
    with pytest.raises(InputError, match="name a stratum of fewer than 5"):
        saved_analysis(dataset.sources, replace(spec, contrast=("Hamlet", "Coast")), model)


def test_a_changed_result_names_the_libraries_that_changed():
    document = json.loads(VERSION_1)
    document["libraries"]["numpy"] = "0.1"
    assert rerun(loads(json.dumps(document).encode()), KOSOVO).reproduced
    document["scenarios"][0]["results"]["estimate"] = 17_000
    changed, *causes = rerun(loads(json.dumps(document).encode()), KOSOVO).differences
    assert changed == "Scenario All four lists. The estimate: 17,000 when saved, 16,942 now."
    assert any("numpy was version 0.1" in each for each in causes)


def test_the_file_is_small_and_holds_no_records_or_small_groups():
    dataset, spec, model = with_names()
    content = dumps(saved_analysis(dataset.sources, spec, model))
    assert len(content) < 4000
    assert b"Quispe" not in content and b"Hamlet" not in content and b"Highlands" in content
    assert dataset.sources[0].sha256.encode() in content


def test_a_contrast_is_kept_when_one_of_its_groups_is_pooled():
    dataset, spec, model = with_names(contrast=("Forest", "Coast"))
    saved = loads(dumps(saved_analysis(dataset.sources, spec, model))).current
    assert "Forest" not in saved.results.groups
    assert saved.spec.contrast == ("Forest", "Coast")


def test_what_could_not_be_reopened_is_not_saved():
    dataset, spec, model = of_example("peru", subset=("CVR", "DP"))
    with pytest.raises(InputError, match="differ in: subset"):
        saved_analysis(dataset.sources, spec, fit(dataset.data, ["CVR", "ODH"]))
    with pytest.raises(InputError, match="same name"):
        saved_analysis(dataset.sources, spec, model, [scenario("A", KOSOVO, spec, model)] * 2)
    frame = load(pd.DataFrame({"A": [1, 0, 1], "B": [0, 1, 1]}))
    with pytest.raises(InputError, match="as a file"):
        saved_analysis(frame.sources, spec, model)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not JSON"),
        (b"\xff\xfe\x00", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b" " * 6_000_000, "too large"),
        (VERSION_1[:-40], "not JSON"),
        (b'{"version": 1}', "not a saved CRR analysis"),
        (b'{"format": "crr-analysis", "version": 3}', "newer CRR, in format version 3"),
        (VERSION_1.replace(b'"seed"', b'"sead"'), "'seed' is missing"),
        (VERSION_1.replace(b'"level": 0.95', b'"level": NaN'), "level is nan"),
        (VERSION_1.replace(b'"grade": "sound"', b'"grade": "failed"'), "contradict"),
    ],
    ids=range(10),
)
def test_damaged_and_newer_files_say_what_is_wrong(content, cause):
    with pytest.raises(InputError, match=f"^a.json .*{cause}"):
        loads(content, "a.json")


def test_a_file_saved_again_by_a_windows_editor_opens():
    assert loads(b"\xef\xbb\xbf" + VERSION_1.replace(b"\n", b"\r\n")) == loads(VERSION_1)


ODD = [None, True, -1, 0, 3, 0.5, 1e299, 10**400, float("nan"), "", "x", "{0}", [], {}, [[]]]
ODD += [["A", "B"], [1, 2], {"a": 1}]


def damaged(rng, original, paths):
    document = copy.deepcopy(original)
    path = rng.choice(paths)
    *way, last = path[: rng.randint(max(len(path) - 2, 1), len(path))]
    parent = document
    for key in way:
        parent = parent[key]
    if rng.random() < 0.15:
        del parent[last]
    else:
        parent[last] = rng.choice(ODD)
    return json.dumps(document).encode()


def test_any_damage_is_refused_or_harmless():
    rng, original = random.Random(0), json.loads(VERSION_1)
    paths, made = [path for path, _ in leaves(original)], of_example("kosovo")
    opened = []
    for turn in range(3000):
        content = bytearray(damaged(rng, original, paths) if turn % 4 else VERSION_1)
        if not turn % 4:
            content[rng.randrange(len(content))] = rng.randrange(256)
        try:
            opened.append(loads(bytes(content)))
        except InputError as error:
            assert str(error).startswith("The file ")
    assert 100 < len(opened) < 1500
    for analysis in opened:
        assert loads(dumps(analysis)) == analysis
        assert tables.scenario_table(analysis.scenarios).to_html()
        assert all(w.text() is not None for s in analysis.scenarios for w in s.results.warnings)
    ran = 0
    for analysis in opened[:40]:
        try:
            ran += bool(rerun(analysis, KOSOVO).found)
        except CRRError as error:
            assert str(error)
    assert ran > 20
    for analysis in opened[:5]:
        assert "Scenarios" in html_report(*made, scenarios=analysis.scenarios)
