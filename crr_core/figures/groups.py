"""Documented beside estimated, for each group."""

import math
from itertools import accumulate, pairwise
from statistics import median

import plotly.graph_objects as go

from crr_core.figures.axes import named_axis, people_axis, row_axis
from crr_core.figures.names import group_name
from crr_core.figures.theme import BLUE, GREY, ORANGE, figure, literal
from crr_core.figures.traces import band, bars, capped, crosses, dots, hover, line, whiskers
from crr_core.messages import ENGLISH, Messages
from crr_core.studies.groups import Group, Groups


def _outer(group: Group) -> tuple[float, float]:
    return group.bounds.ci_log if group.bounds else (math.nan, math.nan)


def _estimate(group: Group) -> float:
    return group.estimate if group.identified else math.nan


def group_bars(groups: Groups, messages: Messages = ENGLISH) -> go.Figure:
    """Bars with intervals. Doubtful groups are hatched; those with no estimate say so."""
    shown = list(groups) if groups.ordered else sorted(groups, key=lambda g: -g.observed)
    rows, values = list(range(len(shown))), [_estimate(group) for group in shown]
    style = {"orientation": "h", "hoverinfo": "x+name", "width": 0.36}
    above, below = [row - 0.19 for row in rows], [row + 0.19 for row in rows]
    words = [messages("label.no_estimate") if math.isnan(v) else "" for v in values]
    beside = {"text": words, "textposition": "outside", "cliponaxis": False}
    counts = [group.observed for group in shown]
    traces = [bars(counts, above, GREY, name=messages("label.documented")) | style | beside]
    for doubtful, name in ((False, "label.estimated_total"), (True, "figure.doubtful")):
        x = [
            value if (group.grade == "doubtful") == doubtful else math.nan
            for value, group in zip(values, shown, strict=True)
        ]
        if not all(map(math.isnan, x)):
            traces.append(bars(x, below, BLUE, doubtful, name=messages(name)) | style)
    interval = messages("label.interval", level=groups.level)
    spans = [(interval, [group.ci_log for group in shown], 3.5)]
    if groups.delta:
        name = messages("figure.with_delta", delta=groups.delta)
        spans.insert(0, (name, [_outer(group) for group in shown], 1.2))
    for name, ends, width in spans:
        x = [end for span in ends for end in (*span, math.nan)]
        y = [row for row in below for _ in range(3)]
        traces.append(capped(x, y, name, ORANGE, width))
    # An unseen point keeps room for the words beside a bar that has no estimate.
    bare = [g.observed for g, value in zip(shown, values, strict=True) if math.isnan(value)]
    if bare:
        traces.append(line([1.3 * max(bare)], [0], "", GREY, showlegend=False, hoverinfo="skip"))
    return figure(
        traces,
        130 + 46 * len(shown),
        messages,
        barmode="overlay",
        xaxis=people_axis(messages, rangemode="tozero"),
        yaxis=row_axis([group_name(group.name, messages) for group in shown], 24),
    )


def group_timeline(groups: Groups, messages: Messages = ENGLISH) -> go.Figure:
    """Ordered groups as a line above the documented. Open marks are doubtful, crosses unknown."""
    shown = list(groups)
    names = [group_name(group.name, messages) for group in shown]
    # The unknown and the pooled stand apart, as they have no place in the order.
    x = _positions(names)
    placed = sum(not name.startswith("(") for name in names)
    values = [_estimate(group) for group in shown]
    interval, total = messages("label.interval", level=groups.level), "label.estimated_total"
    counts, words = [group.observed for group in shown], hover([literal(name) for name in names])
    symbols = ["circle-open" if group.grade == "doubtful" else "circle" for group in shown]
    error = whiskers(values, [group.ci_log for group in shown], BLUE)
    traces = [
        bars(x, counts, GREY, name=messages("label.documented")) | words,
        line(x[:placed], values[:placed], messages(total), BLUE, hoverinfo="skip"),
        dots(x, values, interval, BLUE, {"size": 9, "symbol": symbols}, error_y=error) | words,
    ]
    if groups.delta:
        name = messages("figure.with_delta", delta=groups.delta)
        traces.insert(1, band(x[:placed], [_outer(g) for g in shown[:placed]], name, BLUE))
    gaps = [i for i, value in enumerate(values) if math.isnan(value)]
    if gaps:
        heights = [counts[i] for i in gaps]
        traces.append(crosses([x[i] for i in gaps], heights, messages("label.no_estimate")))
    ticks = sorted({*range(0, placed, 1 + placed // 25), *range(placed, len(names))})
    labels = named_axis([names[i] for i in ticks]) | {"tickvals": [x[i] for i in ticks]}
    return figure(
        traces,
        420,
        messages,
        xaxis=labels | {"title": {"text": literal(groups.by)}},
        yaxis=people_axis(messages, rangemode="tozero"),
    )


def _positions(names: list[str]) -> list[float]:
    """Numbers keep their spacing, so that a year with no records shows as a gap.

    A gap of more than three usual steps is shortened, or one stray date would squash the rest.
    """
    placed = [name for name in names if not name.startswith("(")]
    try:
        x = [float(name) for name in placed]
    except ValueError:
        x = [float(i) for i in range(len(placed))]
    gaps = [after - before for before, after in pairwise(x)]
    step = median(gaps) if gaps else 1
    x = list(accumulate((min(gap, 3 * step) for gap in gaps), initial=0.0))[: len(x)]
    end = x[-1] if x else 0
    return x + [end + step * 2 * (i + 1) for i in range(len(names) - len(placed))]


def as_timeline(groups: Groups) -> bool:
    """Whether the groups are ordered, and many enough for a line."""
    return groups.ordered and len(groups) > 4


def group_figure(groups: Groups, messages: Messages = ENGLISH) -> go.Figure:
    """A time line for many ordered groups, else bars."""
    draw = group_timeline if as_timeline(groups) else group_bars
    return draw(groups, messages)
