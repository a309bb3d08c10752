"""Candidate subsets and measured interactions."""

import math
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from crr_core import CaptureData, InputError, candidate_subsets, measured_interactions
from tests.tables import PUBLISHED, count_data, count_frame, published


def test_candidates_agree_with_a_search_of_every_subset():
    frame, found = count_frame(*PUBLISHED["uk"]), candidate_subsets(published("uk"))
    lists = list(frame.columns[:-1])
    assert len(found.candidates) == found.possible == 26
    assert {each.subset for each in found.candidates} == {
        subset for size in range(2, 6) for subset in combinations(lists, size)
    }
    for each in found.candidates:
        inside = frame[frame[[n for n in lists if n not in each.subset]].sum(axis=1) == 0]
        assert each.empty_profiles == 2 ** len(each.subset) - 1 - len(inside)
        assert each.rarest_count == (inside["count"].min() if each.identified else 0)
        assert (each.estimate is not None) == each.identified
    assert found.identified == sum(each.identified for each in found.candidates)


def test_candidates_are_ordered_by_evidence_not_by_result():
    found = candidate_subsets(published("peru")).candidates
    assert [each.rarest_count for each in found] == [1218, 766, 623, 623]
    estimates = {each.subset: each.estimate.estimate for each in found}
    assert estimates["CVR", "DP"] == pytest.approx(68_372.68, abs=0.01)


def test_thirty_lists_give_a_short_table():
    on = np.random.default_rng(0).random((20_000, 30)) < 0.05
    frame = pd.DataFrame(on[on.any(axis=1)] * 1, columns=[f"L{n}" for n in range(30)])
    found = candidate_subsets(CaptureData.from_frame(frame, list(frame.columns)), most=20)
    assert found.possible == 2**30 - 31
    assert found.identified > 435
    best = [each for each in found.candidates if each.identified]
    pairs = frame[frame.sum(axis=1) == 2].value_counts()
    assert [each.rarest_count for each in best] == pairs.head(20).tolist()
    assert len(found.candidates) <= 20 + 26


def test_for_two_lists_the_interaction_is_woolfs_log_odds_ratio():
    (found,) = measured_interactions(published("peru"), ["CVR", "DP"], 0.9)
    assert (found.among, found.people) == ("ODH", 3354 + 766 + 1218 + 1214)
    assert found.value == pytest.approx(math.log(1214 * 3354 / (766 * 1218)))
    assert found.se**2 == pytest.approx(1 / 1214 + 1 / 3354 + 1 / 766 + 1 / 1218)
    assert found.interval[1] == pytest.approx(found.value + 1.644854 * found.se)


def test_for_three_lists_it_is_the_ratio_of_two_odds_ratios():
    (found,) = measured_interactions(published("kosovo"), ["EXH", "ABA", "OSCE"])
    with_osce, without = 27 * 123 / (42 * 32), 18 * 306 / (106 * 31)
    assert found.value == pytest.approx(math.log(with_osce / without))


def test_nothing_is_measured_without_another_list_that_has_every_pattern():
    assert measured_interactions(published("peru"), ["CVR", "DP", "ODH"]) == ()
    data = count_data("A B C", "100 50 010 30 110 20 001 9 101 8 011 7")
    assert measured_interactions(data, ["A", "B"]) == ()


@pytest.mark.parametrize("subset", [["CVR"], ["CVR", "CVR"], ["CVR", "UN"], "CVR"])
def test_a_bad_subset_is_explained(subset):
    with pytest.raises(InputError, match="Choose from CVR, DP, ODH"):
        measured_interactions(published("peru"), subset)
