"""Estimates from imputed data, against known totals and Rubin's rules written out."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import t
from sklearn.linear_model import LogisticRegression

import crr_core as crr
from tests.estimation.worlds import codes

SIZE = 6000
LISTS = ["A", "B"]


def population(seed=0, recorded=(0.9, 0.6), size=SIZE):
    """The south is harder to reach. A person's region is known if any of their lists noted it."""
    rng = np.random.default_rng(seed)
    north, woman = rng.random(size) < 0.5, rng.random(size) < 0.3
    on = rng.random((size, 2)) < np.where(north, 0.6, 0.3)[:, None]
    known = (on & (rng.random((size, 2)) < recorded)).any(axis=1)
    region = pd.Series(np.where(north, "north", "south")).where(known)
    frame = pd.DataFrame(on * 1, columns=LISTS).assign(region=region, sex=np.where(woman, "F", "M"))
    return frame[on.any(axis=1)], north.sum()


def data_of(frame, covariates=("region", "sex")):
    return crr.CaptureData.from_frame(frame, LISTS, covariates)


@pytest.fixture(scope="module")
def model():
    return crr.fit(data_of(population()[0]))


def test_intervals_hold_the_total_and_the_groups_where_a_category_misses():
    hits, apart = [], []
    for seed in range(60):
        frame, north = population(seed, (0.7, 0.5))
        data, exact = data_of(frame, ["region"]), {"learner": "empirical", "folds": 1, "seed": seed}
        model = crr.fit(data, **exact)
        gap = crr.contrast_groups(model, "region", "north", "south").difference_interval
        group = crr.estimate_groups(model, "region")["north"].ci_log
        spans = zip(
            (model.estimate().ci_log, group, gap), (SIZE, north, 2 * north - SIZE), strict=True
        )
        hits.append([low <= truth <= high for (low, high), truth in spans])
        low, high = crr.fit(data, unknown="category", **exact).estimate().ci_log
        apart.append(low <= SIZE <= high)
    assert np.mean(hits, axis=0).min() >= 0.88
    assert np.mean(apart) < 0.8


@pytest.mark.parametrize("delta", [0, 0.4])
def test_the_estimate_and_its_bounds_follow_rubins_rules(model, delta):
    totals = [each.total(delta) for each in model.scores(0.005)]
    observed, count = model.data.observed, len(totals)
    logs = np.log([each.value - observed for each in totals])
    within = np.mean([math.log1p(e.variance / (e.value - observed) ** 2) for e in totals])
    between = (1 + 1 / count) * logs.var(ddof=1)
    law = t((count - 1) * (1 + within / between) ** 2, logs.mean(), math.sqrt(within + between))
    bounds = model.bounds(delta)
    assert bounds.upper == pytest.approx(observed + math.exp(logs.mean()))
    assert bounds.ci_log[1] == pytest.approx(observed + math.exp(law.ppf(0.975)))
    assert bounds.pooling.between_share == pytest.approx(between / (within + between))
    if not delta:
        assert model.estimate().ci_log == pytest.approx(observed + np.exp(law.interval(0.95)))


def test_every_result_says_what_was_imputed(model):
    unknown = int(population()[0].region.isna().sum())
    results = [
        model.estimate(),
        model.bounds(0.2),
        crr.estimate_groups(model, "sex")["F"],
        crr.contrast_groups(model, "sex", "M", "F"),
        crr.total_tipping_point(model, 5000),
        crr.group_tipping_point(model, "sex", "M", "F"),
        crr.sweep_epsilon(model)[3],
    ]
    for each in results:
        assert (each.pooling.kind, each.pooling.count) == ("imputations", 10)
        assert each.pooling.imputed == unknown and 0 < each.pooling.between_share < 1
    (note,) = (each for each in results[0].warnings if each.code == "imputed")
    assert f"{unknown:,}, in region" in note.message


@pytest.mark.parametrize("by", ["region", "sex"])
def test_groups_add_up_and_count_their_imputed_people(model, by):
    groups, frame = crr.estimate_groups(model, by, delta=0.3), population()[0]
    assert sum(g.estimate for g in groups) == pytest.approx(model.estimate().estimate)
    assert sum(g.bounds.upper for g in groups) == pytest.approx(model.bounds(0.3).upper)
    known = {group.name: group.observed - group.imputed for group in groups}
    assert known == frame[by].value_counts().to_dict()


@pytest.mark.parametrize("learner", [*crr.LEARNERS[1:], LogisticRegression()], ids=str)
def test_every_learner_imputes(learner):
    data = data_of(population(size=3000)[0])
    model = crr.fit(data, learner=learner, folds=2, imputations=2, check_learner=False)
    found = model.estimate()
    assert model.imputations == 2 and abs(found.estimate - 3000) < 3 * found.se < 750


def test_without_gaps_the_treatment_changes_nothing():
    data = data_of(population(recorded=(1, 1), size=1000)[0])
    one, other = (crr.fit(data, unknown=each).estimate() for each in ("impute", "category"))
    assert one == other and one.pooling.kind == "repeats"


def test_a_category_with_almost_no_overlap_is_named():
    data = data_of(population(recorded=(0.9, 0.9))[0].query("A + B < 2 or region == region"))
    found = crr.fit(data, unknown="category").estimate()
    (warning,) = (each for each in found.verdict.reasons if each.code == "unknown_no_overlap")
    assert "no region" in warning.message and "--unknown impute" in warning.advice()
    assert crr.fit(data).estimate().verdict.grade == "sound"


def test_a_field_that_a_list_never_records_is_named_once_and_has_about_no_effect():
    frame = population(recorded=(1, 0))[0]
    found = crr.fit(data_of(frame, ["region"])).estimate()
    (warning,) = found.verdict.reasons
    assert (warning.code, warning.severity) == ("no_donors", "serious")
    assert "region" in warning.message and "on B and no other" in warning.message
    assert "Leave region out" in warning.advice()
    without = crr.fit(data_of(frame, [])).estimate()
    assert found.estimate == pytest.approx(without.estimate, rel=0.02)


@pytest.mark.parametrize("kind", ["flag", "number"])
def test_a_value_that_all_but_fixes_the_pattern_is_named(kind):
    frame = population(recorded=(1, 1))[0]
    rng, alone = np.random.default_rng(0), frame.A + frame.B == 1
    flag = (alone & (rng.random(len(frame)) < 0.3)).map({True: "yes", False: "no"})
    frame["detail"] = flag if kind == "flag" else rng.random(len(frame)) + ~alone / 2
    found = crr.fit(data_of(frame, ["detail"]), repeats=1).estimate()
    assert codes(found)["value_fixes_pattern"] == "serious"
    assert any("leave it out" in step and "detail" in step for step in found.verdict.next_steps())


@pytest.mark.parametrize(
    ("setting", "words"),
    [({"unknown": "drop"}, "impute or category"), ({"imputations": 1}, "from 2 to 100")],
)
def test_a_bad_setting_is_named(model, setting, words):
    with pytest.raises(crr.InputError, match=words):
        crr.fit(model.data, **setting)
