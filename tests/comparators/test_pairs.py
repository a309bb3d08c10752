import pytest

from crr_core.comparators import compare
from tests.tables import count_data, published


def one(data, method, **settings):
    return compare(data, [method], **settings).methods[method]


def test_the_two_formulas_and_their_variances():
    data = count_data("A B", "10 150 01 50 11 50")
    petersen, chapman = one(data, "petersen"), one(data, "chapman")
    assert petersen.estimate == 200 * 100 / 50
    assert petersen.se**2 == pytest.approx(200 * 100 * 150 * 50 / 50**3)
    assert chapman.estimate == pytest.approx(201 * 101 / 51 - 1)
    assert chapman.se**2 == pytest.approx(201 * 101 * 150 * 50 / (51**2 * 52))
    assert 250 < chapman.interval[0] < chapman.estimate < chapman.interval[1]


def test_the_subset_leads_and_otherwise_the_largest_lists_that_overlap():
    peru = published("peru")
    assert one(peru, "petersen", subset=["DP", "CVR"]).estimate == 18_397 * 4_778 / 1_837
    assert one(peru, "petersen").lists == ("CVR", "ODH")
    assert one(count_data("A B C", "100 90 010 80 001 20 011 2"), "chapman").lists == ("B", "C")


def test_a_pair_that_gives_fewer_than_are_documented_is_no_result():
    pairs = one(published("peru"), "petersen").pairs
    assert [pair.estimate is None for pair in pairs] == [False, False, True]
    assert pairs[2].reason.code == "pair_below_observed"
    assert pairs[2].details["raw_estimate"] == 6_552 * 4_778 / 2_432


def test_chapman_gives_no_number_for_lists_that_never_meet_and_doubts_a_thin_overlap():
    pairs = {frozenset(pair.lists): pair for pair in one(published("uk"), "chapman").pairs}
    assert len(pairs) == 10
    assert pairs[frozenset(["LA", "GP"])].reason.code == "pair_apart"
    assert pairs[frozenset(["NG", "GP"])].verdict.grade == "doubtful"


def test_a_list_inside_another_does_not_claim_that_nobody_was_missed():
    assert one(count_data("A B", "10 90 11 30"), "petersen").reason.code == "pair_nested"
