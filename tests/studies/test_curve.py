import math
from contextlib import closing
from threading import Event

import pytest
from joblib import cpu_count

from crr_core import InputError, Specification, fit, specification_curve
from crr_core.studies import curve as curves
from crr_core.studies.curve import Curve, CurvePoint, Plan, curve_points, option_label
from tests.estimation.worlds import healthy_data, strata_data
from tests.tables import published

PAIR = ("A", "B")
PLAN = Plan((PAIR,), (("x", "g"), ("g",), ()), ("logit", "empirical"), (0.005, 0.01, 0.3))


@pytest.fixture(scope="module")
def data():
    return healthy_data(2000)


@pytest.fixture
def fitted(monkeypatch):
    """The specification of every fit made."""
    made, original = [], curves._fit
    monkeypatch.setattr(curves, "_fit", lambda job: made.append(job[0]) or original(job))
    return made


def test_each_point_is_the_estimate_of_its_choices_and_one_fit_serves_every_floor(data, fitted):
    steps = []
    options = PLAN.options.values()
    curve = specification_curve(
        data, *options, repeats=1, seed=3, progress=lambda *s: steps.append(s)
    )
    assert curve.complete
    assert len(fitted) == 5
    assert steps == [(done, 15) for done in range(1, 16)]
    for point in curve.points:
        subset, covariates, learner, epsilon = point.choices
        alone = fit(data.select(covariates), subset, learner, seed=3, repeats=1).estimate(epsilon)
        assert (point.ci_log, point.grade) == (alone.ci_log, alone.verdict.grade)
    assert {p.grade for p in curve.points if p.choices.epsilon == 0.3} == {"doubtful"}
    assert [p.estimate for p in curve.ranked] == sorted(p.estimate for p in curve.points)


def test_remembered_fits_are_not_made_again(data, fitted):
    cache = {}

    def run():
        base, data_for = Specification(repeats=1), lambda s: data.select(s.reading.covariates)
        return list(curve_points(PLAN, base, data_for, cache.get, cache.__setitem__))

    assert run() == run()
    assert len(fitted) == len(cache) == 5


def test_closing_the_stream_leaves_the_waiting_fits_unmade(data, monkeypatch):
    model, started, release = fit(data.select(())), [], Event()

    def held(job):
        started.append(job)
        if job[0].reading.covariates != ("0",):
            release.wait(60)
        return model

    monkeypatch.setattr(curves, "_fit", held)
    plan = Plan((PAIR,), tuple((str(n),) for n in range(1000)), ("logit",), (0.005,))
    try:
        with closing(curve_points(plan, Specification(), lambda _: data)) as points:
            first = next(points)
    finally:
        release.set()
    assert len(started) <= 2 * cpu_count() + 1
    stopped = Curve(plan, data.observed, (first,))
    assert (stopped.complete, stopped.ranked, stopped.influence) == (False, [first], {})


def test_a_subset_that_is_not_identified_is_a_failed_point_with_its_reason():
    data = strata_data("A B C", north="100 50 010 30 110 20 001 9", south="100 40 010 20 110 9")
    curve = specification_curve(data, [PAIR, ("A", "C")], [[]])
    good, bad = curve.points
    assert curve.ranked == [good]
    assert bad.grade == "failed"
    assert math.isnan(bad.estimate)
    assert "A + C" in bad.reasons[0]


def test_the_choice_that_moves_the_answer_most_comes_first():
    plan = Plan((PAIR, ("A", "C")), (("x",), ("x", "g")), ("logit", "forest"), (0.01, 0.02, 0.04))
    effect = {("A", "C"): 50, ("x", "g"): -300, "forest": 7, 0.02: 20, 0.04: -100}
    points = tuple(
        CurvePoint(each, 1000 + sum(effect.get(o, 0) for o in each), 1, (0, 0), "sound", ())
        for each in plan.combinations
    )
    curve = Curve(plan, 100, points)
    ranking = [("covariates", 300), ("epsilon", 120), ("subset", 50), ("learner", 7)]
    assert list(curve.influence.items()) == ranking
    assert [b.estimate - a.estimate for _, a, b in curve.moves] == [-300, -100, 50, 20, 7]
    assert option_label(plan, "covariates", ("x", "g")) == "+ g"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"subsets": PAIR}, "subsets has 'A' where a list is needed"),
        ({"covariate_sets": ["x"]}, "covariate_sets has 'x'"),
        ({"covariate_sets": [["age"]]}, "lack the covariates age"),
        ({"learners": "auto"}, "learners has 'auto'"),
        ({"learners": ["logit", "oracle"]}, "learner is 'oracle'"),
        ({"epsilons": 0.01}, "epsilons has 0.01"),
        ({"epsilons": [0.01, 2]}, "epsilon is 2"),
        ({"epsilons": []}, "at least one"),
        ({"epsilons": [n / 10_000 for n in range(2001)]}, "no more than 2,000"),
    ],
)
def test_a_bad_plan_is_refused_before_any_fit(data, fitted, change, words):
    with pytest.raises(InputError, match=words):
        specification_curve(data, **{"subsets": [PAIR], "covariate_sets": [["x"]], **change})
    assert fitted == []


def test_the_default_floor_is_each_estimates_own():
    data = published("uk")
    subsets = [("PFNCA", "GO"), ("LA", "GO"), ("NG", "GP")]
    curve = specification_curve(data, subsets, [[]])
    alone = [fit(data, subset).estimate() for subset in subsets]
    assert len({each.epsilon for each in alone}) == 3
    found = [(point.choices.epsilon, point.estimate) for point in curve.points]
    assert found == [(each.epsilon, each.estimate) for each in alone]
    totals = [each.estimate for each in alone]
    assert curve.influence == {"subset": max(totals) - min(totals)}
    assert len(curve.moves) == 2
