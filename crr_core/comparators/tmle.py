"""A targeted version of our estimator, which cannot fall below the number documented."""

from dataclasses import replace

import numpy as np

from crr_core.arrays import Floats
from crr_core.comparators.one_step import of_model
from crr_core.comparators.result import Detail, MethodResult, imprecision, no_estimate
from crr_core.estimation.influence import Scores, score
from crr_core.learners.split import Split
from crr_core.model import Model
from crr_core.notices import notice

# Warnings about the one-step's own arithmetic, not about the probabilities that both start from.
ONE_STEP_ONLY = ("below_observed", "not_finite", "imprecise", "strata_failed")


def target(split: Split, signs: Floats, epsilon: float) -> Split:
    """Move the floored probabilities until the plug-in needs no bias correction.

    The fluctuation is log q_y + t_y, fitted by Poisson likelihood with the clever covariate r/q_y
    as weight. Its maximum is e^t_y = Σ r·1{Y = y}/q_y ÷ Σ r. That rescales every weight of a
    profile alike, so one step solves the influence function's equation exactly.
    """
    scores = score(split, signs, epsilon)
    with np.errstate(all="ignore"):
        by_profile = np.bincount(split.label, split.weight * scores.unseen, len(signs))
        factors = signs * by_profile[: len(signs)] / (split.weight * scores.unseen_per_seen).sum()
        return replace(split, q=np.maximum(split.q, epsilon) * factors)


def tmle(model: Model, epsilon: float | None = None, level: float = 0.95) -> MethodResult:
    """The plug-in Σ(1 + r) at the targeted probabilities, with the log interval.

    ε floors the learnt probabilities before they are targeted, and not after.
    """
    start = model.estimate(epsilon, level)
    observed = start.observed

    def targeted(scores: Scores) -> Scores:
        if not len(scores.signs):
            return scores
        moved = score(target(scores.split, scores.signs, start.epsilon), scores.signs, 0)
        each = start.diagnostics.noise_bias / observed
        return replace(moved, shortfall=np.full(len(moved.unseen), each))

    pool = model.pool(epsilon).mapped(targeted)
    result = pool.total()
    details: dict[str, Detail] = {"epsilon": start.epsilon, "learner": model.learner}
    if failure := result.failure:
        refused = no_estimate("tmle", model.subset, observed, failure, **details)
        return of_model(refused, model, pool.pooling(result))
    warnings = [each for each in start.warnings if each.code not in ONE_STEP_ONLY]
    if start.failed or any(each.code == "strata_failed" for each in start.warnings):
        warnings.append(notice("one_step_failed", "serious"))
    found = MethodResult(
        "tmle",
        model.subset,
        observed,
        result.value,
        result.log(level),
        result.se,
        warnings=(*warnings, *imprecision(result.value, result.se, observed)),
        details=details,
    )
    return of_model(found, model, pool.pooling(result))
