import math

import pandas as pd
import pytest

from crr_core import CaptureData, InputError, estimate_groups, fit
from crr_core.estimation.grouping import POOLED, UNKNOWN, grouping
from crr_core.messages import Messages
from tests.estimation.worlds import all_nan, codes, healthy, healthy_data, petersen, stratified

NORTH, SOUTH = "10 900 01 600 11 300", "10 800 01 200 11 50"


def grouped_by(values):
    """One person a value."""
    lists = [[(1, 0), (0, 1), (1, 1)][i % 3] for i in range(len(values))]
    frame = pd.DataFrame(lists, columns=["A", "B"]).assign(v=values)
    return CaptureData.from_frame(frame, ["A", "B"], ["v"])


def test_each_stratum_gets_its_classical_estimate_and_bounds():
    south = estimate_groups(stratified(north=NORTH, south=SOUTH), "g", 0, 0.3, 0.9)["south"]
    total, variance = petersen(800, 200, 50)
    assert (south.observed, south.grade) == (1050, "sound")
    assert (south.estimate, south.se**2) == pytest.approx((total, variance))
    assert south.ci_wald[1] == pytest.approx(total + 1.644854 * math.sqrt(variance))
    ends = [petersen(800, 200, 50, math.exp(side))[0] for side in (-0.3, 0.3)]
    assert [south.bounds.lower, south.bounds.upper] == pytest.approx(ends)
    assert south.bounds.ci_log[0] < south.ci_log[0] < south.ci_log[1] < south.bounds.ci_log[1]


@pytest.mark.parametrize("repeats", [1, 4, 5])
@pytest.mark.parametrize("by", ["g", "x"])
def test_groups_add_up_to_the_total_and_its_bounds(repeats, by):
    model = fit(healthy_data(), learner="logit", repeats=repeats)
    groups, bounds = estimate_groups(model, by, delta=0.2), model.bounds(0.2)
    assert sum(group.observed for group in groups) == model.data.observed
    assert sum(group.estimate for group in groups) == pytest.approx(model.estimate().estimate)
    assert sum(group.bounds.lower for group in groups) == pytest.approx(bounds.lower)
    assert sum(group.bounds.upper for group in groups) == pytest.approx(bounds.upper)
    assert groups.ordered == (by == "x")


def test_cross_fitted_groups_find_their_true_sizes():
    truth = healthy().g.value_counts()
    for group in estimate_groups(fit(healthy_data()), "g"):
        assert abs(group.estimate - truth[group.name]) < 3 * group.se
        assert group.grade == "sound"


@pytest.mark.parametrize("south", ["10 80 01 20", "10 80 11 20"])
def test_a_group_with_an_empty_profile_gets_no_interval(south):
    groups = estimate_groups(stratified(north=NORTH, south=south), "g", delta=0.2)
    group = groups["south"]
    assert (group.identified, group.grade, group.bounds) == (False, "doubtful", None)
    assert codes(group)["group_empty_profile"] == "serious"
    assert all_nan(group.se, *group.ci_wald, *group.ci_log)
    assert groups["north"].grade == "sound"


@pytest.mark.filterwarnings("error")
def test_one_failed_group_leaves_the_others_standing():
    groups = estimate_groups(stratified(north=NORTH, south="10 80 01 20"), "g", 0, 0.2)
    assert groups["south"].grade == "failed"
    assert math.isnan(groups["south"].estimate)
    assert groups["north"].estimate == pytest.approx(3600)


@pytest.mark.parametrize(("both", "grade"), [(3, "doubtful"), (13, "caution")])
def test_a_thin_group_is_flagged_without_its_count(both, grade):
    group = estimate_groups(stratified(north=NORTH, south=f"10 80 01 60 11 {both}"), "g")["south"]
    assert (group.grade, list(codes(group))) == (grade, ["group_thin"])
    assert str(both) not in group.warnings[0].message


@pytest.mark.parametrize(
    ("both", "epsilon", "code"),
    [
        (30, 0.05, "group_floor_drives"),
        (30, 0.05, "group_floor_shift"),
        (6, 0, "group_sparse_overlap"),
    ],
)
def test_a_group_that_rests_on_the_floor_or_on_few_people_is_doubtful(both, epsilon, code):
    model = stratified(north=NORTH, south=f"10 3000 01 2000 11 {both}")
    groups = estimate_groups(model, "g", epsilon)
    assert codes(groups["south"])[code] == "serious"
    assert groups["north"].warnings == ()
    for each in groups["south"].warnings:
        assert each.text(Messages("es")) != each.message


def test_pooling_hides_small_groups_even_from_subtraction():
    model = stratified(north=NORTH, south=SOUTH, east="10 50 01 30 11 20", hamlet="10 1 01 1 11 1")
    groups = estimate_groups(model, "g", 0, min_size=5)
    assert {g.name: g.observed for g in groups} == {"north": 1800, "south": 1050, POOLED: 103}
    assert groups[POOLED].estimate == pytest.approx(175 + 4)
    assert "hamlet" not in repr(groups)


def test_missing_values_are_a_group_of_their_own():
    found = grouping(grouped_by(["x", "y", None] * 10), "v")
    assert found.names == ("x", "y", UNKNOWN)


def test_a_continuous_number_is_cut_into_tenths():
    groups = estimate_groups(fit(grouped_by([n / 2 for n in range(600)]), learner="logit"), "v")
    assert [group.observed for group in groups] == [60] * 10
    assert groups.groups[1].name == "30–59.5"


def test_dates_are_grouped_by_month_when_days_are_too_many():
    days = pd.date_range("1999-03-01", "1999-05-31")
    assert grouping(grouped_by(days), "v").names == ("1999-03", "1999-04", "1999-05")


def test_bad_groupings_are_explained():
    model = stratified(north=NORTH, south=SOUTH)
    with pytest.raises(InputError, match="Add it to the covariates"):
        estimate_groups(model, "sex")
    with pytest.raises(InputError, match="min_size"):
        estimate_groups(model, "g", min_size=-1)
    with pytest.raises(KeyError, match="Choose from north, south"):
        estimate_groups(model, "g")["west"]
    with pytest.raises(InputError, match="coarser"):
        grouping(grouped_by([f"town {n % 201}" for n in range(2010)]), "v")
