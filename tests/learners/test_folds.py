import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import hypergeom

from crr_core.learners.folds import deal, draw
from crr_core.learners.task import Sample

cells = st.lists(st.tuples(st.integers(0, 3), st.integers(1, 10**12)), min_size=1, max_size=12)


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(cells, st.integers(2, 7))
def test_everybody_is_in_one_fold_and_classes_are_even(cells, folds):
    label, count = np.array(cells).T
    people = Sample(np.arange(len(label)), label, count)
    dealt = np.array(deal(people, folds, np.random.default_rng(0)))
    assert dealt.min() >= 0
    assert (dealt.sum(axis=0) == count).all()
    assert np.ptp(dealt.sum(axis=1)) <= 1
    for each in set(label):
        assert np.ptp(dealt[:, label == each].sum(axis=1)) <= 1


@pytest.mark.parametrize("scale", [1, 10**4, 10**9])
def test_a_draw_varies_as_sampling_records_would(scale):
    count, size = np.array([30, 50, 20]) * scale, 20 * scale
    rng = np.random.default_rng(1)
    first = np.array([draw(count, size, rng)[0] for _ in range(1500)], dtype=float)
    variance = size * 0.3 * 0.7 * (100 * scale - size) / (100 * scale - 1)
    assert abs(first.mean() - 0.3 * size) < 4 * np.sqrt(variance / 1500)
    assert first.var() == pytest.approx(variance, rel=0.12)


def test_a_small_draw_is_hypergeometric():
    rng = np.random.default_rng(2)
    first = [draw(np.array([3, 7]), 4, rng)[0] for _ in range(4000)]
    assert np.bincount(first) / 4000 == pytest.approx(hypergeom(10, 3, 4).pmf(range(4)), abs=0.02)
