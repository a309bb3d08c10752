"""The simulation of the paper's Figures 1 and 2.

Three lists; each person's seven probabilities are uniform on (0.5, 1), the odd profiles scaled up,
then normalised. The learner is imitated by q̂ = expit(logit q + N(b·n^−α, n^−2α)).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy.special import expit, logit

from crr_core.arrays import Floats, Progress
from crr_core.estimation.influence import score
from crr_core.estimation.intervals import z_value
from crr_core.estimation.settings import check_whole
from crr_core.learners.split import Split
from crr_core.parallel import run_all

POPULATION = 10_000
ALPHAS = (0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5)
SIGNS = np.array([1.0 if profile.bit_count() % 2 else -1.0 for profile in range(1, 8)])


@dataclass(frozen=True)
class Performance:
    """How one estimator of 1/ψ did at one (b, α). ``estimator`` is "one-step" or "plug-in"."""

    b: float
    alpha: float
    estimator: str
    bias: float
    mse: float
    coverage: float


@dataclass(frozen=True)
class PaperSimulation:
    """Every (b, α, estimator), over ``draws`` populations whose true 1/ψ is ``inverse_psi``."""

    draws: int
    inverse_psi: float
    results: tuple[Performance, ...]


def _people(rng: np.random.Generator, size: int, factor: float) -> tuple[Floats, Floats]:
    q = rng.uniform(0.5, 1, (size, 7)) * np.where(SIGNS > 0, factor, 1)
    q /= q.sum(axis=1, keepdims=True)
    return q, 1 / (1 + (q**SIGNS).prod(axis=1))


@cache
def _true_inverse_psi(factor: float) -> float:
    """1/E[γ] from a million people, which is good to about 0.0002."""
    return float(1 / _people(np.random.default_rng(0), 1_000_000, factor)[1].mean())


def _draw(
    settings: Sequence[tuple[float, float]], factor: float, seed: np.random.SeedSequence
) -> Floats:
    """The one-step, the plug-in and their shared standard error, for each (b, α)."""
    rng = np.random.default_rng(seed)
    q, gamma = _people(rng, POPULATION, factor)
    q = q[rng.random(POPULATION) < gamma]
    label = (rng.random((len(q), 1)) > q.cumsum(axis=1)[:, :-1]).sum(axis=1)
    noise, logits = rng.standard_normal(q.shape), logit(q)
    found = []
    for b, alpha in settings:
        guess = expit(logits + (b + noise) * POPULATION**-alpha)
        scores = score(Split(np.arange(len(q)), label, np.ones(len(q)), guess), SIGNS, 0)
        se = scores.unseen.std(ddof=1) / np.sqrt(len(q))
        found.append([1 + scores.unseen.mean(), 1 + scores.unseen_per_seen.mean(), se])
    return np.array(found)


def paper_simulation(
    draws: int = 100,
    alphas: Sequence[float] = ALPHAS,
    biases: Sequence[float] = (1, 10),
    seed: int = 0,
    *,
    factor: float = 1.35,
    progress: Progress | None = None,
) -> PaperSimulation:
    """Bias, mean squared error and 95% coverage of 1/ψ, as in the paper's Figures 1 and 2.

    Args:
        draws: Simulated populations. The paper uses 1,000.
        alphas: The rates at which the imitated learner's error shrinks.
        biases: The sizes b of its bias.
        seed: Fixes every draw.
        factor: How much likelier the odd profiles are.
        progress: Called with (steps done, steps in all).

    Example:
        >>> found = paper_simulation(draws=2, alphas=[0.25], biases=[10])
        >>> [(each.estimator, round(each.bias, 1) > 0) for each in found.results]
        [('one-step', False), ('plug-in', True)]
    """
    draws, seed = check_whole(draws, "draws", 2), check_whole(seed, "seed", 0)
    settings = [(float(b), float(alpha)) for b in biases for alpha in alphas]
    seeds = np.random.SeedSequence(seed).spawn(draws)
    found = np.array(run_all(partial(_draw, settings, factor), seeds, progress, threads=True))
    truth = _true_inverse_psi(factor)
    results = []
    for index, (b, alpha) in enumerate(settings):
        for column, estimator in enumerate(("one-step", "plug-in")):
            error = found[:, index, column] - truth
            covered = np.abs(error) <= z_value(0.95) * found[:, index, 2]
            summary = float(error.mean()), float((error**2).mean()), float(covered.mean())
            results.append(Performance(b, alpha, estimator, *summary))
    return PaperSimulation(draws, truth, tuple(results))
