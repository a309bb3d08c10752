"""Chao's (1987) lower bound, from the people on exactly one list and on exactly two."""

from crr_core.comparators.result import Detail, MethodResult, imprecision, no_estimate, on_table
from crr_core.comparators.table import PatternCounts
from crr_core.estimation.rounding import rounded
from crr_core.estimation.total import Total
from crr_core.notices import notice

OVERSHOOT = 1.1
"""Lists of unequal size earn a warning once they raise the bound's unseen by this factor."""


def chao(table: PatternCounts, level: float = 0.95) -> MethodResult:
    """N + (K − 1)/K · f₁²/(2f₂), where fⱼ people are on j lists, with the log interval.

    It is a bound if people differ in their chance of being recorded, but each person's chance is
    the same on every list and the lists record that person independently. Lists of unequal size
    raise it. The Cauchy–Schwarz inequality then still gives Σ_{j<k} aⱼaₖ/f₂ unseen, where aⱼ people
    are on list j alone, and that is the same number when the aⱼ are equal.
    """
    observed, times = table.observed, table.member.sum(axis=1)
    alone, twice = table.count[times == 1], float(table.count[times == 2].sum())
    once = float(alone.sum())
    if reason := table.uninformative or (None if twice else notice("nobody_on_two", "serious")):
        return no_estimate("chao", table.lists, observed, reason)
    factor, ratio = 1 - 1 / len(table.lists), once / twice
    unseen = factor * once * ratio / 2
    total = Total(observed + unseen, unseen + unseen**2 * (4 / max(once, 1) + 1 / twice), observed)
    unequal = observed + (once**2 - float(alone @ alone)) / (2 * twice)
    warnings = list(imprecision(total.value, total.se, observed))
    if unseen > OVERSHOOT * (unequal - observed):
        bound = rounded(unequal, total.se, observed)
        warnings.append(notice("unequal_lists", "caution", bound=bound))
    details: dict[str, Detail] = {"once": int(once), "twice": int(twice), "unequal_bound": unequal}
    return on_table("chao", table, (total.value, total.log(level), total.se), warnings, details)
