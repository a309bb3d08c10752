import numpy as np
import pytest

from crr_core import compare
from crr_core.report.comparison import methods_summary, result_line
from tests.comparators.worlds import from_members
from tests.tables import count_data, published

HEPATITIS = count_data("A B C", "001 63 010 55 011 18 100 69 101 17 110 21 111 28")


def chao(data):
    return compare(data, ["chao"]).methods["chao"]


def test_it_matches_rcapture():
    result = chao(HEPATITIS)
    assert (result.estimate, result.se) == pytest.approx((479.15, 43.69), abs=0.01)
    assert chao(published("kosovo")).estimate == pytest.approx(8_802.86, abs=0.01)


def test_it_is_presented_as_a_bound_and_stays_out_of_the_range():
    found = compare(HEPATITIS, ["chao", "chapman"])
    assert result_line(found.methods["chao"]).startswith("at least 480 (410 to 580)")
    assert "(1 of 1)" in methods_summary(found) and "bound is about 480" in methods_summary(found)


def test_it_lies_below_the_truth_when_people_differ():
    random = np.random.default_rng(0)
    result = chao(from_members(random.random((20_000, 4)) < random.beta(1, 4, (20_000, 1))))
    assert result.observed < result.interval[0] < result.interval[1] < 20_000
    assert result.warnings == ()


def test_unequal_lists_overshoot_and_the_warning_gives_a_true_bound():
    members = np.random.default_rng(0).random((50_000, 3)) < [0.4, 0.05, 0.05]
    result = chao(from_members(members))
    assert result.interval[0] > 50_000 and result.warnings[0].code == "unequal_lists"
    assert result.details["unequal_bound"] == pytest.approx(50_000, rel=0.03)


def test_nobody_on_exactly_two_lists_gives_no_bound():
    assert chao(count_data("A B C", "100 9 010 8 001 7 111 5")).reason.code == "nobody_on_two"
