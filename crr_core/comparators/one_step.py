"""Our own estimate, in the shape of the other methods' results."""

from crr_core.comparators.result import Detail, MethodResult
from crr_core.model import Model


def one_step(model: Model, epsilon: float | None = None, level: float = 0.95) -> MethodResult:
    """The one-step estimate, with its log interval and all its warnings."""
    found = model.estimate(epsilon, level)
    details: dict[str, Detail] = {"epsilon": found.epsilon, "learner": model.learner}
    numbers = (None, None, None) if found.failed else (found.estimate, found.ci_log, found.se)
    return MethodResult(
        "one-step", model.subset, found.observed, *numbers, found.failure, found.warnings, details
    )
