"""The estimate along ε and the bounds along δ. Nothing here refits."""

import math
from collections.abc import Sequence

from crr_core.estimation.benchmark import track_record
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.point import Point
from crr_core.model import Model
from crr_core.notebook import Sweep

EPSILONS = (
    *(0.0, 0.0001, 0.0005, 0.001, 0.002, 0.003, 0.005, 0.0075, 0.01, 0.015),
    *(0.02, 0.025, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1),
)
GRID_EPSILONS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.04, 0.1)
GRID_DELTAS = (0.0, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0)
FURTHEST = 5.0
"""No check stretches an axis of δ beyond this, which is a factor of 148."""


def deltas_reaching(*values: float | None) -> tuple[float, ...]:
    """Twenty even steps from 0 to 1, or to the next half above the largest value."""
    largest = math.ceil(2 * max([1, *filter(None, values)])) / 2
    return tuple(round(largest * step / 20, 10) for step in range(21))


def epsilons_with(epsilon: float) -> tuple[float, ...]:
    """The usual floors, and this one."""
    return tuple(sorted({*EPSILONS, epsilon}))


DELTAS = deltas_reaching()


def size_along(needed: float, direction: str) -> float:
    """The δ that reaches a needed δ of either sign; 0 if ``direction`` rules that sign out."""
    return {"higher": max(needed, 0.0), "lower": max(-needed, 0.0)}.get(direction, abs(needed))


def delta_reach(model: Model, direction: str = "both", *also: float | None) -> float:
    """How far a slider or an axis of δ should go: the next half above all the evidence.

    That is the track record and, unless they are pending, the checks on the model's own lists.

    Args:
        model: From :func:`crr_core.fit`.
        direction: As in :meth:`Model.bounds`. Evidence on the other side is left out.
        also: Further values to reach, such as the chosen δ or a tipping point.

    Example:
        >>> from crr_core import example, fit, load
        >>> model = fit(load(example("peru").source).data)
        >>> delta_reach(model), delta_reach(model, "lower")
        (4.0, 1.0)
    """
    own = [] if model.pending else [each.needed_delta for each in model.evidence().held_out]
    needed = (*own, *track_record(len(model.subset)).reach())
    furthest = max(size_along(each, direction) for each in needed)
    return deltas_reaching(min(furthest, FURTHEST), *also)[-1]


def deltas_for(model: Model, direction: str = "both", *also: float | None) -> tuple[float, ...]:
    """Twenty steps from 0 to 1, then quarters as far as :func:`delta_reach`."""
    quarters = round(4 * delta_reach(model, direction, *also))
    return (*DELTAS, *(step / 4 for step in range(5, quarters + 1)))


def sweep_epsilon(
    model: Model, epsilons: Sequence[float] = EPSILONS, level: float = 0.95
) -> Sweep[Point]:
    """The one-step and plug-in estimates at each floor.

    Args:
        model: From :func:`crr_core.fit`.
        epsilons: The floors on the learnt probabilities.
        level: The confidence level of the intervals.

    Example:
        >>> from crr_core import example, fit, load
        >>> model = fit(load(example("peru").source).data, ["CVR", "DP"])
        >>> sweep_epsilon(model, [0.01, 0.04]).to_frame()["estimate"].round().tolist()
        [68373.0, 62418.0]
    """
    return Sweep(model.point(epsilon, level) for epsilon in epsilons)


def sweep_delta(
    model: Model,
    deltas: Sequence[float] | None = None,
    epsilon: float | None = None,
    level: float = 0.95,
    *,
    gamma_floor: float | None = None,
    direction: str = "both",
) -> Sweep[Bounds]:
    """The bounds at each δ, for one floor.

    Args:
        model: From :func:`crr_core.fit`.
        deltas: The sizes of interaction to allow; by default as far as the evidence reaches.
        epsilon, level, gamma_floor, direction: As in :meth:`Model.bounds`.

    Example:
        >>> from crr_core import example, fit, load
        >>> model = fit(load(example("peru").source).data, ["CVR", "DP"])
        >>> [round(each.upper) for each in sweep_delta(model, [0, 0.2])]
        [68373, 78044]
    """
    pool = model.pool(epsilon, gamma_floor, direction)
    deltas = deltas_for(model, direction) if deltas is None else deltas
    return Sweep(pool.bounds(delta, level) for delta in deltas)


def sweep_grid(
    model: Model,
    epsilons: Sequence[float] = GRID_EPSILONS,
    deltas: Sequence[float] = GRID_DELTAS,
    level: float = 0.95,
    *,
    gamma_floor: float | None = None,
    direction: str = "both",
) -> Sweep[Sweep[Bounds]]:
    """The bounds at every pair of ε and δ, one row for each ε.

    Args:
        model: From :func:`crr_core.fit`.
        epsilons, deltas: The floors, and the sizes of interaction to allow.
        level, gamma_floor, direction: As in :meth:`Model.bounds`.

    Example:
        >>> from crr_core import example, fit, load
        >>> sweep_grid(fit(load(example("peru").source).data), [0.01, 0.04], [0, 0.2, 0.5])
        <Sweep: 6 results over epsilon and delta>
    """
    return Sweep(
        sweep_delta(model, deltas, e, level, gamma_floor=gamma_floor, direction=direction)
        for e in epsilons
    )
