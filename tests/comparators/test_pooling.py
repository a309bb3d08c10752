"""The other methods over replicates and strata, against sums and Rubin's rules done by hand."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from crr_core import CaptureData, InputError, compare, fit
from crr_core.comparators import MethodResult, counts
from crr_core.comparators.numbers import Numbers, added_up, pooled
from crr_core.report.comparison import methods_summary, plain_result
from tests.comparators.worlds import cell_data

TABLES = [(600, 400, 200), (620, 380, 170), (590, 430, 230)]
PLACES = {"North": TABLES[0], "South": (300, 500, 90)}
PLAIN = {"learner": "empirical", "folds": 1}


def replicated(*tables):
    versions = tuple(map(cell_data, tables))
    return replace(versions[0], replicates=versions)


def in_places(places):
    """A count for each pattern in each place. The place None is unknown."""
    rows = [
        (pattern & 1, pattern >> 1 & 1, pattern >> 2, place, count)
        for place, table in places.items()
        for pattern, count in enumerate(table, 1)
        if count
    ]
    frame = pd.DataFrame(rows, columns=["A", "B", "C", "place", "n"])
    return CaptureData.from_frame(frame, [n for n in "ABC" if frame[n].any()], ["place"], "n")


def run(data, method, **settings):
    return compare(data, [method], **settings).methods[method]


def codes(result):
    return [each.code for each in result.warnings]


def petersen(first, second, both):
    """The unseen, and the variance."""
    total = (first + both) * (second + both) / both
    return first * second / both, total * first * second / both**2


@pytest.mark.parametrize("method", ["petersen", "one-step", "tmle", "two-list"])
def test_replicates_follow_rubins_rules(method):
    tables = [(600, 400, 200), (630, 400, 170), (570, 400, 230)]
    unseen, variance = np.array([petersen(*each) for each in tables]).T
    within = np.log1p(variance / unseen**2).mean()
    between = (1 + 1 / 3) * np.log(unseen).var(ddof=1)
    share, centre = between / (within + between), math.exp(np.log(unseen).mean())
    factor = math.exp(stats.t.ppf(0.975, 2 / share**2) * math.sqrt(within + between))
    result = run(replicated(*tables), method)
    assert result.estimate == pytest.approx(1200 + centre)
    assert result.interval == pytest.approx((1200 + centre / factor, 1200 + centre * factor), 1e-3)
    pooling = plain_result(result)["pooling"]
    assert (pooling["kind"], pooling["count"]) == ("replicates", 3)
    assert pooling["between_share"] == pytest.approx(share, 1e-3)
    assert codes(result).count("replicates_pooled") == 1


def test_the_documented_are_averaged():
    found = compare(replicated(*TABLES), ["chapman", "two-list"])
    assert {found.observed, *(each.observed for each in found.methods.values())} == {1207}


def test_identical_tables_are_computed_once_and_keep_their_own_interval(monkeypatch):
    alone, calls, original = run(cell_data((60, 40, 9)), "independence"), [], counts.independence
    monkeypatch.setattr(counts, "independence", lambda *a: calls.append(a) or original(*a))
    result = run(replicated(*[(60, 40, 9)] * 4), "independence")
    assert (result.estimate, result.interval, len(calls)) == (alone.estimate, alone.interval, 1)
    assert codes(result) == [*codes(alone), "replicates_pooled"]


def test_a_replicate_with_no_estimate_is_never_dropped():
    steps = []
    data = replicated(*TABLES, (600, 400, 0))
    result = run(data, "chapman", progress=lambda *step: steps.append(step))
    assert result.estimate is None and "in 1 of the 4 versions" in result.reason.message
    assert codes(result) == ["replicates_no_estimate", "pair_apart"]
    assert len(set(steps)) == 4 and steps == sorted(steps)
    assert run(data, "two-list").reason.code == "sides_not_identified"


def test_every_pair_is_pooled_with_itself_whichever_leads():
    tables = [(500, 400, 90, 390, 80, 70, 20), (500, 390, 90, 420, 80, 70, 20)]
    result, own = (
        run(replicated(*tables), "chapman"),
        [run(cell_data(t), "chapman") for t in tables],
    )
    assert own[0].lists != own[1].lists and result.lists == own[0].lists
    for pair in (result, *result.pairs):
        same = [p for each in own for p in each.pairs if set(p.lists) == set(pair.lists)]
        unseen = math.sqrt(math.prod(p.estimate - p.observed for p in same))
        assert pair.estimate == pytest.approx(1560 + unseen)


def test_skewed_and_open_intervals_survive():
    def numbers(estimate, *interval):
        return Numbers.of(MethodResult("latent-class", ("A", "B"), 100, estimate, interval), 0.95)

    skewed, close, open_ = (
        numbers(200, 170, 2000),
        numbers(201, 171, 2010),
        numbers(200, 100, np.inf),
    )
    assert pooled([skewed, close], 0.95).interval[1] == pytest.approx(2005, abs=1)
    assert added_up([skewed, close], 0.95).interval[1] == pytest.approx(
        401 + math.hypot(1800, 1809)
    )
    assert pooled([skewed, open_], 0.95).interval == (100, math.inf)
    low, high = added_up([skewed, open_], 0.95).interval
    assert 200 < low < 400 and high == math.inf


@pytest.mark.parametrize("method", ["petersen", "independence", "one-step", "tmle", "two-list"])
def test_strata_add_up_and_say_what_they_cover(method):
    unseen, variance = np.array([petersen(*each) for each in PLACES.values()]).sum(axis=0)
    whole = run(in_places(PLACES), method, strata="place", **PLAIN)
    assert whole.estimate == pytest.approx(2090 + unseen)
    assert whole.se == pytest.approx(math.sqrt(variance), 2e-3)
    assert (whole.pooling.kind, whole.uncovered, whole.coverage) == ("strata", (), None)
    assert "within each stratum of place" in whole.assumption()

    data = in_places(PLACES | {"East": (70, 60, 0), "West": (30, 0, 0)})
    found = compare(data, [method], strata="place", **PLAIN)
    result = found.methods[method]
    assert result.estimate == pytest.approx(whole.estimate + 160)
    assert result.label().endswith("(2 of 4 strata)") and result.verdict.grade == "doubtful"
    assert plain_result(result)["uncovered"] == ["East", "West"]
    assert "too low for the whole" in methods_summary(found)


def test_a_method_with_no_estimate_in_any_stratum_has_none():
    data = in_places({"East": (70, 60, 0), "West": (30, 0, 0)})
    found = compare(data, ["chapman", "saturated", "one-step"], strata="place")
    assert [each.estimate for each in found.methods.values()] == [None] * 3
    assert "any stratum of place" in found.methods["chapman"].reason.message
    assert all(each.label() and each.assumption() for each in found.methods.values())


def test_a_stratums_warning_counts_by_its_share():
    slight = run(in_places(PLACES | {"East": (5, 4, 2)}), "petersen", strata="place")
    assert slight.verdict.grade == "sound" and "in East" in slight.warnings[0].message
    heavy = run(in_places(PLACES | {"East": (90, 80, 2)}), "petersen", strata="place")
    assert heavy.verdict.grade == "doubtful" and codes(heavy).count("pair_thin") == 1


def test_a_stratum_takes_its_own_pair():
    table = (500, 400, 90, 300, 80, 70, 20)
    data, own = in_places({"North": table, "South": table}), {"South": ["A", "C"]}
    found = compare(data, ["petersen", "one-step"], strata="place", stratum_subsets=own)
    assert found.methods["petersen"].estimate == pytest.approx(690 * 580 / 110 + 690 * 470 / 100)
    assert found.methods["one-step"].estimate == pytest.approx(2920 + 2e5 / 90 + 15e4 / 80)
    assert all("own" in each.label() + each.assumption() for each in found.methods.values())


@pytest.mark.parametrize("method", ["petersen", "one-step", "two-list"])
def test_unknown_strata_are_imputed_or_left_as_a_category(method):
    data = in_places(PLACES | {None: (80, 60, 0)})
    imputed = run(data, method, strata="place", imputations=4, **PLAIN)
    ours = fit(data, strata="place", imputations=4, **PLAIN).estimate()
    assert imputed.estimate == pytest.approx(ours.estimate)
    assert replace(imputed.pooling, between_share=0) == replace(ours.pooling, between_share=0)
    assert (imputed.pooling.count, imputed.pooling.imputed) == (4, 140)
    apart = run(data, method, strata="place", unknown="category", **PLAIN)
    assert apart.uncovered == ("(unknown)",) and apart.pooling.imputed == 0


@pytest.mark.parametrize(
    "other",
    [{"unknown": "category"}, {"imputations": 7}, {"stratum_subsets": {"South": ["A", "C"]}}],
)
def test_a_reused_model_must_match(other):
    table = (500, 400, 90, 300, 80, 70, 20)
    data = in_places({"North": table, "South": table, None: (30, 20)})
    model = fit(data, strata="place", imputations=3, **PLAIN)
    assert run(data, "chapman", model=model).strata == "place"
    with pytest.raises(InputError, match="Leave model out"):
        run(data, "one-step", model=model, **other)
    with pytest.raises(InputError, match="other strata"):
        run(data, "one-step", model=fit(data, **PLAIN), strata="place")
