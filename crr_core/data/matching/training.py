"""Splink learns, without labels, how often two records of one person agree, and scores the pairs.

It is given one row for each pair, on both sides of a link. The row holds the pair's levels of
agreement and nothing of its records. The chance that two people agree like that differs from pair
to pair, so it comes in as a term frequency and every u is 1.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from scipy.special import expit

from crr_core.arrays import Floats, Ints
from crr_core.data.matching.compare_names import SPELLING
from crr_core.data.matching.comparisons import UNKNOWN, Pairs
from crr_core.data.matching.database import database
from crr_core.data.matching.weights import PRIOR_PAIRS, Parameters

ROUNDS = 2
_ITERATIONS = 3
_MOST_PAIRS = 20_000
_SCORED_AT_ONCE = 200_000
_HOPELESS = -7.0
_ROUGHNESS = (0.2, 3.0)
_SAME_PAIR = "l.pair = r.pair"


def _comparison(at: int, m: Mapping[int, float], fixed: int | None) -> dict[str, Any]:
    levels: list[dict[str, Any]] = [{"sql_condition": f"level{at}_l < 0", "is_null_level": True}]
    for level, chance in m.items():
        levels.append(
            {
                "sql_condition": f"level{at}_l = {level}" if level < max(m) else "ELSE",
                "m_probability": chance,
                "u_probability": 1.0,
                "fix_m_probability": level == fixed,
            }
        )
    return {"output_column_name": f"field{at}", "comparison_levels": levels}


def _rarity() -> dict[str, Any]:
    even = {"m_probability": 0.5, "u_probability": 0.5, "fix_m_probability": True}
    levels = [
        {"sql_condition": "rarity_l IS NULL", "is_null_level": True},
        {"sql_condition": "rarity_l = rarity_r", "tf_adjustment_column": "rarity"} | even,
        {"sql_condition": "ELSE"} | even,
    ]
    return {"output_column_name": "rarity", "comparison_levels": levels}


@contextmanager
def _linker(pairs: Pairs, m: Mapping[int, Mapping[int, float]], odds: Floats) -> Iterator[Any]:
    """A model with these chances, by comparison and level, in which each pair has these log odds
    when the chances are left out."""
    from splink import DuckDBAPI, Linker

    number = np.arange(len(pairs))
    columns: dict[str, NDArray[Any]] = {"unique_id": number, "pair": number, "rarity": number}
    table = pa.table(columns | {f"level{at}": pairs.levels[at] for at in m})
    rarity = pa.table({"rarity": number, "tf_rarity": 0.5 * np.exp(-np.clip(odds, -60, 100))})
    compared = (_comparison(at, own, pairs.comparisons[at].fixed) for at, own in m.items())
    settings = {
        "link_type": "link_only",
        "probability_two_random_records_match": 0.5,
        "comparisons": [*compared, _rarity()],
        "blocking_rules_to_generate_predictions": [_SAME_PAIR],
        "retain_matching_columns": False,
        "max_iterations": _ITERATIONS,
        "em_convergence": 0.002,
    }
    with database() as connection:
        api = DuckDBAPI(connection)
        sides = [api.register(table, table_name=side) for side in ("a", "b")]
        linker = Linker(sides, settings, log_level=None, validate_settings=False)
        linker.table_management.register_term_frequency_lookup(api.register(rarity), "rarity")
        yield linker


def _learnt(parameters: Parameters, pairs: Pairs, lists: Ints) -> list[Floats]:
    """Splink's EM. It complains of a level that it never meets, so it is given only the others."""
    met = [np.unique(levels[levels != UNKNOWN]) for levels in pairs.levels]
    shares: list[Floats] = [
        np.isin(np.arange(len(m)), own).astype(float)
        for m, own in zip(parameters.m, met, strict=True)
    ]
    varied = [at for at, levels in enumerate(met) if len(levels) > 1]
    if not varied:
        return shares
    start = {at: {int(level): float(parameters.m[at][level]) for level in met[at]} for at in varied}
    odds = parameters.log_odds(pairs, lists) - parameters.agreement(pairs, varied)
    with _linker(pairs, start, odds) as linker:
        session = linker.training.estimate_parameters_using_expectation_maximisation(
            _SAME_PAIR, fix_probability_two_random_records_match=True
        )
    for at, each in zip(varied, session.core_model_settings.comparisons, strict=False):
        shares[at][met[at]] = [level.m_probability for level in each.comparison_levels[1:]]
    return shares


def _roughness(pairs: Pairs, support: Floats, learnt: Sequence[Floats]) -> float:
    """How common misspellings are, against the prior. Careless lists have more gross errors too."""
    if SPELLING not in pairs.comparisons:
        return 1.0
    at, usual = pairs.comparisons.index(SPELLING), 1 - SPELLING.prior[0]
    slips = (support[at] * learnt[at][1:].sum() + PRIOR_PAIRS * usual) / (support[at] + PRIOR_PAIRS)
    return float(np.clip(slips / usual, *_ROUGHNESS))


def trained(parameters: Parameters, pairs: Pairs, lists: Ints) -> Parameters:
    """One round: the chances of agreement, drawn towards their priors, and then the shares."""
    likely = np.flatnonzero(parameters.log_odds(pairs, lists) > _HOPELESS)
    sample = pairs.take(likely[:: len(likely) // _MOST_PAIRS + 1])
    support = (sample.levels != UNKNOWN) @ expit(parameters.log_odds(sample, lists))
    learnt = _learnt(parameters, sample, lists)
    roughness, m = _roughness(pairs, support, learnt), []
    for each, size, share in zip(pairs.comparisons, support, learnt, strict=True):
        prior = each.prior_at(roughness)
        counts = PRIOR_PAIRS * prior + size * share
        if each.fixed is not None:
            counts[each.fixed] = prior[each.fixed] * counts.sum()
        m.append(counts / counts.sum())
    return replace(parameters, m=tuple(m)).with_shares(pairs, lists)


def scored(parameters: Parameters, pairs: Pairs) -> Floats:
    """Splink's match weight of each pair, as the log Bayes factor of one person against two."""
    m = {at: dict(enumerate(each.tolist())) for at, each in enumerate(parameters.m)}
    weights = np.zeros(len(pairs))
    for start in range(0, len(pairs), _SCORED_AT_ONCE):
        part = pairs.take(np.arange(start, min(start + _SCORED_AT_ONCE, len(pairs))))
        with _linker(part, m, parameters.evidence(part) - parameters.agreement(part, m)) as linker:
            found = linker.inference.predict().as_duckdbpyrelation().fetchnumpy()
        weights[start + found["unique_id_l"]] = found["match_weight"] * np.log(2)
    return weights
