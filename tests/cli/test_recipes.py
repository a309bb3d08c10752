"""The command and the Python that the dashboard shows must give its result."""

import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from crr_core import Bin, Filter, Merge, Reading, Source, Specification, example, load
from crr_core.cli import build_parser, inputs, recipes
from crr_core.data.examples import synthetic
from crr_core.report.plain import plain, plain_findings
from crr_core.studies.findings import findings

LISTS = ("Comisión, la", "-x it's", 'a="b"', "$(pwd) \\ ;")
REGION, GROUP = "región != zona", "--who"


def awkward():
    people = synthetic.documented(size=3000)
    people["perpetrator"] = people["perpetrator"].map({"State": "-1, army", "Insurgents": "O'Neil"})
    people["region"] = people["region"].replace({"Coast": "a..b", "Forest": "(missing)"})
    people.columns = [*LISTS, REGION, GROUP, "sex", "age in years", "year"]
    reading = Reading(
        lists=LISTS,
        covariates=(GROUP, "age in years"),
        merges=(Merge("NGOs = all, merged", LISTS[2:]),),
        filters=(
            Filter(REGION, ("a..b", "(missing)", "Capital")),
            Filter("year", low=2003, high=2008),
            Filter("age in years", missing=True, exclude=True),
        ),
        bins=(Bin("age in years", (18, 40.5)),),
    )
    spec = Specification(
        reading,
        subset=(LISTS[1], LISTS[0]),
        learner="logit",
        folds=3,
        repeats=1,
        seed=np.int64(7),
        epsilon=np.float64(1e-5),
        gamma_floor=0.01,
        delta=0.25,
        level=0.9,
        by=GROUP,
        contrast=("-1, army", "O'Neil"),
        threshold=1500,
        direction="higher",
    )
    return Source("-víctimas 'final' (2).csv", people.to_csv(index=False).encode()), spec


def shipped():
    uk = example("uk")
    return uk.source, Specification(uk.reading, uk.subset, delta=0.1)


def stratified():
    source, spec = awkward()
    reading = replace(spec.reading, filters=(), bins=())
    own = {"-1, army": ("NGOs = all, merged", LISTS[0])}
    chosen = {"strata": GROUP, "stratum_subsets": own, "imputations": 3, "subset": None}
    return source, replace(spec, reading=reading, **chosen)


def as_a_category():
    source, spec = awkward()
    return source, replace(spec, reading=replace(spec.reading, filters=()), unknown="category")


def replicated():
    people = synthetic.documented(size=1500)
    copies = [people[number:].assign(imputation=number) for number in (1, 2, 3)]
    source = Source("stacked.csv", pd.concat(copies).to_csv(index=False).encode())
    reading = Reading(lists=people.columns[:4], shape="records", replicate="imputation")
    return source, Specification(reading, delta=0.1, direction="lower")


@pytest.fixture(params=[awkward, shipped, stratified, as_a_category, replicated])
def analysis(request, crr):
    source, spec = request.param()
    if request.param is not shipped:
        Path(source.name).write_bytes(source.content)
    dataset = load(source, spec.reading)
    spec = replace(spec, reading=dataset.reading)
    return dataset.sources, spec, findings(spec.fit(dataset.data), spec)


def test_the_command_gives_the_same_result(crr, analysis):
    sources, spec, found = analysis
    *setup, line = (
        each.removeprefix("crr ") for each in recipes.command(sources, spec).split("\n")
    )
    for each in setup:
        crr.text(each)
    assert inputs.spec_from(build_parser().parse_args(shlex.split(line))) == spec
    assert crr.json(line) == plain_findings(found)


def test_the_python_gives_the_same_result(analysis, capsys):
    sources, spec, found = analysis
    names = {}
    exec(recipes.python(sources, spec), names)
    assert capsys.readouterr().out.startswith(f"{found.estimate.estimate} ")
    parts = {"estimate": found.estimate, "bounds": found.bounds, "groups": found.groups}
    parts |= {"contrast": found.contrast, "tip": found.tipping_point}
    parts |= {"group_tip": found.group_tipping_point}
    assert {name: plain(names.get(name)) for name in parts} == plain(parts)
    strata = [(each.name, each.subset, each.estimate) for each in names.get("strata", ())]
    assert strata == [(each.name, each.subset, each.estimate) for each in found.strata or ()]
