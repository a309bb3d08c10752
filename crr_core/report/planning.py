"""A plan as sentences, a table and plain values."""

from typing import Any

from crr_core.estimation.rounding import rounded
from crr_core.messages import ENGLISH, Messages
from crr_core.planning import Outlook, Plan
from crr_core.report.plain import plain
from crr_core.report.table import Cell, Headcount, Share, Span, Table

AS_NARROW = 1.005
"""Widths within this factor of the narrowest are tied with it."""


def action_name(outlook: Outlook, m: Messages = ENGLISH) -> str:
    """One way of collecting, as a row's name."""
    return {
        "now": m.t("The lists as they are"),
        "grow": m.t("More records on {name}", name=outlook.list),
        "new": m.t("A new independent list, outside the subset"),
        "new-merged": m.t("A new independent list, against the others merged"),
    }[outlook.action]


def _about(width: float) -> float:
    """Rounded as in the table."""
    return rounded(width, width / 50)


def _best(found: Plan, m: Messages) -> str:
    best = found.best
    less = float(f"{1 - best.width / found.now.width:.2g}")
    values = {"records": found.records, "width": _about(best.width), "less": less}
    if best.action == "new-merged":
        return m.t(
            "The best use of {records:n} more records is a new independent list, set against the "
            "others merged: it would narrow the interval by {less:pct}, to {width:n}.",
            **values,
        )
    if best.list is None:
        return m.t(
            "The best use of {records:n} more records is a new independent list: it would narrow "
            "the interval by {less:pct}, to {width:n}.",
            **values,
        )
    return m.t(
        "The best use of {records:n} more records is on {lists:or}: they would narrow the "
        "interval by {less:pct}, to {width:n}.",
        lists=[o.list for o in found.options if o.list and o.width <= AS_NARROW * best.width],
        **values,
    )


def plan_summary(found: Plan, m: Messages = ENGLISH) -> str:
    """The precision now, the best use of the records, and what δ leaves."""
    now = found.now
    low, high = (rounded(end, now.se / 5, round(now.observed)) for end in now.interval)
    values = {"level": found.level, "width": _about(now.width), "low": low, "high": high}
    first = (
        m.t(
            "Such lists would document about {observed:n} of {total:n} people. Expect a "
            "{level:pct} interval about {width:n} people wide, such as {low:n} to {high:n}.",
            observed=_about(now.observed),
            total=found.total,
            **values,
        )
        if found.guessed
        else m.t(
            "The {level:pct} interval is now {width:n} people wide, from {low:n} to {high:n}.",
            **values,
        )
    )
    last = m.t(
        "If the assumption is off by up to δ = {delta:g}, the bounds would still be {width:n} "
        "people apart.",
        delta=found.delta,
        width=_about(found.best.delta_width),
    )
    return " ".join([first, _best(found, m), last])


def plan_limits(found: Plan, m: Messages = ENGLISH) -> str:
    """Why more of the same does not remove δ, and what does."""
    fresh = next(each for each in found.options if each.action == "new-merged")
    return m.t(
        "More records on the same lists shrink the width that δ leaves only by documenting some of "
        "the unseen. A list that is independent by design, such as a random survey, needs no δ: "
        "with {records:n} records, set against the others merged, it would give an interval about "
        "{width:n} people wide, or wider if the total is larger than this plan takes it to be.",
        records=found.records,
        width=_about(fresh.width),
    )


def plan_table(found: Plan, m: Messages = ENGLISH) -> Table:
    """The lists as they are, and then each option, the narrowest first."""

    def row(each: Outlook) -> dict[str, Cell]:
        ends = (Headcount(end, each.se, round(each.observed)) for end in each.interval)
        change = None if each is found.now else Share(round(each.width / found.now.width, 2))
        return {
            m.t("Option"): action_name(each, m),
            m.t("Documented"): round(each.observed),
            m.t("Interval"): Span(*ends),
            m.t("Its width"): Headcount(each.width, each.width / 10),
            m.t("Against now"): change,
            m.t("Width that δ = {delta:g} leaves", delta=found.delta): Headcount(
                each.delta_width, each.delta_width / 10
            ),
        }

    return Table.of(map(row, (found.now, *found.options)), m)


def plain_plan(found: Plan) -> dict[str, Any]:
    """The plan's attributes, with each outlook's width and the best option."""
    now, *options = (plain(each) | {"width": each.width} for each in (found.now, *found.options))
    result: dict[str, Any] = plain(found)
    return result | {"now": now, "best": options[0], "options": options}
