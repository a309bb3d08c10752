"""Our own estimate, in the shape of the other methods' results."""

from crr_core.comparators.result import MethodResult
from crr_core.model import Model


def one_step(model: Model, epsilon: float | None = None, level: float = 0.95) -> MethodResult:
    """The one-step estimate, with its log interval and all its warnings."""
    found = model.estimate(epsilon, level)
    return MethodResult(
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
