import numpy as np
import pytest

from crr_core import CaptureData, InputError
from crr_core.comparators import compare
from tests.comparators.worlds import from_members
from tests.tables import count_data, published


def run(data, **settings):
    return compare(data, ["two-list"], **settings).methods["two-list"]


def test_peru_lies_inside_drpops_interval(peru_frame):
    covariates = ["sex", "age", "dept_lon", "dept_lat"]
    result = run(
        CaptureData.from_frame(peru_frame, ["CVR", "DP", "ODH"], covariates), unknown="category"
    )
    assert result.label() == "Two-list: CVR against DP and ODH merged"
    assert 84_500 < result.estimate < 111_637


@pytest.mark.parametrize(
    ("settings", "first", "second", "both"),
    [
        ({}, 18_397, 8_898, 2_603),
        ({"subset": ["ODH", "CVR"]}, 6_552, 21_338, 3_198),
        ({"two_lists": ["CVR", "DP"]}, 18_397, 4_778, 1_837),
    ],
)
def test_without_covariates_it_is_lincoln_petersen(settings, first, second, both):
    result = run(published("peru"), **settings)
    assert result.estimate == pytest.approx(first * second / both)
    variance = first * second * (first - both) * (second - both) / both**3
    assert result.se == pytest.approx(variance**0.5, rel=1e-3)


def test_covariates_remove_the_bias_of_unequal_visibility():
    random = np.random.default_rng(0)
    town = random.random(20_000) < 0.4
    members = random.random((20_000, 3)) < np.where(town, 0.6, 0.2)[:, None]
    data = from_members(members, {"town": town * 1.0})
    for lists in (["L0"], ["L1", "L2"]):
        result = run(data, two_lists=lists, learner="logit")
        assert abs(result.estimate - 20_000) < 2.5 * result.se < 2_000
    assert compare(data, ["petersen"]).methods["petersen"].interval[1] < 17_000


def test_no_number_below_the_documented_or_without_an_overlap():
    assert run(published("peru"), two_lists=["DP", "ODH"]).reason.code == "pair_below_observed"
    apart = count_data("A B C", "100 50 010 20 011 5")
    assert run(apart).reason.code == "sides_not_identified"


@pytest.mark.parametrize("lists", [["CVR", "CVR"], ["CVR", "XX"], [], "CVR"])
def test_unusable_lists_are_refused(lists):
    with pytest.raises(InputError):
        run(published("peru"), two_lists=lists)
