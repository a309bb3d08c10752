"""The shipped track record, and the range that follows from it."""

import json
import math

import numpy as np
import pytest
from scipy.stats import norm

import crr_core as crr
from benchmarks import track_record as script
from crr_core.estimation.benchmark import track_record
from crr_core.estimation.evidence import Shift
from tests.estimation.worlds import SEVEN, with_probabilities
from tests.tables import count_data, published


@pytest.fixture(scope="module")
def pairs():
    return script.checks_of(2)


def test_the_shipped_file_is_what_the_script_computes(pairs):
    computed = json.loads(json.dumps(script.shipped(pairs, script.checks_of(3))))
    assert json.loads(script.SHIPPED.read_text("utf-8")) == computed
    assert len(track_record(2).sources) == 9 and track_record(5) == track_record(3)


def test_with_perus_seven_lists_the_checks_are_the_39_of_the_method(pairs, peru_frame):
    seven = script.trials_of(crr.CaptureData.from_frame(peru_frame, SEVEN))
    checks = [*pairs, *(script.Check("Peru", each, ()) for each in seven)]
    assert (len(checks), sum(each.covered for each in checks)) == (39, 18)
    needed = np.quantile([each.trial.shift.value for each in checks], [0.25, 0.5, 0.75])
    assert needed == pytest.approx([0.23, 0.73, 1.49], abs=0.005)


def test_the_range_holds_85_to_95_percent_of_truths_from_sources_left_out(pairs):
    held, ratios = [], []
    for check in pairs:
        record = script.record_of([each for each in pairs if each.source != check.source])
        low, high = script.totals_under(record, check)
        held.append(low <= check.trial.truth <= high)
        ratios.append(high / low)
    assert 0.85 <= np.mean(held) <= 0.95 and np.median(ratios) < 6


def test_the_fit_recovers_a_known_law_from_noisy_checks(pairs):
    rng, trial = np.random.default_rng(0), pairs[0].trial
    noise = rng.uniform(0.2, 1.2, 3000)
    needed = rng.normal(0.5, 0.7, 3000) + noise * rng.normal(size=3000)
    shifts = map(Shift, needed, noise)
    checks = [script.Check("x", script.replace(trial, shift=each), ()) for each in shifts]
    record = script.record_of(checks)
    assert (record.mean, record.sd) == pytest.approx((0.5, 0.7), abs=0.05)


def test_the_range_joins_the_record_and_the_sampling_error():
    found = crr.fit(published("kosovo"), ["ABA", "HRW"]).estimate(level=0.5)
    record = found.benchmark.record
    spread = math.sqrt(record.sd**2 + math.log1p((found.se / found.unseen) ** 2))
    ends = 4400 + found.unseen * np.exp(norm(record.mean, spread).interval(0.9))
    assert found.benchmark.range == pytest.approx(ends)
    least = found.benchmark.at_least(4400)
    assert 0.98 * ends[0] < least <= ends[0] and f"{least:,.0f}" in found.benchmark.claim(4400)


def test_a_failed_estimate_makes_no_claim():
    model = with_probabilities(crr.fit(count_data("A B", "10 50 01 30 11 20")), [0.6, 0.39, 0.01])
    benchmark = model.estimate(0).benchmark
    assert np.isnan(benchmark.range).all() and benchmark.claim(100) == ""
