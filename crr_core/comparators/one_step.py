"""Our own estimate, in the shape of the other methods' results."""

from dataclasses import replace

from crr_core.comparators.result import MethodResult
from crr_core.estimation.total import Pooling
from crr_core.estimation.verdict import pooling_warnings
from crr_core.model import Model

POOLING_CODES = (
    "imputed",
    "imputations_differ",
    *(f"{kind}_{end}" for kind in ("replicates", "matchings") for end in ("pooled", "differ")),
)


def of_model(result: MethodResult, model: Model, pooling: Pooling) -> MethodResult:
    """A result that came from ``model``, with its strata and with its own ``pooling``."""
    warnings = [each for each in result.warnings if each.code not in POOLING_CODES]
    if result.estimate is not None:
        warnings += pooling_warnings(pooling, model.gaps.counts)
    column = model.strata.column if model.strata else None
    result = replace(result, warnings=tuple(warnings), pooling=pooling, strata=column)
    if len(set(map(frozenset, model.subsets))) == 1:
        return result
    used = {name for subset in model.subsets for name in subset}
    return replace(result, lists=tuple(n for n in model.data.lists if n in used), lists_vary=True)


def one_step(model: Model, epsilon: float | None = None, level: float = 0.95) -> MethodResult:
    """The one-step estimate, with its log interval and all its warnings."""
    found = model.estimate(epsilon, level)
    result = MethodResult(
        "one-step",
        model.subset,
        found.observed,
        None if found.failed else found.estimate,
        None if found.failed else found.ci_log,
        None if found.failed else found.se,
        found.failure,
        found.warnings,
        {"epsilon": found.epsilon, "learner": model.learner},
    )
    return replace(of_model(result, model, found.pooling), warnings=found.warnings)
