"""The estimate along ε and the bounds along δ. Nothing here refits."""

import math
from collections.abc import Sequence

from crr_core.estimation.bounds import Bounds, bounds
from crr_core.estimation.point import Point
from crr_core.estimation.settings import check_delta, check_floor, check_level
from crr_core.model import Model

EPSILONS = (
    *(0.0, 0.0001, 0.0005, 0.001, 0.002, 0.003, 0.005, 0.0075, 0.01, 0.015),
    *(0.02, 0.025, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1),
)
GRID_EPSILONS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.04, 0.1)
GRID_DELTAS = (0.0, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0)


def deltas_reaching(*values: float | None) -> tuple[float, ...]:
    """Twenty even steps from 0 to 1, or to the next half above the largest value."""
    largest = math.ceil(2 * max([1, *filter(None, values)])) / 2
    return tuple(round(largest * step / 20, 10) for step in range(21))


def epsilons_with(epsilon: float) -> tuple[float, ...]:
    """The usual floors, and this one."""
    return tuple(sorted({*EPSILONS, epsilon}))


DELTAS = deltas_reaching()


def sweep_epsilon(
    model: Model, epsilons: Sequence[float] = EPSILONS, level: float = 0.95
) -> tuple[Point, ...]:
    """The one-step and plug-in estimates at each floor."""
    level = check_level(level)
    return tuple(model.point(epsilon, level) for epsilon in map(check_floor, epsilons))


def sweep_delta(
    model: Model,
    deltas: Sequence[float] = DELTAS,
    epsilon: float | None = None,
    level: float = 0.95,
    *,
    gamma_floor: float | None = None,
) -> tuple[Bounds, ...]:
    """The bounds at each δ, for one floor."""
    epsilon, gamma_floor = model.floors(epsilon, gamma_floor)
    scores, level = model.scores(epsilon), check_level(level)
    return tuple(
        bounds(scores, model.data.observed, check_delta(delta), epsilon, gamma_floor, level)
        for delta in deltas
    )


def sweep_grid(
    model: Model,
    epsilons: Sequence[float] = GRID_EPSILONS,
    deltas: Sequence[float] = GRID_DELTAS,
    level: float = 0.95,
    *,
    gamma_floor: float | None = None,
) -> tuple[tuple[Bounds, ...], ...]:
    """The bounds at every pair, one row for each ε."""
    return tuple(sweep_delta(model, deltas, e, level, gamma_floor=gamma_floor) for e in epsilons)
