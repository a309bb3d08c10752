import math
from dataclasses import replace

import numpy as np
import pytest

from crr_core import compare
from crr_core.comparators.bootstrap import chosen_unseen
from crr_core.comparators.poisson import fit_terms
from crr_core.comparators.selection import best_model, hierarchical_models
from crr_core.comparators.table import table_of
from crr_core.figures.forest import forest_figure
from tests.comparators.worlds import cell_data
from tests.tables import published


def test_kosovo_matches_silverman_chan_and_vincent():
    found = compare(published("kosovo"), ["loglinear-bic"])
    result = found.methods["loglinear-bic"]
    assert result.interval == pytest.approx((8_994, 12_110), abs=1)
    assert result.bootstrap_interval == pytest.approx((6_900, 18_000), rel=0.05)
    assert result.leading_interval == result.bootstrap_interval
    assert result.bootstrap_interval[1] in found.to_frame().iloc[0].tolist()
    beside = forest_figure(found).layout.yaxis2.ticktext[0]
    assert "to 18,000" in beside and f"held {result.record.held} of 32" in beside
    assert "taken as known, the interval would be 9,000 to 12,100" in result.particulars()


@pytest.mark.parametrize(
    "data", [published("kosovo"), cell_data([100, 198, 0, 13, 2, 36, 15, 34, 1, 4, 0, 3, 1, 6, 1])]
)
def test_the_batch_chooses_what_a_fresh_search_of_each_resample_does(data):
    table = table_of(data)
    fits = [fit_terms(table, terms) for terms in hierarchical_models(4)]
    fits = [each for each in fits if not math.isnan(each.unseen)]
    drawn = np.random.default_rng(0).multinomial(table.observed, table.count / table.observed, 5)
    counts = np.zeros((5, 16))
    counts[:, table.pattern] = drawn
    batch = chosen_unseen(fits, math.log(table.observed), counts, lambda: None)
    for row, unseen in zip(drawn, batch, strict=True):
        own = replace(table, pattern=table.pattern[row > 0], count=row[row > 0].astype(float))
        alone = best_model("loglinear-bic", own, draws=0)
        assert table.observed + unseen == pytest.approx(alone.estimate, rel=1e-3)


def test_the_seed_fixes_it():
    table = table_of(cell_data([69, 55, 21, 63, 17, 18, 28]))
    first, again, other = (best_model("loglinear-bic", table, seed=s) for s in (1, 1, 2))
    assert first == again and first.bootstrap_interval != other.bootstrap_interval
