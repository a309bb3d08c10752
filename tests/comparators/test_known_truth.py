import json
import math

import numpy as np
import pytest

from crr_core import InputError, fit
from crr_core.comparators.known_truth import compare_held_out
from crr_core.comparators.record import Attempt, Record
from crr_core.messages import Messages
from crr_core.report.comparison import held_out_summary, held_out_table, plain_held_out
from tests.comparators.worlds import from_members
from tests.tables import count_data, published


def test_kosovo_has_the_checks_of_our_own_evidence():
    found = compare_held_out(fit(published("kosovo")), ["saturated", "tmle"])
    ours = {each.list: each for each in found.attempts["one-step"]}
    assert (ours["EXH"].truth, ours["EXH"].seen) == (1_910, 779)
    assert ours["EXH"].estimate == pytest.approx(1_001.96, abs=0.01)
    # The closed form on the seven patterns of the people on EXH.
    assert found.attempts["saturated"][0].estimate == pytest.approx(
        779 + 106 * 228 * 177 * 27 / (42 * 18 * 181)
    )
    targeted = [each.estimate for each in found.attempts["tmle"]]
    assert targeted == pytest.approx([each.estimate for each in ours.values()])
    assert found.best == ("saturated",) and list(found.to_frame().held) == [3, 1, 1]
    assert "saturated did best of 3" in repr(found)
    assert "3 of 4 checks, against 1" in held_out_summary(found)
    assert "3 de 4" in held_out_table(found, Messages("es")).to_text()
    plain = json.loads(json.dumps(plain_held_out(found), allow_nan=False))
    assert plain["methods"]["one-step"]["held_out"][3]["covered"] is True


def test_the_method_with_the_right_covariate_wins_and_strata_reach_the_others():
    random = np.random.default_rng(0)
    seen = random.random(20_000) < 0.5
    members = random.random((20_000, 3)) < np.where(seen, 0.6, 0.15)[:, None]
    data = from_members(members, {"kind": np.where(seen, "town", "country")})
    steps = []
    found = compare_held_out(fit(data), ["petersen"], progress=lambda *step: steps.append(step))
    assert found.best == ("one-step",) and found.records[1].held == 0
    assert steps[-1] == (6, 6) and "only two remain" in held_out_summary(found)
    stratified = compare_held_out(fit(data, strata="kind"), ["petersen"])
    assert all(each.error < 0.05 for each in stratified.records)


def test_two_lists_give_no_ranking():
    found = compare_held_out(fit(count_data("A B", "10 90 01 80 11 40")), ["chapman"])
    assert found.records == () and len(found.unchecked) == 2
    assert held_out_summary(found).startswith("No list can be held out")
    assert held_out_table(found).rows == () and "no list" in repr(found)


def test_data_in_place_of_a_model_are_refused():
    with pytest.raises(InputError, match="fit"):
        compare_held_out(published("kosovo"))


def test_the_score_is_the_width_plus_forty_times_the_miss_and_silence_is_no_escape():
    inside, low = Attempt("A", 100, 50, 90, (80, 160)), Attempt("B", 100, 50, 70, (60, 80))
    silent, endless = Attempt("C", 100, 50, None, None), Attempt("D", 100, 50, 90, (50, math.inf))
    scores = [math.log(2), math.log(4 / 3) + 40 * math.log(1.25), 40 * math.log(2), math.log(1000)]
    assert [a.score(0.95) for a in (inside, low, silent, endless)] == pytest.approx(scores)
    record = Record.of("chao", [inside, low, silent], 0.95, [2, 1, 1])
    assert (record.answered, record.held, record.coverage, record.width) == (2, 1, 0.5, 2)
    assert (record.bias, record.score) == pytest.approx((-0.1, np.dot(scores[:3], [2, 1, 1]) / 4))
