import math

import numpy as np
import pandas as pd
import pytest

from crr_core import CaptureData, InputError, contrast_groups, fit
from crr_core.studies.contrast import sweep_contrast
from tests.estimation.worlds import all_nan, codes, petersen, stratified

Z = 1.959964
NORTH, SOUTH = (900, 600, 300), (800, 200, 100)
CLAIM = ("g", "north", "south")


@pytest.fixture(scope="module")
def model():
    return stratified(north="10 900 01 600 11 300", south="10 800 01 200 11 100")


def test_difference_and_ratio_of_independent_groups(model):
    (a, var_a), (b, var_b) = petersen(*NORTH), petersen(*SOUTH)
    found = contrast_groups(model, *CLAIM)
    margin, factor = (
        Z * math.sqrt(var_a + var_b),
        math.exp(Z * math.sqrt(var_a / a**2 + var_b / b**2)),
    )
    assert (found.difference, found.ratio) == pytest.approx((900, 4 / 3))
    assert found.difference_interval == pytest.approx((900 - margin, 900 + margin))
    assert found.ratio_interval == pytest.approx((4 / 3 / factor, 4 / 3 * factor))
    assert (found.difference_bounds, found.warnings) == (None, ())


def test_each_group_deviates_its_own_way(model):
    found = contrast_groups(model, *CLAIM, delta=0.3)
    (a, var_a), (b, var_b) = petersen(*NORTH, math.exp(-0.3)), petersen(*SOUTH, math.exp(0.3))
    most = petersen(*NORTH, math.exp(0.3))[0] - petersen(*SOUTH, math.exp(-0.3))[0]
    worst = found.difference_bounds
    assert (worst.lower, worst.upper) == pytest.approx((a - b, most))
    assert worst.interval[0] == pytest.approx(a - b - Z * math.sqrt(var_a + var_b))
    assert found.ratio_bounds.lower == pytest.approx(a / b)
    swapped = contrast_groups(model, "g", "south", "north", delta=0.3).difference_bounds
    assert swapped.interval == pytest.approx((-worst.interval[1], -worst.interval[0]))
    assert sweep_contrast(model, *CLAIM, (0.0, 0.3))[0.3] == worst


def test_intervals_cover_the_true_difference_and_ratio():
    rng, draws, hits = np.random.default_rng(0), 400, np.zeros(2)
    groups = pd.DataFrame({"g": pd.Categorical(["north"] * 4 + ["south"] * 4)})
    patterns = np.tile(np.arange(4, dtype=np.uint64), 2)
    for _ in range(draws):
        counts = [
            rng.multinomial(size, np.outer([1 - b, b], [1 - a, a]).ravel())
            for size, a, b in ((3000, 0.5, 0.3), (2000, 0.35, 0.2))
        ]
        data = CaptureData.from_cells(["A", "B"], groups, patterns, np.concatenate(counts))
        found = contrast_groups(fit(data, learner="empirical", folds=1), *CLAIM)
        spans = ((found.difference_interval, 1000), (found.ratio_interval, 1.5))
        hits += [low <= truth <= high for (low, high), truth in spans]
    assert hits / draws == pytest.approx([0.95, 0.95], abs=3 * math.sqrt(0.95 * 0.05 / draws))


def test_a_group_that_is_not_identified_gives_no_comparison():
    model = stratified(north="10 900 01 600 11 300", south="10 80 01 20")
    found = contrast_groups(model, *CLAIM, delta=0.2)
    assert all_nan(found.difference, found.ratio, *found.difference_bounds.interval)
    assert "group_empty_profile" in codes(found)


def test_a_capped_worst_case_says_so(model):
    assert codes(contrast_groups(model, *CLAIM, delta=1, gamma_floor=0.1)) == {}
    found = contrast_groups(model, *CLAIM, delta=2, gamma_floor=0.1)
    assert [each.message[:5] for each in found.warnings] == ["south"]
    assert codes(found) == {"group_cap_binds": "caution"}


@pytest.mark.parametrize(
    ("second", "words"), [("north", "two different groups"), ("west", "Choose from north, south")]
)
def test_a_bad_pair_is_explained(model, second, words):
    with pytest.raises(InputError, match=words):
        contrast_groups(model, "g", "north", second)
