"""Penalties by marginal likelihood (MacKay, 1992), so that a term with no effect drops out."""

import numpy as np

from crr_core.arrays import Floats, Ints
from crr_core.learners.additive.structure import Structure

UPDATES = 10
MAX_VARIANCE = 4.0
NEGLIGIBLE = 0.05
"""A block with fewer effective degrees of freedom than this is dropped."""


def reweigh(model: Structure, information: Floats, gradient: Floats) -> Structure:
    """Set each block's variance under a quadratic approximation to the log-likelihood."""
    fixed = len(model.intercepts)
    target = information @ model.beta + gradient
    variances = np.array([block.variance for block in model.blocks])
    for turn in range(UPDATES + 1):
        prior = np.concatenate([model.variance[:fixed], variances[model.owner]])
        live = np.flatnonzero(prior)
        prior, owner = prior[live], model.owner[live[fixed:] - fixed]
        covariance = np.linalg.inv(information[live][:, live] + np.diag(1 / prior))
        beta = covariance @ target[live]
        if turn == UPDATES:
            break
        freedom = np.bincount(owner, (1 - covariance.diagonal() / prior)[fixed:], len(variances))
        squares = np.bincount(owner, beta[fixed:] ** 2, len(variances))
        proposed = np.minimum(squares / np.maximum(freedom, 1e-9), MAX_VARIANCE)
        fading = (freedom < NEGLIGIBLE) & (proposed < variances)
        unpaid = _unpaid(model, owner, prior, covariance, beta) if turn in (3, UPDATES - 2) else []
        variances = np.where(fading | (proposed < 1e-12), 0, proposed)
        variances[unpaid] = 0
    every = np.zeros(len(target))
    every[live] = beta
    return model.updated(every, variances)


def _unpaid(
    model: Structure, owner: Ints, prior: Floats, covariance: Floats, beta: Floats
) -> list[int]:
    """The blocks of terms that gain less than they cost, found by removing the weakest first."""
    fixed = len(model.intercepts)
    number = {term: place for place, term in enumerate(model.terms)}
    term_of = np.array([number[block.term] for block in model.blocks], dtype=np.int64)[owner]
    costly = [
        (term.cost, fixed + np.flatnonzero(term_of == place))
        for term, place in number.items()
        if term.cost > 0 and place in term_of
    ]

    def profit(cost: float, own: Ints) -> float:
        """The Savage–Dickey ratio: the prior's density at zero over the posterior's."""
        spread = covariance[own][:, own]
        distance = beta[own] @ np.linalg.solve(spread, beta[own])
        return float(distance + np.linalg.slogdet(spread)[1] - np.log(prior[own]).sum()) / 2 - cost

    dropped: list[int] = []
    for cost, own in sorted(costly, key=lambda each: profit(*each)):
        if profit(cost, own) < 0:
            pull = np.linalg.solve(covariance[own][:, own], covariance[own]).T
            beta, covariance = beta - pull @ beta[own], covariance - pull @ covariance[own]
            dropped.extend(owner[own - fixed].tolist())
    return dropped
