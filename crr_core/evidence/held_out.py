"""Checks where the truth is known: one list's people, estimated from the other lists.

This follows Binette and Steorts (2022). It tests the assumption among the people on that list, not
among the unseen, so it is a benchmark for δ (Cinelli and Hazlett, 2020) and no correction.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crr_core.arrays import Interval
from crr_core.batch import Fitter
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import profiles_of
from crr_core.errors import NotIdentifiedError
from crr_core.estimation.evidence import Shift, Trial, Unchecked
from crr_core.estimation.pool import Pool
from crr_core.estimation.settings import check_level
from crr_core.model import Model
from crr_core.notices import Value, notice

LEAST_SEEN = 30


def people_on(data: CaptureData, name: str, others: Sequence[str] | None = None) -> CaptureData:
    """The people on one list as the ``others`` have them: by default, all the other lists."""
    kept = [each for each in data.lists if each != name and each in (others or data.lists)]

    def change(each: CaptureData) -> CaptureData:
        pattern = sum(
            each.on(other).astype(np.uint64) << np.uint64(k) for k, other in enumerate(kept)
        )
        frame = each.rows[list(each.covariates)].iloc[each.row]
        return CaptureData.from_cells(kept, frame, np.asarray(pattern), each.count * each.on(name))

    return data.mapped(change)


def sampling_variance(pool: Pool) -> float:
    """The variance of the estimated unseen as a rate, without the chance in the true number.

    Without covariates it is f²·Σ 1/count, as in Woolf's interval for an odds ratio. With them, it
    is no less than the learnt probabilities imply.
    """
    total = pool.total()
    size, unseen = total.observed, total.value - total.observed
    chance = total.value * unseen / size
    seen = (total.variance - chance) * (size - 1) / size + chance - unseen
    return max(seen, pool.implied_variance + total.between * total.variance)


def _missed(data: CaptureData, name: str, model: Model) -> float:
    """The people on the list whom the model's lists lack, in the strata that it covers."""
    found = []
    for each in data.versions:
        alone = each.count * (each.on(name) & ~each.on(*model.data.lists))
        covered = np.ones(len(alone))
        if model.strata:
            stratum = model.strata.grouping.codes(each.rows)[each.row]
            covered = np.array([s.subset is not None for s in model.strata.each], float)[stratum]
            known = alone * (stratum >= 0)
            covered[stratum < 0] = known @ covered / known.sum() if known.any() else 1
        found.append(alone @ covered)
    return float(np.mean(found))


def held_out(
    data: CaptureData,
    name: str,
    subset: Sequence[str] | None,
    fitter: Fitter,
    others: Sequence[str] | None = None,
    least_seen: int = LEAST_SEEN,
) -> Trial | Unchecked:
    """Estimate the list ``name`` with ``subset``, or else with the remaining lists' default."""

    def unchecked(code: str, **values: Value) -> Unchecked:
        return Unchecked(name, notice(code, "note", list=name, **values))

    if len(data.lists) < 3:
        return unchecked("unchecked_two_lists")
    people = people_on(data, name, others)
    if min(each.observed for each in people.versions) < least_seen:
        return unchecked("unchecked_few_seen", limit=least_seen)
    try:
        model = fitter.without(name).model(people, subset)
    except NotIdentifiedError:
        if subset is None or fitter.groups:
            return unchecked("unchecked_no_overlap")
        return unchecked("unchecked_subset", subset=tuple(subset))
    pool, missed = model.pool(), _missed(data, name, model)
    total = pool.total()
    unseen = total.value - total.observed
    if not missed:
        return unchecked("unchecked_none_missed")
    if total.failure or not unseen:
        return unchecked("unchecked_failed")
    se = math.sqrt(sampling_variance(pool) / unseen**2 + 1 / missed)
    needed = Shift(math.log(missed / unseen), se, total.freedom)
    return Trial(model.subset, total, needed, name, total.observed + missed)


@dataclass(frozen=True)
class Interaction:
    """The subset's highest-order interaction among the people on the list ``among``.

    For two lists it is their log odds ratio.
    """

    among: str
    people: int
    value: float
    se: float
    interval: Interval


def measured_interactions(
    data: CaptureData, subset: Sequence[str], level: float = 0.95
) -> tuple[Interaction, ...]:
    """Each other list held out, with no covariates and the subset's lists alone to find it.

    The needed δ is then the subset's log-linear interaction, up to its sign.
    :meth:`Model.evidence` makes the same check with the covariates and all the lists.

    Args:
        data: Its covariates are not used.
        subset: The lists whose interaction is measured.
        level: The confidence level of the intervals.

    Example:
        >>> from crr_core import example, load
        >>> (found,) = measured_interactions(load(example("peru").source).data, ["CVR", "DP"])
        >>> found.among, round(found.value, 2)
        ('ODH', 1.47)
    """
    level, sign = check_level(level), (-1) ** len(profiles_of(data, subset).subset)
    plain, found = replace(data, replicates=()).select(()), []
    for name in (name for name in data.lists if name not in subset):
        check = held_out(plain, name, subset, Fitter(), subset, least_seen=1)
        if isinstance(check, Trial):
            shift = replace(check.shift, value=sign * check.shift.value)
            found.append(
                Interaction(name, round(check.truth), shift.value, shift.se, shift.interval(level))
            )
    return tuple(sorted(found, key=lambda each: each.se))
