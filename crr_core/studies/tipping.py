"""The smallest δ at which a claim is no longer supported."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from crr_core.estimation.settings import check_level, check_threshold
from crr_core.estimation.total import Pooling
from crr_core.model import Model
from crr_core.studies.contrast import GroupPair
from crr_core.studies.groups import GroupTotals

SEARCH_LIMIT = 5.0

Outcome = Literal["tips", "unsupported", "holds", "documented", "unavailable"]


@dataclass(frozen=True)
class TippingPoint:
    """A claim is supported while the whole δ interval lies on its side.

    Attributes:
        outcome: "tips" at ``delta``; "unsupported" even at δ = 0; "holds" up to δ = 5;
            "documented" when the records alone prove it; "unavailable" when there is no interval.
        delta: The tipping point: 0 if unsupported, None if there is none.
        threshold, groups: The claim: the total exceeds T, or one group exceeds another.
        pooling: That of the total, or of the groups' difference, at δ = 0.
    """

    outcome: Outcome
    delta: float | None
    level: float
    threshold: float | None = None
    groups: tuple[str, str] | None = None
    pooling: Pooling = field(default_factory=Pooling)
    direction: str = "both"


def _search(margin: Callable[[float], float], plain: float) -> tuple[Outcome, float | None]:
    """Scan before bisecting: where the cap binds, a bound need not be monotone in δ.

    ``plain`` is the margin of the uncapped estimate. The cap must not lend support to a claim
    that the estimate's own interval does not give.
    """
    at_zero = float(np.minimum(margin(0.0), plain))
    if math.isnan(at_zero):
        return "unavailable", None
    if at_zero <= 0:
        return "unsupported", 0.0
    low = 0.0
    for high in np.linspace(0, SEARCH_LIMIT, 101)[1:].tolist():
        if not margin(high) > 0:
            for _ in range(16):
                centre = (low + high) / 2
                low, high = (centre, high) if margin(centre) > 0 else (low, centre)
            return "tips", high
        low = high
    return "holds", None


def total_tipping_point(
    model: Model,
    threshold: float,
    epsilon: float | None = None,
    level: float = 0.95,
    *,
    gamma_floor: float | None = None,
    direction: str = "both",
) -> TippingPoint:
    """The δ at which the claim "the total exceeds ``threshold``" loses its support.

    That is where the outer log interval first reaches down to the threshold.

    Args:
        model: From :func:`crr_core.fit`.
        threshold: A number of people.
        epsilon, level, gamma_floor, direction: As in :meth:`Model.bounds`.

    Example:
        >>> from crr_core import example, fit, load
        >>> model = fit(load(example("peru").source).data, ["CVR", "DP"])
        >>> tip = total_tipping_point(model, 50_000)
        >>> tip.outcome, round(tip.delta, 2)
        ('tips', 0.45)
    """
    check_threshold(threshold)
    level, pool = check_level(level), model.pool(epsilon, gamma_floor, direction)
    point = pool.point(level)
    if threshold < point.observed:
        return TippingPoint(
            "documented", None, level, threshold, pooling=point.pooling, direction=direction
        )
    found = _search(
        lambda delta: pool.bounds(delta, level).ci_log[0] - threshold,
        point.ci_log[0] - threshold,
    )
    return TippingPoint(*found, level, threshold, pooling=point.pooling, direction=direction)


def group_tipping_point(
    model: Model,
    by: str,
    first: str,
    second: str,
    epsilon: float | None = None,
    level: float = 0.95,
    *,
    gamma_floor: float | None = None,
    direction: str = "both",
) -> TippingPoint:
    """The δ at which the claim "``first`` exceeds ``second``" loses its support.

    That is where the interval of their difference, at its worst case, first reaches zero.

    Args:
        model, by, first, second: As in :func:`contrast_groups`.
        epsilon, level, gamma_floor, direction: As in :meth:`Model.bounds`.

    Example:
        >>> from crr_core import Reading, example, fit, load
        >>> model = fit(load(example("synthetic").source, Reading(covariates=["sex"])).data)
        >>> group_tipping_point(model, "sex", "M", "F").outcome
        'tips'
    """
    pair = GroupPair(GroupTotals(model, by, epsilon, gamma_floor, direction), first, second, level)
    found = _search(lambda delta: pair.gaps(delta)[0].interval[0], pair.gaps(None)[0].interval[0])
    return TippingPoint(
        *found, level, groups=(first, second), pooling=pair.pooling, direction=direction
    )
