"""Every method's estimate and interval on one axis, each with its assumption."""

import math

import plotly.graph_objects as go

from crr_core.comparators import Comparison, MethodResult
from crr_core.estimation.rounding import rounded
from crr_core.figures.axes import axis, floor_rule, people_axis, rule
from crr_core.figures.theme import BLUE, GREEN, ORANGE, Part, figure, literal
from crr_core.figures.traces import hover, scatter, whiskers
from crr_core.messages import ENGLISH, Messages

OURS = ("one-step", "tmle")
GRADE_SYMBOLS = {"sound": "circle", "caution": "diamond", "doubtful": "circle-open"}
WRAP = 72
LOG_BEYOND = 25
"""The axis turns logarithmic once an interval passes this many times the number documented."""


def _name(result: MethodResult, messages: Messages) -> str:
    label, assumption = (
        literal(text(messages), WRAP) for text in (result.label, result.assumption)
    )
    return f'<b>{label}</b><br><span style="font-size:11px">{assumption}</span>'


def _numbers(result: MethodResult, messages: Messages) -> str:
    if result.estimate is None or result.leading_interval is None:
        return messages("label.no_estimate")
    total = messages.number(rounded(result.estimate, result.spread, result.observed))
    if result.is_bound:
        total = messages(f"compare.{result.method}.bound", total=total)
    grade, record = result.verdict.grade, result.record
    flag = "" if grade == "sound" else f" ({messages(f'grade.{grade}')})"
    said = f"<b>{total}</b>{flag}<br>{result.span(result.leading_interval, messages)}"
    if record is None:
        return said
    held = messages("compare.record.short", held=record.held, checks=record.checks)
    return f'{said}<br><span style="font-size:11px">{held}</span>'


def _marker(row: int, result: MethodResult, edge: float, messages: Messages) -> Part:
    assert result.estimate is not None and result.leading_interval is not None
    colour, grade = BLUE if result.method in OURS else ORANGE, result.verdict.grade
    low, high = (
        min(result.leading_interval[0], result.estimate),
        min(result.leading_interval[1], edge),
    )
    notes = [literal(each.text(messages), WRAP) for each in result.verdict.reasons]
    outline = {"width": 2, "color": colour}
    error = whiskers([result.estimate], [(low, max(high, result.estimate))], colour)
    return scatter(
        [result.estimate],
        [row],
        "markers",
        name=literal(result.label(messages)),
        showlegend=False,
        marker={"color": colour, "size": 11, "symbol": GRADE_SYMBOLS[grade], "line": outline},
        opacity=0.7 if grade == "doubtful" else 1,
        error_x=error | {"thickness": 2},
        **hover(["<br>".join([_numbers(result, messages), *notes])], "text"),
    )


def forest_figure(
    comparison: Comparison, true_total: int | None = None, messages: Messages = ENGLISH
) -> go.Figure:
    """One row a method, ours in blue. A method with no estimate keeps its row and draws nothing."""
    results, observed = list(comparison.methods.values()), comparison.observed
    ends = [end for each in results for end in (each.estimate, *(each.leading_interval or ()))]
    top = max(end for end in (*ends, true_total, observed * 1.1) if end and math.isfinite(end))
    if top > LOG_BEYOND * observed:
        edge = top * 1.2
        scale = {"type": "log", "range": [math.log10(observed / 1.5), math.log10(edge)], "dtick": 1}
    else:
        edge = top + (top - observed) * 0.04
        scale = {"range": [max(observed - (top - observed) * 0.14, 0), edge]}
    traces = [
        _marker(row, each, edge, messages)
        for row, each in enumerate(results)
        if each.leading_interval
    ]
    # Plotly draws an axis only if some trace uses it.
    blank = {"type": "scatter", "x": [None], "y": [None], "showlegend": False}
    traces += [blank, blank | {"yaxis": "y2"}]
    shapes = [floor_rule("x", observed, messages)]
    shapes[0]["label"]["xanchor"] = "left"
    if true_total:
        truth = rule("x", true_total, messages("figure.truth", total=true_total), GREEN, "dash")
        # One line up, clear of the label at N.
        truth["label"]["text"] += "<br> "
        shapes.append(truth)
    names = [_name(each, messages) for each in results]
    rows: Part = {
        "tickvals": list(range(len(results))),
        "range": [len(results) - 0.5, -0.5],
        "fixedrange": True,
    }
    numbers = [_numbers(each, messages) for each in results]
    lines = min(max(text.count("<br>") + 1 for text in (*names, *numbers)), 8)
    title = messages("compare.axis", level=comparison.level)
    return figure(
        traces,
        110 + len(results) * (16 * lines + 8),
        messages,
        margin={"l": 10, "r": 10, "t": 44, "b": 10},
        xaxis=people_axis(messages, title, showgrid=True, **scale),
        yaxis=axis(ticktext=names, showgrid=True, **rows),
        yaxis2=axis(
            ticktext=numbers, showgrid=False, overlaying="y", side="right", tickmode="array", **rows
        ),
        shapes=shapes,
    )
