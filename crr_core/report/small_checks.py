"""Keeping small counts out of the report's checks on the assumption."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from crr_core.data.capture import CaptureData
from crr_core.estimation.evidence import Evidence, HeldOut, Rival, Unchecked
from crr_core.model import Model
from crr_core.notices import notice
from crr_core.report.suppression import nearest, size_step, smallest_shown


def _rests_on_hidden(data: CaptureData, least: int, subset: Sequence[str], *also: str) -> bool:
    """Whether a profile of ``subset``, among the people on ``also``, is too small to be drawn."""
    parts = (part for size in range(len(subset) + 1) for part in combinations(subset, size))
    patterns = (sum(1 << data.lists.index(name) for name in (*part, *also)) for part in parts)
    return any(0 < data.pattern_counts.get(pattern, 0) < least for pattern in patterns)


def _coarse(check: HeldOut, step: int) -> HeldOut:
    """The list's size is rounded. Its estimate moves with it, and so misses it by as much."""
    truth = nearest(check.truth, step)
    low, high, estimate = (
        round(each + truth - check.truth, 0) for each in (*check.ci_log, check.estimate)
    )
    ends = round(check.needed_interval[0], 2), round(check.needed_interval[1], 2)
    sizes = replace(check, truth=truth, seen=nearest(check.seen, step), estimate=estimate)
    return replace(
        sizes, ci_log=(low, high), needed_delta=round(check.needed_delta, 2), needed_interval=ends
    )


def check_step(model: Model, limit: int) -> int:
    """What the sizes in the checks are rounded to.

    They leave out some people of the strata that are not identified, whom exact ones would count.
    """
    return 2 * limit if model.strata and limit > 1 else size_step(model.data, limit)


def discreet_evidence(model: Model, evidence: Evidence, limit: int) -> Evidence:
    """The checks to draw and tabulate: none from which a hidden overlap could be worked out.

    The verdict still rests on all of them.
    """
    data, step = model.data, check_step(model, limit)
    if step == 1:
        return evidence
    least = smallest_shown(data, limit)

    def hidden(check: HeldOut | Rival) -> bool:
        own = [check.list] if isinstance(check, HeldOut) else []
        return _rests_on_hidden(data, least, check.subset, *own)

    withheld = (
        Unchecked(each.list, notice("unchecked_withheld", "note", list=each.list))
        for each in filter(hidden, evidence.held_out)
    )
    return replace(
        evidence,
        held_out=tuple(_coarse(each, step) for each in evidence.held_out if not hidden(each)),
        unchecked=(*evidence.unchecked, *withheld),
        rivals=tuple(each for each in evidence.rivals if not hidden(each)),
    )
