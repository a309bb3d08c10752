"""The other methods' results as a sentence, a table and plain values."""

import math
from collections.abc import Iterable
from typing import Any, cast

from crr_core.comparators import Comparison, MethodResult
from crr_core.comparators.known_truth import HeldOutComparison
from crr_core.comparators.record import Record, method_records
from crr_core.comparators.result import method_name
from crr_core.estimation.rounding import rounded
from crr_core.messages import ENGLISH, Messages
from crr_core.report.plain import plain
from crr_core.report.table import Cell, Headcount, Share, Table


def methods_summary(comparison: Comparison, messages: Messages = ENGLISH) -> str:
    """The range of the estimates that are not doubtful, in a sentence. A bound is said apart."""
    results = comparison.methods.values()
    usable = {
        each.method: rounded(each.estimate, each.spread, each.observed)
        for each in results
        if each.estimate is not None and each.verdict.grade != "doubtful"
    }
    estimates = [each.method for each in results if not each.is_bound]
    totals = [usable[name] for name in estimates if name in usable]
    low, high = min(totals, default=0), max(totals, default=0)
    said = [
        messages(
            f"compare.summary.{'none' if not totals else 'one' if low == high else 'range'}",
            observed=comparison.observed,
            usable=len(totals),
            count=len(estimates),
            low=low,
            high=high,
        )
    ]
    for each in results:
        if each.is_bound and each.verdict.grade == "sound":
            said.append(messages("compare.summary.bound", bound=usable[each.method]))
    if any(each.coverage for each in results):
        said.append(messages("compare.summary.partial"))
    return " ".join(said)


def record_note(messages: Messages = ENGLISH) -> str:
    """What the record beside each estimate is, and which method has the best."""
    best = next(iter(method_records().values()))
    name, most = method_name(best.method, messages), max(r.held for r in method_records().values())
    return messages("compare.record.note", checks=best.checks, best=name, held=most)


def result_line(result: MethodResult, messages: Messages = ENGLISH) -> str:
    """The total and its interval, and the method's record."""
    if result.estimate is None or result.leading_interval is None:
        return messages("label.no_estimate").lower()
    total = messages.number(rounded(result.estimate, result.spread, result.observed))
    if result.is_bound:
        total = messages(f"compare.{result.method}.bound", total=total)
    said, record = f"{total} ({result.span(result.leading_interval, messages)})", result.record
    return f"{said}; {messages('compare.record.short', **vars(record))}" if record else said


def _held(record: Record | None, messages: Messages) -> str | None:
    return messages("compare.record.held", **vars(record)) if record else None


def method_table(
    results: Iterable[MethodResult], messages: Messages = ENGLISH, reasons: bool = False
) -> Table:
    """One row a method or a pair, with its grade, or else with the ``reasons`` for it.

    Rows of different methods also give each method's record on known truths.
    """
    results = list(results)
    pairs = len({each.method for each in results}) < len(results)

    def row(result: MethodResult) -> dict[str, Cell]:
        values = (result.estimate or math.nan, *(result.leading_interval or (math.nan, math.nan)))
        grade = "label.no_estimate" if result.reason else f"grade.{result.verdict.grade}"
        why = " ".join(each.text(messages) for each in result.verdict.reasons)
        record = {messages("compare.record.column"): _held(result.record, messages)}
        return {
            messages("compare.method"): result.label(messages),
            **{
                messages(f"label.{name}"): Headcount(value, result.spread, result.observed)
                for name, value in zip(("estimate", "low", "high"), values, strict=True)
            },
            **({} if pairs else record),
            messages("label.note"): why if reasons or not why else messages(grade).lower(),
        }

    return Table.of(map(row, results), messages)


def posterior_table(result: MethodResult, messages: Messages = ENGLISH) -> Table:
    """The model average's posterior, as quantiles."""
    share, total = messages.t("Probability of at most this total"), messages.t("Total")
    rows = cast(list[tuple[float, float]], result.details["posterior"])
    return Table.of(({total: round(n), share: Share(p)} for p, n in rows), messages)


def held_out_summary(found: HeldOutComparison, messages: Messages = ENGLISH) -> str:
    """Which method did best on the user's own lists, and how little so few checks can show."""
    if not found.best:
        return messages("compare.record.none")
    records = {each.method: each for each in found.records}
    best, ours = records[found.best[0]], records["one-step"]
    alike = (name for name in found.best if records[name].held == best.held)
    said = messages(
        "compare.record.ours_best" if "one-step" in found.best else "compare.record.best",
        methods=[method_name(name, messages) for name in alike],
        held=best.held,
        checks=best.checks,
        ours=ours.held,
    )
    two_left = [messages("compare.record.two_left")] if found.lists == 3 else []
    return " ".join([said, messages("compare.record.how"), *two_left])


def held_out_table(found: HeldOutComparison, messages: Messages = ENGLISH) -> Table:
    """One row a method, the best first."""

    def row(record: Record) -> dict[str, Cell]:
        return {
            messages("compare.method"): method_name(record.method, messages),
            messages("compare.record.column"): _held(record, messages),
            messages("compare.record.missing"): record.checks - record.answered or None,
            messages("compare.record.width"): round(record.width, 1),
            messages("compare.record.error"): Share(record.error),
            messages("compare.record.score"): round(record.score, 2),
        }

    return Table.of(map(row, found.records), messages).trimmed()


def plain_held_out(found: HeldOutComparison) -> dict[str, Any]:
    """The best methods, and by method, the best first, its record and each of its attempts."""
    methods = {
        record.method: plain(record)
        | {"held_out": [plain(a) | {"covered": a.covered} for a in found.attempts[record.method]]}
        for record in found.records
    }
    return {"level": found.level, "best": list(found.best), "methods": methods}


def plain_result(result: MethodResult) -> dict[str, Any]:
    """The result's attributes, with the method's own figures beside them."""
    shared = ("estimate", "interval", "se", "lists", "reason", "warnings", "pooling")
    found = {name: plain(getattr(result, name)) for name in shared}
    found |= {"bootstrap_interval": plain(result.bootstrap_interval), "is_bound": result.is_bound}
    found |= {"record": plain(result.record)}
    found |= {"label": result.label(), "assumption": result.assumption()}
    found |= {"grade": result.verdict.grade, **plain(result.details)}
    if result.strata:
        found |= {"strata_by": result.strata, "uncovered": list(result.uncovered)}
    return found | (
        {"pairs": [plain_result(pair) for pair in result.pairs]} if result.pairs else {}
    )
