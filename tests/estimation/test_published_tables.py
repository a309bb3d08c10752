"""Without covariates or a floor, the estimates are classical and known exactly."""

import pytest

from crr_core import CaptureData, NotIdentifiedError, estimate_groups, fit
from tests.estimation.worlds import SEVEN
from tests.tables import published

# Estimate, standard error, log interval, bounds at δ = 0.2.
TABLES = {
    ("peru", "CVR DP"): (68_372.68, 2_081.9, (64_479, 72_647), (60_454.7, 78_043.7)),
    ("peru", "CVR DP ODH"): (215_323.67, 14_140.8, (189_562, 245_111), (180_768.0, 257_530.0)),
    ("kosovo", "EXH ABA OSCE HRW"): (16_941.88, 5_937.6, (9_595, 34_679), (14_668.4, 19_718.7)),
    ("kosovo", "ABA HRW"): (12_740.97, 1_600.7, (10_146, 16_509), (11_229.0, 14_587.7)),
    ("uk", "NG PFNCA"): (10_174.40, 1_035.7, (8_406, 12_496), (8_827.5, 11_819.5)),
}
PERPETRATORS = {
    "State": (23_066.58, 604.2, (21_942, 24_313), (20_981.5, 25_613.3)),
    "Shining Path": (14_444.36, 1_113.5, (12_678, 17_119), (13_501.5, 15_596.0)),
}


def check(found, bounds, expected):
    estimate, se, interval, ends = expected
    assert found.estimate == pytest.approx(estimate, abs=0.01)
    assert found.se == pytest.approx(se, rel=0.001)
    # The 0.1% allowed on the standard error moves each end by 0.1% of its distance.
    for end, wanted in zip(found.ci_log, interval, strict=True):
        assert end == pytest.approx(wanted, abs=0.5 + 0.001 * abs(wanted - estimate))
    assert (bounds.lower, bounds.upper) == pytest.approx(ends, abs=0.05)


@pytest.mark.parametrize(("name", "subset"), TABLES)
def test_published_tables(name, subset):
    model = fit(published(name), subset.split())
    found = model.estimate(0)
    check(found, model.bounds(0.2, 0), TABLES[name, subset])
    assert found.plugin == pytest.approx(found.estimate)


@pytest.mark.parametrize(("name", "subset"), TABLES)
def test_the_default_floor_leaves_a_count_table_alone(name, subset):
    model = fit(published(name), subset.split())
    assert 0 < model.default_epsilon <= 0.005
    assert model.estimate().estimate == model.estimate(0).estimate


@pytest.mark.parametrize("name", PERPETRATORS)
def test_one_perpetrator_filtered(peru_frame, name):
    data = CaptureData.from_frame(peru_frame[peru_frame.perpetrator == name], SEVEN)
    model = fit(data, ["CVR", "DP"])
    check(model.estimate(0), model.bounds(0.2, 0), PERPETRATORS[name])


@pytest.mark.parametrize("name", PERPETRATORS)
def test_one_perpetrator_as_a_group(peru_frame, name):
    data = CaptureData.from_frame(peru_frame, SEVEN, ["perpetrator"])
    model = fit(data, ["CVR", "DP"], "empirical", folds=1)
    group = estimate_groups(model, "perpetrator", 0, 0.2)[name]
    check(group, group.bounds, PERPETRATORS[name])


def test_all_five_uk_lists_are_refused_with_the_empty_profiles_and_a_remedy():
    data = published("uk")
    with pytest.raises(NotIdentifiedError, match="13 profiles are empty") as refusal:
        fit(data, data.lists)
    empty, working = str(refusal.value).split("no other: ")[1].split(". Subsets that would work: ")
    named = {data.mask(profile.split(" + ")) for profile in empty.split("; ")}
    assert named == set(range(1, 32)) - set(data.pattern_counts)
    subsets = [each.split(", ") for each in working.split(".")[0].split("; ") if ", " in each]
    assert ["NG", "PFNCA"] in subsets
    assert not any(fit(data, subset).estimate().failed for subset in subsets)
