import pytest

from crr_core import CaptureData, estimate_groups, fit, specification_curve
from tests.estimation.worlds import PLACE_AND_PERSON, SEVEN, codes

PAIR = ["CVR", "DP"]


@pytest.fixture(scope="module")
def data(peru_frame):
    return CaptureData.from_frame(peru_frame, SEVEN, PLACE_AND_PERSON)


@pytest.fixture(scope="module")
def auto(data):
    return fit(data, PAIR, unknown="category")


def test_the_forest_gives_about_68000_and_says_what_that_rests_on(data):
    model = fit(data, PAIR, "forest", unknown="category")
    found, bounds = model.estimate(0.02), model.bounds(0.2, 0.02)
    assert found.estimate == pytest.approx(68_000, rel=0.03)
    assert "floor_holds_down" in codes(found)
    assert bounds.capped_share == 0
    assert (bounds.upper - 24_692) / (bounds.lower - 24_692) == pytest.approx(1.4918, abs=1e-4)


def test_with_three_lists_the_floor_drives_the_result(peru_frame):
    lists = [*PAIR, "ODH"]
    found = fit(CaptureData.from_frame(peru_frame, lists, PLACE_AND_PERSON), lists).estimate(0.04)
    assert codes(found)["floor_drives"] == "serious"
    assert found.diagnostics.floored_records > 0.9


@pytest.mark.parametrize("epsilon", [0, 0.0001, 0.001, None, 0.02])
def test_an_estimate_that_follows_the_floor_is_doubtful_at_every_floor(auto, epsilon):
    assert auto.estimate(epsilon).verdict.grade == "doubtful"


@pytest.mark.parametrize("epsilon", [0, None])
def test_the_group_that_carries_the_doubt_is_doubtful_too(auto, epsilon):
    assert estimate_groups(auto, "sex", epsilon)["M"].grade == "doubtful"


def test_the_curve_shows_what_perpetrator_and_situation_do(peru_frame):
    more = [*PLACE_AND_PERSON, "perpetrator", "situation"]
    data = CaptureData.from_frame(peru_frame, SEVEN, more)
    curve = specification_curve(data, [PAIR], [PLACE_AND_PERSON, more], ["auto"], [0.02, 0.01])
    choice, before, after = curve.moves[0]
    assert choice == next(iter(curve.influence)) == "covariates"
    assert before.estimate == pytest.approx(68_000, rel=0.05)
    assert after.estimate < 50_000


def test_the_people_with_no_department_are_named_as_the_cause(auto):
    (found,) = (w for w in auto.estimate().warnings if w.code == "unknown_no_overlap")
    assert found.severity == "serious" and "913 people with no dept_lon" in found.message


def test_imputed_the_estimate_no_longer_follows_the_floor(data, auto):
    model, floors = fit(data, PAIR), (0.001, 0.005, 0.01, 0.02)
    low, high = model.estimate().ci_log
    assert all(low < model.estimate(epsilon).estimate < high for epsilon in floors)
    assert auto.estimate(0.001).estimate > 2 * high
    assert model.gaps.counts == {"sex": 143, "age": 7188, "dept_lon": 913, "dept_lat": 913}


def test_the_forest_gives_an_estimate_from_imputed_records_too(data):
    found = fit(data, PAIR, "forest", imputations=2, check_learner=False).estimate()
    low, high = found.ci_log
    assert low < fit(data, PAIR).estimate().estimate < high
