"""Score tests that propose what a model still lacks. :mod:`relevance` decides what stays."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Floats, Ints
from crr_core.learners.additive.likelihood import ClassCounts
from crr_core.learners.additive.structure import Block, Structure
from crr_core.learners.additive.terms import Coded, Term, design, step

MAX_COEFFICIENTS = 800
MAX_FACTORS = 60
PRODUCTS_A_ROUND = 4
LEAST_INFORMATION = 3.0
STEP_COST = 5.0
PRODUCT_COST = 2.0
STRANGER_COST = 1.5


@dataclass(frozen=True, eq=False)
class Residuals:
    """The log-likelihood's slope and curvature in each direction (down) at each row (across)."""

    rows: Ints
    slope: Floats
    curvature: Floats

    @classmethod
    def of(cls, directions: Floats, table: ClassCounts, q: Floats) -> "Residuals":
        """What a model with probabilities ``q`` leaves unexplained."""
        slope = directions.T @ (table.counts - q * table.people)
        spread = (directions**2).T @ q - (directions.T @ q) ** 2
        return cls(table.rows, slope, np.maximum(spread, 0) * table.people)

    def towards(self, directions: Ints) -> "Residuals":
        """Only these directions."""
        return Residuals(self.rows, self.slope[directions], self.curvature[directions])


def enlarged(model: Structure, terms: list[Term], left: Residuals) -> Structure:
    """Add the blocks of ``terms`` that are not plainly noise, best first, while room lasts."""
    present = {(block.term, block.group) for block in model.blocks}
    member = np.zeros((len(left.slope), len(model.directions.groups)))
    for place, group in enumerate(model.directions.groups):
        member[group, place] = 1
    offers = []
    for term in terms:
        features = term.at(left.rows)
        signals = ((features @ left.slope.T) ** 2).sum(axis=0) @ member
        noises = left.curvature @ np.einsum("fn,fn->n", features, features) @ member
        for group, signal, noise in zip(model.directions.groups, signals, noises, strict=True):
            if (term, group) not in present and signal > noise / 2 and noise > 1e-6:
                size = term.width * len(group)
                variance = min(max(signal / noise - 1, 0.5) * size / noise, 1.0)
                merit = (signal / noise - 1) * np.sqrt(size)
                offers.append((merit, Block(term, group, variance, np.zeros(size))))
    blocks, room = list(model.blocks), MAX_COEFFICIENTS - len(model.owner)
    for _, block in sorted(offers, key=lambda offer: -offer[0]):
        if len(block.beta) <= room:
            blocks.append(block)
            room -= len(block.beta)
    return Structure(model.directions, model.intercepts, tuple(blocks))


def relevant(model: Structure) -> set[Coded]:
    """The covariates with a clear effect so far."""
    found: set[Coded] = set()
    for block in model.blocks:
        (coded, table), *rest = block.term.factors
        effects = block.beta.reshape(block.term.width, -1).T @ table
        if rest or (effects**2 @ coded.share).sum() > 0.1**2:
            found.update(coded for coded, _ in block.term.factors)
    return found


def steps(covariates: list[Coded], known: set[Coded], left: Residuals) -> Iterator[Term]:
    """For each number, the cut at which the residuals jump most."""
    for coded in covariates:
        if coded.value is None or len(coded.value) < 4:
            continue
        codes = coded.codes[left.rows].astype(np.int64)
        slope, curvature = (
            np.cumsum([np.bincount(codes, each, len(coded.share))[:-1] for each in part], axis=1)
            for part in (left.slope, left.curvature)
        )
        below = curvature / np.maximum(curvature[:, -1:], 1e-12)
        noise = curvature * (1 - below)
        score = (slope - below * slope[:, -1:]) ** 2 / np.maximum(noise, LEAST_INFORMATION)
        best = score.max(axis=0)
        if best.max() > 3:
            cost = STEP_COST + (0 if coded in known else STRANGER_COST)
            yield step(coded, int(best.argmax()), cost)


def products(
    model: Structure, simple: list[Term], known: set[Coded], left: Residuals
) -> Iterator[Term]:
    """The products of two covariates' simplest features that match the residuals best.

    A product costs the log of the number tried, which is smaller among covariates that matter.
    """
    factors = [factor for term in dict.fromkeys([*model.terms, *simple]) for factor in _parts(term)]
    factors = sorted(factors, key=lambda factor: factor[0] not in known)[:MAX_FACTORS]
    owner = np.array([id(coded) for coded, _ in factors])
    allowed = np.triu(owner[:, None] != owner)
    if not allowed.any():
        return
    inner = np.array([coded in known for coded, _ in factors])
    familiar = allowed & np.outer(inner, inner)
    cost = PRODUCT_COST + np.where(familiar, np.log(familiar.sum() + 4), np.log(allowed.sum() + 4))
    features = design([Term("line", (factor,)) for factor in factors], left.rows)[1:]
    squares = features**2
    score = np.zeros(allowed.shape)
    for slope, curvature in zip(left.slope, left.curvature, strict=True):
        scaled = squares * np.sqrt(curvature)
        noise = np.maximum(scaled @ scaled.T, LEAST_INFORMATION / 4)
        score = np.maximum(score, ((features * slope) @ features.T) ** 2 / noise)
    merit = np.where(allowed, score / 2 - cost, -np.inf)
    for place in np.argsort(-merit, axis=None, kind="stable")[:PRODUCTS_A_ROUND]:
        one, other = divmod(int(place), len(merit))
        if merit[one, other] > 0:
            yield Term("product", (factors[one], factors[other]), float(cost[one, other]))


def _parts(term: Term) -> Iterator[tuple[Coded, Floats]]:
    coded, table = term.factors[0]
    if term.shape == "category":
        common = max(1, min(int((coded.share > 0.05).sum()), len(table)))
        yield from ((coded, table[level : level + 1]) for level in range(common))
    elif term.shape in ("line", "missing", "step", "curve"):
        yield coded, table[:1]
