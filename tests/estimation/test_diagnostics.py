import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.coverage.development import DEVELOPMENT
from crr_core import fit
from crr_core.estimation.verdict import verdict, warnings_for
from crr_core.messages import Messages
from crr_core.notices import notice
from tests.estimation.worlds import codes, healthy_data, stratified, with_probabilities
from tests.tables import count_data, published

NORTH = "10 500 01 300 11 200"


@pytest.fixture(scope="module")
def sound():
    return fit(healthy_data()).estimate()


@pytest.mark.parametrize("seed", range(4))
def test_a_healthy_world_does_not_warn(seed):
    found = fit(healthy_data(seed=seed), seed=seed).estimate()
    assert found.verdict.grade == "sound"
    assert found.verdict.reasons == found.verdict.next_steps() == ()
    assert found.verdict.assumption == "not checkable"
    assert "cannot be checked" in found.verdict.caveat()
    assert abs(found.estimate - 8000) < 3 * found.se


def test_measurements_on_two_strata():
    model = stratified(north=NORTH, south="10 600 01 390 11 10")
    found = model.estimate(0.04)
    measured, south = found.diagnostics, 0.6 * 0.39 / 0.04
    assert measured.floored_records == 0.5
    assert measured.floored_unseen == pytest.approx(south / (south + 0.75))
    assert measured.floor_shift == pytest.approx(model.estimate(0.02).estimate - found.estimate)
    assert measured.plugin_gap == pytest.approx(1000 * south * (1 - (2 - 0.01 / 0.04)))
    assert (measured.rarest_profile, measured.rarest_count) == ("A + B", 210)
    assert math.isnan(measured.repeat_spread)
    quantiles = dict(measured.gamma_quantiles)
    assert (quantiles[0.25], quantiles[0.75]) == pytest.approx((1 / (1 + south), 1 / 1.75))
    assert [(each.value, each.observed, each.gamma) for each in measured.least_recorded] == [
        ("south", 1000, pytest.approx(1 / (1 + south))),
        ("north", 1000, pytest.approx(1 / 1.75)),
    ]


def test_ten_records_are_ten_people_not_ten_rows():
    found = fit(count_data("A B", "10 60 01 36 11 4")).estimate(0).diagnostics
    squares = np.repeat([1 / 4**2, 1 / 36**2, 1 / 60**2], [4, 36, 60])
    assert found.top_variance_share == pytest.approx(squares[:10].sum() / squares.sum())


def test_log_loss_and_calibration_of_observed_shares():
    found = stratified(north=NORTH, south="10 600 01 390 11 10").calibration

    def entropy(*shares):
        return -sum(share * math.log(share) for share in shares)

    assert found.log_loss == pytest.approx((entropy(0.5, 0.3, 0.2) + entropy(0.6, 0.39, 0.01)) / 2)
    assert found.log_loss_no_covariates == pytest.approx(entropy(0.55, 0.345, 0.105))
    both = found.profiles[2]
    assert (both.people, both.found) == ((1000, 1000), (10, 200))
    assert both.expected == pytest.approx((10, 200))


def test_the_least_recorded_never_name_a_small_group():
    model = stratified(north=NORTH, south=NORTH, east=NORTH, hamlet="10 9 01 8 11 1")
    listed = model.estimate().diagnostics.least_recorded
    assert len(listed) == 3
    assert all(each.observed >= 30 and each.value != "hamlet" for each in listed)


def test_a_large_floor_drives_perus_three_lists():
    found = fit(published("peru"), ["CVR", "DP", "ODH"]).estimate(0.04)
    assert codes(found)["floor_drives"] == "serious"
    assert found.verdict.grade == "doubtful"


def test_a_floor_on_few_records_can_still_hold_the_estimate_down():
    found = stratified(north="10 50000 01 30000 11 20000", south="10 600 01 399 11 1").estimate(
        0.02
    )
    assert found.diagnostics.floored_unseen < 0.2
    assert codes(found)["floor_holds_down"] == "serious"
    assert "floor_drives" not in codes(found)


def test_a_floor_on_a_single_list_profile_holds_the_estimate_up():
    model = fit(count_data("A B", "10 9000 01 50 11 950"))
    found = with_probabilities(model, [0.7, 0.005, 0.295]).estimate(0.1)
    assert found.diagnostics.floor_shift < 0
    assert "floor_holds_up" in codes(found)


def test_removing_the_floor_does_not_buy_a_better_grade():
    model = stratified(north=NORTH, south="10 3000 01 1997 11 3")
    assert [model.estimate(e).verdict.grade for e in (None, 0.0001, 0)] == ["doubtful"] * 3
    assert codes(model.estimate(0))["sparse_overlap"] == "serious"
    assert "sparse_overlap" not in codes(model.estimate())


def test_a_tiny_probability_that_many_people_bear_out_is_sound():
    model = stratified(north="10 50000 01 30000 11 20000", south="10 300000 01 199700 11 300")
    assert model.estimate(0).verdict.grade == "sound"


@pytest.mark.parametrize("epsilon", [0, None])
@pytest.mark.parametrize(("size", "severity"), [(50, "caution"), (500, "serious")])
def test_a_profile_empty_in_one_stratum_is_never_sound(epsilon, size, severity):
    found = stratified(north=NORTH, south=f"10 {size} 11 {size}").estimate(epsilon)
    assert codes(found)["empty_cells"] == severity


@pytest.mark.parametrize(
    ("count", "severity"), [(4, "serious"), (5, "caution"), (19, "caution"), (20, None)]
)
def test_a_thin_profile(count, severity):
    found = fit(count_data("A B", f"10 500 01 300 11 {count}")).estimate()
    assert codes(found).get("thin_profile") == severity


@pytest.mark.parametrize(
    ("measure", "limit", "code", "severity"),
    [
        ("floored_unseen", lambda e: 0.2, "floor_matters", "caution"),
        ("floored_unseen", lambda e: 0.5, "floor_drives", "serious"),
        ("floor_shift", lambda e: e.se, "floor_holds_down", "caution"),
        ("floor_shift", lambda e: 2 * e.se, "floor_holds_down", "serious"),
        ("floor_shift", lambda e: -e.se, "floor_holds_up", "caution"),
        ("sparse_unseen", lambda e: 0.2, "sparse_overlap", "caution"),
        ("sparse_unseen", lambda e: 0.5, "sparse_overlap", "serious"),
        ("empty_cell_records", lambda e: 0.2, "empty_cells", "serious"),
        ("top_variance_share", lambda e: 0.6, "few_records", "caution"),
        ("implied_se", lambda e: 1.5 * e.se, "too_narrow", "caution"),
        ("implied_se", lambda e: 2 * e.se, "too_narrow", "serious"),
        ("repeat_spread", lambda e: 0.7 * e.se, "unstable_split", "caution"),
        ("plugin_gap", lambda e: -max(3 * e.se, 0.1 * e.unseen), "plugin_gap", "caution"),
    ],
)
def test_each_warning_starts_at_its_threshold(sound, measure, limit, code, severity):
    def warned(factor):
        measured = replace(sound.diagnostics, **{measure: factor * limit(sound)})
        return {(w.code, w.severity): w for w in warnings_for(sound, measured, True)}

    assert (code, severity) not in warned(0.99)
    warning, spanish = warned(1.01)[code, severity], Messages("es")
    assert warning.text(spanish) != warning.text() == warning.message
    assert "" != warning.advice(spanish) != warning.advice()


def test_the_implied_error_is_woolfs_where_the_shares_are_the_probabilities():
    found = fit(count_data("A B", "10 500 01 300 11 60")).estimate()
    woolf = 500 * 300 / 60 * math.sqrt(1 / 500 + 1 / 300 + 1 / 60)
    assert found.diagnostics.implied_se == pytest.approx(woolf)


@pytest.mark.parametrize(("name", "size", "number"), [("linear", 250, 7), ("jumps", 500, 31)])
def test_a_chance_gap_in_a_small_overlap_gives_no_confident_high_number(name, size, number):
    world = replace(next(each for each in DEVELOPMENT if each.name == name), size=size)
    found = fit(world.draw(number).data(), world.subset_names, seed=number).estimate()
    assert found.ci_log[0] > size
    assert codes(found)["too_narrow"] == "serious" and found.verdict.grade == "doubtful"


def test_probabilities_worse_than_the_overall_shares_are_overfit():
    model = with_probabilities(stratified(north=NORTH, south=NORTH), [0.3, 0.3, 0.4])
    assert "overfit" in codes(model.estimate())


def test_an_error_above_half_the_unseen_is_imprecise():
    assert "imprecise" in codes(fit(count_data("A B", "10 500 01 300 11 3")).estimate())
    assert "imprecise" not in codes(fit(count_data("A B", "10 500 01 300 11 5")).estimate())


def test_the_worst_warning_sets_the_grade_and_notes_do_not_count():
    note, caution, serious = (notice("overfit", level) for level in ("note", "caution", "serious"))
    assert verdict([note]).grade == "sound"
    assert verdict([note, caution]).grade == "caution"
    worst = verdict([note, caution, serious])
    assert (worst.grade, worst.reasons) == ("doubtful", (serious, caution))
    assert len(worst.next_steps()) == 1
