"""The other methods' results as a sentence, a table and plain values."""

import math
from collections.abc import Iterable
from typing import Any

from crr_core.comparators import Comparison, MethodResult
from crr_core.estimation.rounding import rounded
from crr_core.messages import ENGLISH, Messages
from crr_core.report.plain import plain
from crr_core.report.table import Cell, Headcount, Table


def methods_summary(comparison: Comparison, messages: Messages = ENGLISH) -> str:
    """The range of the estimates that are not doubtful, in a sentence."""
    totals = [
        rounded(each.estimate, each.spread, each.observed)
        for each in comparison.methods.values()
        if each.estimate is not None and each.verdict.grade != "doubtful"
    ]
    low, high = min(totals, default=0), max(totals, default=0)
    summary = messages(
        f"compare.summary.{'none' if not totals else 'one' if low == high else 'range'}",
        observed=comparison.observed,
        usable=len(totals),
        count=len(comparison.methods),
        low=low,
        high=high,
    )
    partial = any(each.coverage for each in comparison.methods.values())
    return f"{summary} {messages('compare.summary.partial')}" if partial else summary


def method_table(
    results: Iterable[MethodResult], messages: Messages = ENGLISH, reasons: bool = False
) -> Table:
    """One row a method or a pair, with its grade, or else with the ``reasons`` for it."""

    def row(result: MethodResult) -> dict[str, Cell]:
        values = (result.estimate or math.nan, *(result.interval or (math.nan, math.nan)))
        grade = "label.no_estimate" if result.reason else f"grade.{result.verdict.grade}"
        why = " ".join(each.text(messages) for each in result.verdict.reasons)
        return {
            messages("compare.method"): result.label(messages),
            **{
                messages(f"label.{name}"): Headcount(value, result.spread, result.observed)
                for name, value in zip(("estimate", "low", "high"), values, strict=True)
            },
            messages("label.note"): why if reasons or not why else messages(grade).lower(),
        }

    return Table.of(map(row, results), messages)


def plain_result(result: MethodResult) -> dict[str, Any]:
    """The result's attributes, with the method's own figures beside them."""
    shared = ("estimate", "interval", "se", "lists", "reason", "warnings", "pooling")
    found = {name: plain(getattr(result, name)) for name in shared}
    found |= {"label": result.label(), "assumption": result.assumption()}
    found |= {"grade": result.verdict.grade, **plain(result.details)}
    if result.strata:
        found |= {"strata_by": result.strata, "uncovered": list(result.uncovered)}
    return found | (
        {"pairs": [plain_result(pair) for pair in result.pairs]} if result.pairs else {}
    )
