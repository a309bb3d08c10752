"""Choose a model's terms and penalties once; then fit its coefficients in each training fold."""

from dataclasses import dataclass, replace

import numpy as np

from crr_core.arrays import Floats, Ints
from crr_core.learners.additive import search
from crr_core.learners.additive.likelihood import ClassCounts, maximise, probabilities, tabulate
from crr_core.learners.additive.relevance import reweigh
from crr_core.learners.additive.structure import Directions, Structure, list_directions, yes_or_no
from crr_core.learners.additive.terms import Coded, Term, code, curved_terms, design, simple_terms
from crr_core.learners.features import Feature
from crr_core.learners.task import Predictor, Sample, Task

MAX_ROUNDS = 8
LOOSENING = 4.0
"""Penalties on the profiles are this much weaker than those that would predict best.

Shrinking towards no effect hides differences between people, which makes the standard error too
small. A little extra noise in the probabilities is instead counted in it.
"""
MAX_SEARCH_ROWS = 60_000
VALUES_AT_ONCE = 12_000_000


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The terms that a model may use, and whether it may look for steps and products too."""

    covariates: list[Coded]
    simple: list[Term]
    curved: list[Term]
    searches: bool

    @classmethod
    def of(cls, columns: list[Feature], people: Floats, reach: str) -> "Vocabulary":
        """Lines and levels for ``logit``; curves too for ``spline``; everything for ``auto``."""
        coded = [code(column, people) for column in columns]
        simple = [term for each in coded for term in simple_terms(each)]
        curved = [term for each in coded if reach != "logit" for term in curved_terms(each)]
        return cls(coded, simple, curved, reach == "auto")

    def most_rows(self, directions: Directions) -> int:
        """The rows that one fit may hold."""
        features = sum(term.width for term in (*self.simple, *self.curved))
        size = min(features * directions.matrix.shape[1], search.MAX_COEFFICIENTS)
        return min(MAX_SEARCH_ROWS, VALUES_AT_ONCE // max(size, len(directions.matrix), 1))


def select(words: Vocabulary, directions: Directions, table: ClassCounts, task: Task) -> Structure:
    """Alternate between proposing terms and weighing them, until no new one stays."""
    totals = np.maximum(table.counts.sum(axis=1), 0.5)
    start = np.log(totals) - table.offset
    model = Structure(directions, start[1:] - start[0])
    q = np.repeat(totals[:, None] / totals.sum(), len(table.rows), axis=1)
    for turn in range(MAX_ROUNDS):
        task.check()
        left = search.Residuals.of(directions.matrix, table, q)
        offered = dict.fromkeys([*words.simple, *words.curved, *model.terms])
        if words.searches:
            known, main = search.relevant(model), left.towards(directions.searched)
            offered |= dict.fromkeys(search.steps(words.covariates, known, main))
            if turn:
                offered |= dict.fromkeys(search.products(model, words.simple, known, main))
        before, model = set(model.terms), search.enlarged(model, list(offered), left)
        features = design(model.terms, table.rows)
        information = model.layout.information(features, table, q)
        model = reweigh(model, information, model.layout.gradient(features, table, q))
        features = design(model.terms, table.rows)
        beta, q = maximise(model.layout, features, table, model.variance, model.beta)
        model = model.updated(beta)
        if turn and not any(term.cost for term in model.terms if term not in before):
            break
    return model


def refit(model: Structure, table: ClassCounts, wanted: Ints) -> Floats:
    """Fit the coefficients to ``table`` alone, and predict at the ``wanted`` rows."""
    features = design(model.terms, table.rows)
    beta, _ = maximise(model.layout, features, table, model.variance, model.beta)
    size = max(VALUES_AT_ONCE // 10 // len(features), 1)
    parts = (design(model.terms, wanted[at : at + size]) for at in range(0, len(wanted), size))
    return np.concatenate([probabilities(model.layout.scores(beta, part)).T for part in parts])


def _for_completed(model: Structure, table: ClassCounts) -> Structure:
    """Drop the terms that say a value is unknown, and start from a fit to one completed copy."""
    varies = {term: np.ptp(term.at(table.rows), axis=1).any() for term in model.terms}
    variances = np.array([block.variance * varies[block.term] for block in model.blocks])
    model = model.updated(model.beta, variances)
    features = design(model.terms, table.rows)
    return model.updated(maximise(model.layout, features, table, model.variance, model.beta)[0])


def additive(columns: list[Feature], whole: Task, reach: str) -> Predictor:
    """Two models: which profile, among people who have one; and whether a person is "other".

    The one-step estimate depends only on the first, so effects on the other lists add no noise.
    Terms and penalties are chosen from the recorded values alone. Imputed ones repeat their donors,
    and would make every accident among those look like strong evidence.
    """
    words = Vocabulary.of(columns, whole.people, reach)
    profiles = whole.classes if whole.classes % 2 else whole.classes - 1
    parts = [list_directions(profiles), yes_or_no()][: 1 + whole.classes - profiles]
    limits = [words.most_rows(directions) for directions in parts]

    def tables(task: Task) -> list[ClassCounts]:
        train, rng = task.train, np.random.default_rng(task.seed)
        other = train.label == profiles
        samples = (
            train.with_counts(np.where(other, 0, train.count)),
            Sample(train.row, other.astype(np.int64), train.count),
        )
        return [
            tabulate(sample, len(directions.matrix), most, rng)
            for sample, directions, most in zip(samples, parts, limits, strict=False)
        ]

    given = tables(replace(whole, train=whole.recorded or whole.train))
    models = [select(words, *pair, whole) for pair in zip(parts, given, strict=True)]
    if whole.recorded:
        models = [_for_completed(*pair) for pair in zip(models, tables(whole), strict=True)]
    variances = np.array([block.variance for block in models[0].blocks])
    models[0] = models[0].updated(models[0].beta, variances * LOOSENING)

    def predict(task: Task) -> Floats:
        q, *rest = (refit(*pair, task.wanted) for pair in zip(models, tables(task), strict=True))
        if rest:
            q = np.column_stack([q * rest[0][:, :1], rest[0][:, 1]])
        return task.fill_absent(q)

    return predict
