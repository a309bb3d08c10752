import json
import math
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.method_record import attempts, record_of
from crr_core import CaptureData, InputError, fit
from crr_core.cli import main
from crr_core.comparators import METHODS, compare, comparison, counts
from crr_core.comparators.record import method_records
from crr_core.comparators.selection import best_model
from crr_core.estimation.benchmark import track_record
from crr_core.figures.forest import forest_figure
from crr_core.messages import Messages
from crr_core.notices import notice
from tests.comparators.worlds import cell_data
from tests.tables import PUBLISHED, count_data, count_frame, published

QUICK = [name for name in METHODS if name != "latent-class"]


def test_an_unidentified_subset_does_not_sink_the_other_methods():
    data = published("uk")
    found = compare(data, ["one-step", "tmle", "independence"], subset=data.lists).methods
    assert [each.estimate is None for each in found.values()] == [True, True, False]
    assert "13 profiles are empty" in found["one-step"].particulars()


def test_nor_does_a_calculation_that_breaks_down(monkeypatch):
    singular = np.zeros((2, 2))
    monkeypatch.setattr("crr_core.comparators.counts.pairwise", lambda *_: np.linalg.inv(singular))
    found = compare(published("peru"), ["pairwise", "saturated"]).methods
    assert found["pairwise"].reason.code == "method_failed"
    assert found["saturated"].estimate == pytest.approx(215_323.67, abs=0.01)


def test_a_given_model_is_reused_with_its_warnings(monkeypatch):
    data = published("peru")
    model = fit(data, data.lists)
    monkeypatch.setattr(comparison, "fit", None)
    result = compare(data, ["one-step"], model=model, epsilon=0.04).methods["one-step"]
    ours = model.estimate(0.04)
    assert (result.estimate, result.interval) == (ours.estimate, ours.ci_log)
    assert result.warnings == ours.warnings and result.verdict.grade == "doubtful"


@pytest.mark.parametrize(
    "settings",
    [
        {"methods": ["bayes"]},
        {"methods": []},
        {"level": 95},
        {"seed": -1},
        {"epsilon": 2},
        {"subset": ["CVR", "XX"]},
        {"model": fit(published("kosovo"))},
        {"model": fit(published("peru"), ["CVR", "DP"]), "subset": ["CVR", "ODH"]},
    ],
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError):
        compare(published("peru"), **{"methods": ["chapman"]} | settings)


def test_doubts_about_the_lists_mark_every_method_and_those_about_covariates_do_not():
    frame = count_frame(*PUBLISHED["peru"]).assign(age=range(7))
    data = CaptureData.from_frame(frame, ["CVR", "DP", "ODH"], ["age"], "count")
    copy = notice("list_is_copy", "serious", list="DP", other="ODH")
    data = replace(data, notices=(copy, notice("covariate_is_id", "serious", column="age")))
    assert compare(data, ["saturated"]).methods["saturated"].warnings == (copy,)


def test_progress_rises_to_its_end():
    calls = []
    compare(published("kosovo"), QUICK, progress=lambda *step: calls.append(step))
    assert calls == sorted(calls) and calls[-1][0] == calls[-1][1] > calls[0][0]


def test_the_order_of_the_columns_does_not_matter():
    frame, lists = count_frame(*PUBLISHED["kosovo"]), ["HRW", "OSCE", "ABA", "EXH"]
    shuffled = compare(CaptureData.from_frame(frame, lists, count="count"), QUICK).methods
    for name, result in compare(published("kosovo"), QUICK).methods.items():
        assert shuffled[name].interval == pytest.approx(result.interval)


def few_draws(method, *arguments):
    """The two searches share their bootstrap, so one of them is enough to try it."""
    return best_model(method, *arguments, draws=40 * (method == "loglinear-bic"))


def tables(cells):
    counts = st.sampled_from([0, 0, 0, 1, 2, 7, 40, 900, 10**6, 10**9])
    return st.lists(counts, min_size=cells, max_size=cells)


@settings(derandomize=True, database=None, max_examples=50, deadline=None)
@given(st.sampled_from([3, 7, 7, 15]).flatmap(tables))
def test_any_table_gives_a_possible_total_or_a_reason(cells):
    data = cell_data([cells[0] + 1, cells[1] + 1, *cells[2:]])
    with patch.object(counts, "best_model", few_draws):
        found = compare(data, QUICK)
    for result in found.methods.values():
        if result.estimate is None:
            assert result.reason and result.interval is None
        else:
            assert data.observed <= result.estimate < math.inf
            low, high = result.leading_interval
            assert data.observed <= low <= result.interval[0] <= result.interval[1] <= high
        for messages in (Messages("en"), Messages("es")):
            texts = [result.label, result.assumption, *(each.text for each in result.warnings)]
            assert all(text(messages) for text in texts)
            assert "{" not in result.particulars(messages)


def test_the_figure_draws_only_estimates_that_exist_and_shows_names_as_text():
    data = count_data("<b>A $B$ C", "100 50 010 40 001 30 110 5 101 4 011 3")
    found = compare(data, ["petersen", "saturated", "independence"])
    figure = forest_figure(found)
    drawn = {trace.y[0]: trace.x[0] for trace in figure.data if trace.x[0]}
    assert drawn == {0: 59 * 48 / 5, 2: found.methods["independence"].estimate}
    assert figure.layout.yaxis2.ticktext[1] == "No estimate"
    assert "&lt;b&gt;A and &#36;B&#36;" in figure.layout.yaxis.ticktext[0]


@pytest.fixture
def crr(tmp_path, capsys):
    def run(name, *flags):
        lists, counts = PUBLISHED[name]
        count_frame(lists, counts).to_csv(tmp_path / "t.csv", index=False)
        read = ["--lists", lists.replace(" ", ","), "--count", "count"]
        return main(["compare", str(tmp_path / "t.csv"), *read, *flags]), *capsys.readouterr()

    return run


def test_the_command_prints_every_method_as_strict_json(crr):
    code, out, _ = crr("uk", "--subset", "NG,PFNCA", "--json")
    methods = json.loads(out, parse_constant=pytest.fail)["methods"]
    assert (code, tuple(methods)) == (0, METHODS)
    assert methods["one-step"]["estimate"] == pytest.approx(10_174.40, abs=0.01)
    assert (methods["saturated"]["estimate"], methods["saturated"]["interval"]) == (None, None)
    assert methods["saturated"]["reason"]["code"] == "empty_patterns"
    assert methods["petersen"]["lists"] == ["PFNCA", "NG"]
    assert len(methods["petersen"]["pairs"]) == 10
    assert methods["latent-class"]["ess"] > 400


@pytest.mark.parametrize("names", [["independence,two-list"], ["independence", "two-list"]])
def test_the_command_prints_the_chosen_methods_for_a_reader(crr, names):
    code, out, _ = crr("kosovo", "--two-lists", "ABA,HRW,OSCE", "--methods", *names)
    assert code == 0 and "Chapman" not in out
    assert "7,390" in out and "doubtful" in out and "ABA against HRW and OSCE merged" in out


def test_the_command_prints_each_method_before_a_slower_one_starts(crr, monkeypatch, capsys):
    printed = []

    def slow(job, _):
        printed.append(capsys.readouterr().out)
        return counts.chao(job.table)

    monkeypatch.setitem(counts.ON_COUNTS, "loglinear-aic", slow)
    crr("kosovo", "--methods", "loglinear-aic,independence")
    record = method_records()["independence"]
    assert f"[independence]: 7,390 (7,150 to 7,660); held {record.held} of 32" in printed[0]


def test_the_shipped_record_covers_every_method_and_is_what_the_checks_give():
    assert set(method_records()) == set(METHODS)
    ours, track = method_records()["one-step"], track_record(2)
    assert (ours.held, ours.checks) == (track.covered, track.checks)
    for method, checks in attempts(["model-average", "chao"]).items():
        shipped = vars(method_records()[method])
        assert vars(record_of(method, checks)) == pytest.approx(shipped, abs=1e-4)


def test_an_unknown_method_exits_2_and_lists_the_known_ones(crr):
    code, out, error = crr("kosovo", "--methods", "bayes")
    assert (code, out) == (2, "") and "'bayes'" in error and "latent-class" in error


@pytest.mark.parametrize(("both", "grade"), [(3, "doubtful"), (15, "caution"), (40, "sound")])
def test_with_two_lists_every_method_judges_the_overlap_alike(both, grade):
    data = count_data("A B", f"10 90 01 80 11 {both}")
    found = compare(data, [name for name in QUICK if name not in ("two-list", "tmle")]).methods
    assert {name: each.verdict.grade for name, each in found.items()} == dict.fromkeys(found, grade)
