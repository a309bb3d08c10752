"""Results print briefly, show as HTML, turn into frames, and never print a record."""

import inspect
from importlib import import_module

import pandas as pd
import pytest

import crr_core as crr
from crr_core.studies.findings import findings
from tests.estimation.worlds import healthy, stratified, with_probabilities

MARKUP = "<img src=x>"
SECRET = "Quispe"
RESULTS = ["estimate", "bounds", "groups", "comparison", "curve", "epsilons", "deltas", "grid"]
DOCUMENTED = [
    "crr_core.cli.recipes:both",
    "crr_core.report.document:html_report",
    "crr_core.report.rerun:rerun",
    "crr_core.report.saved:saved_analysis",
    "crr_core.report.saved:scenario",
    "crr_core.report.saved_format:dumps",
    "crr_core.report.saved_format:loads",
]


@pytest.fixture(scope="module")
def dataset():
    frame = healthy(1500).query("A + B > 0").rename(columns={"A": MARKUP})
    frame["g"] = frame["g"].replace("north", MARKUP)
    frame["family"] = [SECRET, *["other"] * (len(frame) - 1)]
    return crr.load(frame, crr.Reading([MARKUP, "B"], ["g", "family"]))


@pytest.fixture(scope="module")
def model(dataset):
    return crr.fit(dataset.data, learner="logit", repeats=1)


@pytest.fixture(scope="module")
def results(model):
    return {
        "estimate": model.estimate(),
        "bounds": model.bounds(0.2),
        "groups": crr.estimate_groups(model, "g", delta=0.2),
        "comparison": crr.compare(model.data, ["one-step", "petersen", "pairwise"], model=model),
        "curve": crr.specification_curve(model.data, [model.subset], [[]], epsilons=[None, 0.3]),
        "epsilons": crr.sweep_epsilon(model),
        "deltas": crr.sweep_delta(model),
        "grid": crr.sweep_grid(model),
    }


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_is_one_line_and_its_table_keeps_text_as_text(results, name):
    result = results[name]
    assert len(repr(result)) < 100 and "\n" not in repr(result)
    assert "<table" in result._repr_html_() and MARKUP not in result._repr_html_()
    assert {"low", "high"} <= set(result.to_frame().columns)


def test_frames_hold_the_exact_numbers(results):
    estimate, bounds = results["estimate"], results["bounds"]
    frames = {name: result.to_frame() for name, result in results.items()}
    wanted = [estimate.estimate, *estimate.ci_log, estimate.verdict.grade]
    assert frames["estimate"].loc[0, ["estimate", "low", "high", "grade"]].tolist() == wanted
    assert frames["bounds"].loc[0, ["lower", "upper"]].tolist() == [bounds.lower, bounds.upper]
    assert frames["groups"]["estimate"].sum() == pytest.approx(estimate.estimate)
    assert frames["groups"]["upper"].sum() == pytest.approx(bounds.upper)
    assert frames["comparison"].set_index("method").loc["one-step", "estimate"] == wanted[0]
    assert frames["curve"]["epsilon"].tolist() == [0.005, 0.3]
    assert frames["epsilons"]["estimate"].tolist() == [p.estimate for p in results["epsilons"]]
    assert len(frames["grid"].drop_duplicates(["epsilon", "delta"])) == 49
    assert isinstance(results["deltas"], tuple)


def test_a_failed_estimate_shows_no_number_and_says_why():
    model = with_probabilities(stratified(a="10 50 01 30 11 20"), [0.6, 0.39, 0.01])
    failed = model.estimate(0)
    assert repr(failed) == "<Estimate: no result, 100 documented, failed>"
    assert failed.failure.message in failed._repr_html_()
    assert pd.isna(failed.to_frame().loc[0, "estimate"])
    assert "no result" in repr(model.bounds(0.2, 0))


def test_no_repr_prints_a_record(dataset, model):
    found = findings(model, crr.Specification(by="family"))
    objects = [dataset, dataset.data, model, model.profiles, model.splits, model.scores(0), found]
    for each in objects:
        assert SECRET not in repr(each) and "array(" not in repr(each)


def public_functions():
    named = [getattr(crr, name) for name in crr.__all__]
    named += [getattr(import_module(n.split(":")[0]), n.split(":")[1]) for n in DOCUMENTED]
    methods = [crr.Model.estimate, crr.Model.bounds, crr.CaptureData.from_frame]
    return [*filter(inspect.isfunction, named), *methods, crr.Specification.fit]


@pytest.mark.parametrize("function", public_functions(), ids=lambda each: each.__qualname__)
def test_a_public_docstring_has_every_argument_and_an_example(function):
    arguments, _, example = function.__doc__.partition("Args:")[2].partition(">>>")
    names = set(inspect.signature(function).parameters) - {"self"}
    assert [name for name in names if name not in arguments] == []
    assert example
