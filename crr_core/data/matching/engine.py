"""The one slow step of matching: read, block, compare and train."""

from collections.abc import Sequence
from contextlib import closing
from itertools import count

import numpy as np

from crr_core.arrays import Floats, Progress
from crr_core.data import limits
from crr_core.data.formats.table import RawTable, Remarks, quoted
from crr_core.data.matching import training
from crr_core.data.matching.blocking import MAX_PAIRS, blocks_of, through_others
from crr_core.data.matching.clusters import FLOOR, Clusters, joining_odds
from crr_core.data.matching.comparer import Comparer
from crr_core.data.matching.comparisons import Pairs
from crr_core.data.matching.fields import resolve_fields
from crr_core.data.matching.matching import Matching, Scores
from crr_core.data.matching.records import Records, records_of
from crr_core.data.matching.weights import Parameters
from crr_core.data.reading import Reading
from crr_core.errors import InputError
from crr_core.messages import phrase

MAX_ROWS = 300_000
_WORTH_KEEPING = -7.0
_CLEAR = np.log(19)
_PRIOR_ROUNDS = 3


def _checked(tables: Sequence[RawTable]) -> list[RawTable]:
    limits.check_list_count(len(tables))
    for table in tables:
        if not len(table):
            raise InputError(
                phrase("The list {name} has no rows. Leave it out.", name=quoted(table.name))
            )
    if (rows := sum(map(len, tables))) > MAX_ROWS:
        raise InputError(
            phrase(
                "The lists have {rows:n} rows, and the limit for matching is {limit:n}. Split the "
                "files by region or period.",
                rows=rows,
                limit=MAX_ROWS,
            )
        )
    return sorted(tables, key=lambda table: table.name)


def _promising(pairs: Pairs, records: Records) -> Pairs:
    """Only the pairs that might be one person, or kin."""
    one, kin = Parameters.untrained(pairs, records.lists).factors(pairs)
    best = np.maximum(one, np.log(0.03 * kin.sum(axis=0) + 1e-9))
    return pairs.take(best - np.log(len(records)) > _WORTH_KEEPING)


def _completed(pairs: Pairs, parameters: Parameters, records: Records, compare: Comparer) -> Pairs:
    """Drop the hopeless pairs, and add those that a likely third record would bring together."""
    size = len(records)
    likely = parameters.log_odds(pairs, records.lists) > -2
    low, high = through_others(pairs.left[likely], pairs.right[likely], size)
    new = np.setdiff1d(low * size + high, pairs.left * size + pairs.right)
    pairs = Pairs.joined([pairs, compare(new // size, new % size)])
    return pairs.take(parameters.evidence(pairs) - np.log(size) > FLOOR)


def _prior(
    pairs: Pairs, evidence: Floats, parameters: Parameters, records: Records
) -> tuple[Floats, Floats]:
    """The prior odds of joining, learnt from matchings drawn under them in turn."""
    prior, rng = np.log(parameters.same), np.random.default_rng(0)
    for _ in range(_PRIOR_ROUNDS):
        clusters = Clusters(records.lists, pairs.left, pairs.right, evidence, prior)
        next(clusters.sweeps(rng))
        prior, error = joining_odds(clusters.people(), records.lists, len(records.tables))
    return prior, error


def _vague_share(
    parameters: Parameters, records: Records, compare: Comparer, prior: Floats
) -> float:
    named = np.flatnonzero(~records.unnamed)
    across = prior[~np.eye(len(prior), dtype=bool)].mean()
    odds = parameters.evidence(compare(named, named)) + across
    return float((odds < _CLEAR).mean())


def match_lists(
    tables: Sequence[RawTable],
    fields: Sequence[str],
    reading: Reading | None = None,
    *,
    max_pairs: int = MAX_PAIRS,
    progress: Progress | None = None,
) -> Matching:
    """Learn which rows of two or more lists are the same people (Fellegi and Sunter, 1969).

    Args:
        tables: One for each list, which takes the table's name.
        fields: What to compare, as in ``Reading.match``.
        reading: Only its missing values, ``decimal`` and ``date_order`` matter.
        max_pairs: More candidate pairs than this are refused before any is formed.
        progress: Called with (steps done, steps in all).

    Raises:
        InputError: A list, a field or a cell cannot be used, or there is too much to compare.

    Example:
        >>> from crr_core.data.load import parse
        >>> from crr_core.data.source import Source
        >>> a = Source("a.csv", "name,age\\nInés Soto Paz,31\\nJuan Roca Gil,50".encode())
        >>> b = Source("b.csv", b"nombre,edad\\nN.N.,20\\nSOTO PAZ INES,31")
        >>> match_lists(parse([a, b]).tables, ["name", "age"]).unnamed["b"].tolist()
        [True, False]
    """
    report, remarks, ordered = progress or (lambda done, steps: None), Remarks(), _checked(tables)
    report(0, 1)
    found = resolve_fields(ordered, fields, remarks)
    records = records_of(ordered, found, reading or Reading(), remarks)
    if records.unnamed.all():
        raise InputError(
            phrase(
                "No row has a name in {name}. Choose the column that holds the names, or add :text "
                "to the field if it holds something else.",
                name=quoted(found[0].name),
            )
        )
    compare = Comparer(records)
    blocks = blocks_of(compare.traits, compare.words, max_pairs)
    done, steps = count(1), blocks.batches + training.ROUNDS + 2
    report(next(done), steps)
    parts, candidates = [], 0
    with closing(blocks.candidates()) as batches:
        for left, right in batches:
            parts.append(_promising(compare(left, right), records))
            candidates += len(left)
            report(next(done), steps)
    pairs = Pairs.joined(parts)
    parts.clear()
    parameters = Parameters.untrained(pairs, records.lists).with_shares(pairs, records.lists)
    for _ in range(training.ROUNDS):
        parameters = training.trained(parameters, pairs, records.lists)
        report(next(done), steps)
    pairs = _completed(pairs, parameters, records, compare)
    evidence = training.scored(parameters, pairs)
    prior, error = _prior(pairs, evidence, parameters, records)
    vague = _vague_share(parameters, records, compare, prior)
    report(steps, steps)
    scores = Scores(pairs.left, pairs.right, evidence, prior, error, vague)
    return Matching(tuple(t.name for t in tables), found, candidates, remarks, records, scores)
