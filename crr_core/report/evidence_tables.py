"""The checks on the assumption as tables."""

from crr_core.estimation.evidence import Evidence, HeldOut, Rival
from crr_core.messages import ENGLISH, Messages
from crr_core.report.table import Between, Cell, Headcount, Span, Table


def _alarm(check: HeldOut | Rival, m: Messages) -> dict[str, Cell]:
    return {m("label.beyond_chance"): m("label.yes" if check.contradicts else "label.no")}


def _estimate(
    check: HeldOut | Rival, seen: int, level: float, m: Messages, narrow: bool
) -> dict[str, Cell]:
    se = (check.ci_log[1] - check.ci_log[0]) / 4
    value, low, high = (Headcount(each, se, seen) for each in (check.estimate, *check.ci_log))
    if narrow:
        return {m("label.estimate"): value, m("label.interval", level=level): Span(low, high)}
    return {m("label.estimate"): value, m("label.low"): low, m("label.high"): high}


def held_out_table(evidence: Evidence, m: Messages = ENGLISH, narrow: bool = False) -> Table:
    """The data of the held-out figure. A ``narrow`` table, for a page, is not exact."""

    def row(each: HeldOut) -> dict[str, Cell]:
        low, high = each.needed_interval
        needed: dict[str, Cell] = {
            m("label.needed"): each.needed_delta,
            m("label.needed_low"): low,
            m("label.needed_high"): high,
        }
        if narrow:
            needed = {
                m("label.needed"): round(each.needed_delta, 2) + 0.0,
                m("label.its_interval"): Between(low, high),
            }
        return {
            m("label.list"): each.list,
            m("label.subset"): ", ".join(each.subset),
            m("label.true_size"): each.truth,
            m("label.seen_by_others"): each.seen,
            **_estimate(each, each.seen, evidence.level, m, narrow),
            **needed,
            **_alarm(each, m),
        }

    return Table.of(map(row, evidence.held_out), m)


def rival_table(evidence: Evidence, m: Messages = ENGLISH, narrow: bool = False) -> Table:
    """The other well-supported subsets, the best supported first."""
    rows = (
        {m("label.subset"): ", ".join(each.subset)}
        | _estimate(each, evidence.observed, evidence.level, m, narrow)
        | {m("label.shift"): round(each.shift, 2) + 0.0 if narrow else each.shift}
        | _alarm(each, m)
        for each in evidence.rivals
    )
    return Table.of(rows, m)
