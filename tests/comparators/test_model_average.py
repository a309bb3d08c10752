from itertools import combinations

import numpy as np
import pytest
from scipy.special import gammaln

from benchmarks.published import TABLES
from crr_core import compare
from crr_core.comparators import model_average
from crr_core.comparators.graphs import decomposable_graphs
from crr_core.figures.posterior import posterior_figure
from crr_core.report.comparison import posterior_table
from tests.comparators.worlds import cell_data, many_lists
from tests.tables import count_data, published


def named(word):
    return next(table.data() for table in TABLES if word in table.name)


def average(data):
    return compare(data, ["model-average"]).methods["model-average"]


def codes(result):
    return {each.code for each in result.warnings}


@pytest.mark.parametrize(
    ("table", "median", "interval"),
    [
        ("Kosovo", 12_595, (9_827, 16_544)),
        ("diabetes", 2_471, (2_376, 2_589)),
        ("hepatitis", 379, (272, 1_508)),
    ],
)
def test_it_matches_dga(table, median, interval):
    result = average(named(table))
    assert (result.estimate, result.interval) == (median, interval)


def test_kosovos_leading_graph_is_said_and_its_posterior_drawn():
    result = average(published("kosovo"))
    weight, _, cliques = result.details["leading_graphs"][0]
    assert (result.details["graphs"], round(weight, 3)) == (61, 0.986)
    assert {*map(frozenset, cliques)} == {
        frozenset({"EXH", "OSCE", other}) for other in ("ABA", "HRW")
    }
    assert "links EXH, OSCE and ABA; EXH, OSCE and HRW" in result.particulars()
    bars = posterior_figure(result).data[0]
    assert sum(bars.y) == pytest.approx(0.99) and 12_000 < bars.x[np.argmax(bars.y)] < 13_000
    assert posterior_table(result).to_frame().iloc[99].tolist() == [12_595, 0.5]


def test_it_warns_where_the_prior_or_the_cut_off_decides():
    hepatitis = average(named("hepatitis"))
    further = next(each for each in hepatitis.warnings if each.code == "cut_off_matters")
    assert dict(further.values)["high"] == pytest.approx(1_803, abs=10)
    assert "prior_count_matters" in codes(hepatitis)
    peru = average(published("peru"))
    assert "all_linked" in codes(peru) and peru.verdict.grade == "doubtful"
    assert not codes(average(published("kosovo")))


def test_the_decomposable_graphs_are_counted_as_labelled_chordal_graphs():
    assert [len(decomposable_graphs(k).cliques) for k in (3, 4, 5)] == [8, 61, 822]


@pytest.mark.parametrize("seed", range(4))
def test_the_grid_gives_the_plain_sum_over_every_total(seed):
    counts = np.random.default_rng(seed).integers(0, 10 ** (1 + seed % 2), 7)
    counts[:4] += [9, 9, 1, 9]
    unseen = np.arange(1, 20 * counts.sum() + 1)
    cells = np.c_[unseen, np.tile(counts, (len(unseen), 1))].reshape(-1, 2, 2, 2)
    totals = counts.sum() + unseen

    def margin(*kept):
        table = cells.sum(axis=tuple({1, 2, 3} - {*kept})).reshape(len(unseen), -1)
        prior = 1 / table.shape[1]
        return (gammaln(table + prior) - gammaln(prior)).sum(axis=1) - gammaln(totals + 1)

    logs = [margin(1) + margin(2) + margin(3), margin(1, 2, 3)]
    for a, b in combinations((1, 2, 3), 2):
        c = 6 - a - b
        logs += [margin(a, b) + margin(c), margin(a, c) + margin(b, c) - margin(c)]
    logs = np.array(logs) + gammaln(totals) - gammaln(unseen + 1)
    below = np.exp(logs - logs.max()).sum(axis=0).cumsum()
    expected = totals[np.searchsorted(below / below[-1], [0.025, 0.5, 0.975])]
    result = average(cell_data(counts))
    assert (result.interval[0], result.estimate, result.interval[1]) == pytest.approx(
        expected, abs=1
    )


def test_billions_take_no_more_terms_than_thousands(monkeypatch):
    sizes, terms = [], []
    monkeypatch.setattr(model_average, "gammaln", lambda x: sizes.append(x.size) or gammaln(x))
    # Three independent lists, each of which finds a fifth of 125 people.
    for scale in (10**2, 10**8):
        sizes.clear()
        result = average(cell_data([n * scale for n in (16, 16, 4, 16, 4, 4, 1)]))
        assert result.estimate == pytest.approx(125 * scale, rel=0.002)
        terms.append(sum(sizes))
    assert terms[1] < 1.5 * terms[0]


def test_beyond_five_lists_the_smallest_are_merged():
    result = average(many_lists(8, 20_000))
    assert len(result.lists) == 5 and "lists_merged" in codes(result)
    assert result.interval[0] < 20_000 < result.interval[1]


def test_two_lists_are_taken_as_independent():
    result = average(count_data("A B", "10 900 01 800 11 400"))
    assert result.estimate == pytest.approx(1300 * 1200 / 400, rel=0.002)
    assert "only_two_lists" in codes(result)
