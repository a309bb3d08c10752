import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crr_core.comparators import compare, selection
from crr_core.comparators.likelihood import profile_interval
from crr_core.comparators.loglinear import interactions
from crr_core.comparators.poisson import fit_terms
from crr_core.comparators.table import table_of
from tests.comparators.worlds import cell_data, many_lists
from tests.tables import KOSOVO, count_data, published

LOGLINEAR = ["independence", "pairwise", "saturated", "loglinear-bic", "loglinear-aic"]


def one(data, method, **settings):
    return compare(data, [method], **settings).methods[method]


def codes(result):
    return [each.code for each in result.warnings]


@pytest.mark.parametrize(
    ("method", "estimate", "se", "deviance", "df", "interval"),
    [
        ("independence", 7_394.59, 129.63, 245.94, 10, (7_148, 7_656)),
        ("pairwise", 14_402.5, 1_050.9, 39.83, 4, (12_523, 16_668)),
        ("saturated", 16_941.88, 5_937.58, 0, 0, (9_115, 35_336)),
    ],
)
def test_kosovo_matches_rcapture(method, estimate, se, deviance, df, interval):
    result = one(published("kosovo"), method)
    assert (result.estimate, result.se) == pytest.approx((estimate, se), rel=1e-4)
    assert result.interval == pytest.approx(interval, abs=1)
    assert result.details["deviance"] == pytest.approx(deviance, abs=0.01)
    assert result.details["df"] == df
    assert ("poor_fit" in codes(result)) == (df > 0)


@pytest.mark.parametrize(
    ("method", "estimate", "terms"),
    [
        ("loglinear-bic", 10_356.52, ["ABA EXH OSCE", "EXH HRW", "HRW OSCE"]),
        ("loglinear-aic", 12_740.97, ["ABA EXH OSCE", "EXH HRW OSCE"]),
    ],
)
def test_the_best_of_113_models_matches_rcapture(method, estimate, terms):
    result = one(published("kosovo"), method)
    assert result.estimate == pytest.approx(estimate, abs=0.01)
    assert sorted(" ".join(sorted(term)) for term in result.details["terms"]) == terms
    assert result.details["models"] == 113


def test_hierarchical_models_are_counted_as_simplicial_complexes_less_the_full_one():
    assert [len(selection.hierarchical_models(k)) for k in (2, 3, 4, 5)] == [1, 8, 113, 6_893]


@settings(derandomize=True, database=None, max_examples=12, deadline=None)
@given(st.lists(st.integers(0, 60), min_size=11, max_size=11))
def test_pruning_never_loses_the_best_model(overlaps):
    rest = iter(overlaps)
    data = cell_data([200 if p.bit_count() == 1 else next(rest) for p in range(1, 16)])
    fits = [fit_terms(table_of(data), terms) for terms in selection.hierarchical_models(4)]
    scores = [(fit.deviance + 2 * len(fit.terms), fit.unseen) for fit in fits]
    scores = [pair for pair in scores if not math.isnan(pair[1])]
    best = [data.observed + unseen for score, unseen in scores if score < min(scores)[0] + 1e-6]
    assert one(data, "loglinear-aic").estimate in ([pytest.approx(n) for n in best] or [None])


def test_stepwise_search_finds_planted_interactions_among_six_lists():
    bits = np.arange(64)[:, None] >> np.arange(6) & 1
    means = 40_000 * np.exp(-bits.sum(1) + bits[:, 0] * bits[:, 1] - bits[:, 2] * bits[:, 5])
    counts = np.random.default_rng(0).poisson(means)
    result = one(cell_data(counts[1:]), "loglinear-bic")
    assert result.details["search"] == "stepwise"
    assert sorted(map(sorted, result.details["terms"])) == [["L0", "L1"], ["L2", "L5"]]
    assert result.interval[0] < counts.sum() < result.interval[1]


def test_lists_that_never_overlap_give_the_limit_of_a_vanishing_overlap():
    table = table_of(published("uk"))
    count = np.bincount(table.pattern.astype(int), table.count, 32)[1:] + 1e-7
    nearly = type(table)(table.lists, np.arange(1, 32, dtype=np.uint64), count)
    result = one(published("uk"), "pairwise")
    limit = fit_terms(nearly, interactions(5, 2)).unseen
    assert result.estimate == pytest.approx(2_744 + limit, rel=1e-4)
    assert "GP + LA" in result.warnings[-1].message


@pytest.mark.parametrize(
    ("terms", "exists"),
    [
        ("", True),
        ("AC", True),
        ("AC BC", True),
        ("AB", False),
        ("AB AC", False),
        ("AB AC BC", False),
    ],
)
def test_existence_when_only_one_pair_overlaps(terms, exists):
    """A model that explains the only overlap away has nothing left to learn the unseen from."""
    table = table_of(count_data("A B C", "100 40 010 30 001 20 110 6"))
    fit = fit_terms(table, [{"AB": 3, "AC": 5, "BC": 6}[term] for term in terms.split()])
    assert (fit.origin is not None) == exists


def test_conditional_independence_has_its_closed_form_beside_empty_cells():
    table = table_of(count_data("A B C", "100 40 010 30 001 20 110 6"))
    assert fit_terms(table, [5, 6]).unseen == pytest.approx(40 * 30 / 6)


@pytest.mark.parametrize(
    ("counts", "methods"),
    [
        ("100 50 010 40 001 30", LOGLINEAR),
        ("100 50 110 9 101 7 111 2", LOGLINEAR),
        ("100 50 010 40 001 30 110 5 101 4 011 3", ["pairwise", "saturated"]),
        ("100 50 010 40 001 30 110 5 101 4 111 3", ["pairwise", "saturated"]),
    ],
)
def test_an_estimate_that_does_not_exist_is_never_a_number(counts, methods):
    for result in compare(count_data("A B C", counts), methods).methods.values():
        assert (result.estimate, result.interval, result.se) == (None, None, None)
        assert result.reason in result.warnings


@pytest.mark.parametrize("name", ["uk", "peru"])
def test_closed_form_independence_is_the_poisson_fit(name):
    data = published(name)
    result, fit = one(data, "independence", level=0.8), fit_terms(table_of(data), ())
    assert result.estimate == pytest.approx(data.observed + fit.unseen)
    assert result.se == pytest.approx(fit.variance**0.5)
    assert result.details["deviance"] == pytest.approx(fit.deviance)
    assert result.interval == pytest.approx(
        profile_interval(fit.deviance_with, data.observed, fit.unseen, 0.8)
    )


def test_billions_scale_the_estimate_and_narrow_the_interval():
    words = KOSOVO.split()
    cells = " ".join(f"{p} {n}000000" for p, n in zip(words[::2], words[1::2], strict=True))
    found = compare(count_data("EXH ABA OSCE HRW", cells), LOGLINEAR[:3]).methods.values()
    for result, estimate in zip(found, (7_394.59, 14_402.5, 16_941.88), strict=True):
        assert result.estimate == pytest.approx(estimate * 1e6, rel=1e-5)
        assert np.diff(result.interval)[0] == pytest.approx(2 * 1.96 * result.se, rel=0.01)


def test_sixty_four_independent_lists():
    found = compare(many_lists(64, 20_000), LOGLINEAR[:3]).methods
    for name in ("independence", "pairwise"):
        assert abs(found[name].estimate - 20_000) < 3 * found[name].se
    assert (len(found["independence"].lists), codes(found["independence"])) == (64, [])
    assert "merges the other 57" in found["pairwise"].warnings[-1].message
    assert found["saturated"].estimate is None
