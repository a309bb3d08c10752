"""The estimate against ε, the bounds against δ, and both at once."""

import math
from collections.abc import Mapping, Sequence
from statistics import median

import plotly.graph_objects as go

from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.estimation.intervals import usable
from crr_core.estimation.point import Point
from crr_core.evidence.held_out import Interaction
from crr_core.figures.axes import (
    above_floor,
    axis,
    floor_rule,
    log_scale,
    named_axis,
    people_axis,
    row_axis,
    rule,
)
from crr_core.figures.evidence import evidence_strip
from crr_core.figures.names import group_name
from crr_core.figures.theme import BLUE, GREY, ORANGE, RED, Part, faded, figure, literal
from crr_core.figures.traces import band, crosses, dots, line
from crr_core.messages import ENGLISH, Messages
from crr_core.studies.contrast import Gap
from crr_core.studies.tipping import TippingPoint

# Room for the labels from the start spares Plotly a second drawing on every slider move.
MARGIN = {"l": 96, "r": 24, "t": 28, "b": 124}
ROW = 38
LOG_BEYOND = 4


def _note(text: str) -> Part:
    place = {"xref": "paper", "yref": "paper", "x": 1, "y": 1, "yanchor": "top"}
    return place | {"text": text, "showarrow": False, "font": {"size": 12, "color": GREY}}


def _position(symbol: str, value: float, limit: float, messages: Messages) -> Part:
    """The slider's mark. Near either end its label turns inwards, or the plot would cut it."""
    mark = rule("x", value, f"{symbol} = {messages.decimal(value)}")
    side = "left" if value < 0.1 * limit else "right" if value > 0.9 * limit else "center"
    return mark | {"label": mark["label"] | {"xanchor": side}}


def _ceiling(observed: int, highs: Sequence[float], chosen: float) -> float:
    """The top of the axis: room for the typical interval and the chosen one, not for explosions."""
    excess = [high - observed for high in highs if math.isfinite(high)] or [observed]
    typical = median(excess)
    wanted = chosen - observed if chosen - observed < 30 * typical else 0
    return observed + min(max(excess), max(2.5 * typical, 1.3 * wanted))


def epsilon_figure(
    points: Sequence[Point], epsilon: float, messages: Messages = ENGLISH, *, live: bool = False
) -> go.Figure:
    """One-step and plug-in estimates with their log intervals; crosses mark failures."""
    observed, x = points[0].observed, [each.epsilon for each in points]
    plugin = [p.plugin if usable(p.plugin, p.plugin_se, observed) else math.nan for p in points]
    chosen = min(points, key=lambda each: abs(each.epsilon - epsilon))
    highs = [end for each in points for end in (each.ci_log[1], each.plugin_ci_log[1])]
    top = _ceiling(observed, highs, chosen.ci_log[1])
    one_step, plug_in = messages("figure.one_step"), messages("figure.plug_in")
    traces = [
        band(x, [p.plugin_ci_log for p in points], plug_in, ORANGE, showlegend=False),
        band(x, [p.ci_log for p in points], one_step, BLUE, showlegend=False),
        line(x, [p.estimate for p in points], one_step, BLUE),
        line(x, plugin, plug_in, ORANGE, dash="dash"),
        dots([chosen.epsilon], [chosen.estimate], one_step, BLUE, {"size": 10})
        | {"showlegend": False, "hoverinfo": "skip"},
    ]
    failed = [each.epsilon for each in points if each.failed]
    if failed:
        traces.append(crosses(failed, [observed] * len(failed), messages("label.failed")))
    clipped = any(high > above_floor(observed, top)[1] for high in highs)
    return figure(
        traces,
        messages=messages,
        live=live,
        margin=MARGIN,
        hovermode="x",
        xaxis=axis(messages("figure.epsilon_axis"), range=[-0.02 * max(x), max(x)]),
        yaxis=people_axis(messages, range=above_floor(observed, top)),
        shapes=[
            floor_rule("y", observed, messages),
            _position("ε", epsilon, max(x), messages),
        ],
        annotations=[_note(messages("figure.clipped"))] if clipped else None,
    )


def _funnel(
    x: Sequence[float],
    ends: Sequence[Bounds] | Sequence[Gap],
    spans: Sequence[tuple[float, float]],
    level: float,
    messages: Messages,
) -> list[Part]:
    inner = [(each.lower, each.upper) for each in ends]
    return [
        band(x, spans, messages("label.interval", level=level), BLUE),
        band(x, inner, messages("label.bounds"), BLUE, shade=0.3),
        line(x, [high for _, high in inner], messages("label.upper"), BLUE, showlegend=False),
        line(x, [low for low, _ in inner], messages("label.lower"), BLUE, showlegend=False),
    ]


def _tipping_mark(tip: TippingPoint | None, y: float, limit: float, m: Messages) -> list[Part]:
    if tip is None or tip.outcome != "tips" or tip.delta is None or tip.delta > limit:
        return []
    name = m("figure.tipping", delta=round(tip.delta, 2))
    return [dots([tip.delta], [y], name, RED, {"size": 13, "symbol": "diamond"})]


def _delta_axis(limit: float, direction: str, m: Messages) -> Part:
    step = next((each for each in (0.2, 0.5, 1) if limit <= 6 * each), 2) if limit >= 1 else 0
    ticks = [step * n for n in range(int(limit / step + 1e-9) + 1)] if step else [0, limit]
    labels = [f"{m.decimal(t)}<br>×{m.decimal(round(math.exp(t), 1))}" for t in ticks]
    title = m("figure.delta_axis" if direction == "both" else f"figure.delta_axis_{direction}")
    return axis(title, tickvals=ticks, ticktext=labels, range=[0, limit])


def _total_axis(sweep: Sequence[Bounds], threshold: float, m: Messages) -> Part:
    """Logarithmic where the upper bound would otherwise flatten the lower one."""
    observed = sweep[0].observed
    tops = [each.ci_log[1] for each in sweep if math.isfinite(each.ci_log[1])]
    top = max([observed, *tops, threshold])
    if tops and top > LOG_BEYOND * min(tops):
        return people_axis(m, m("figure.people_log"), **log_scale(observed, top))
    return people_axis(m, range=above_floor(observed, top))


def delta_figure(
    sweep: Sequence[Bounds],
    delta: float,
    messages: Messages = ENGLISH,
    tipping: TippingPoint | None = None,
    guides: Sequence[Interaction] = (),
    *,
    live: bool = False,
    estimate: Estimate | None = None,
) -> go.Figure:
    """The bounds and their outer log interval, above the δ that the evidence calls for.

    Args:
        sweep: From :func:`sweep_delta`. The figure is one-sided if the sweep is.
        delta, tipping: The chosen δ and a claim's tipping point, to mark.
        messages: The language.
        guides: Measured interactions, to mark where there is no ``estimate``.
        live: As in :func:`crr_core.figures.theme.figure`.
        estimate: Its held-out lists' needed δ and its track record are marked.

    Example:
        >>> from crr_core import example, fit, load, sweep_delta
        >>> model = fit(load(example("kosovo").source).data)
        >>> delta_figure(sweep_delta(model), 0.2, estimate=model.estimate()).layout.yaxis2.ticktext
        ('Your lists', 'Track record')
    """
    observed, x, direction = sweep[0].observed, [each.delta for each in sweep], sweep[0].direction
    traces = _funnel(x, sweep, [each.ci_log for each in sweep], sweep[0].level, messages)
    shapes = [
        floor_rule("y", observed, messages),
        _position("δ", delta, max(x), messages),
    ]
    threshold = (tipping and tipping.threshold) or 0
    if threshold > observed:
        mark = rule("y", threshold, messages("figure.threshold", threshold=threshold), RED, "dash")
        shapes.append(mark)
        traces += _tipping_mark(tipping, threshold, max(x), messages)
    needed = [(each.among, each.value) for each in guides]
    if estimate and estimate.evidence:
        needed = [(each.list, each.needed_delta) for each in estimate.evidence.held_out]
    record = estimate.benchmark.record if estimate else None
    marks, rows = evidence_strip(needed, record, direction, max(x), messages)
    height = 380 + (ROW + 12) * len(rows)
    axes = {
        "xaxis": _delta_axis(max(x), direction, messages),
        "yaxis": _total_axis(sweep, threshold, messages),
    }
    if rows:
        split = ROW * len(rows) / (height - 200)
        axes["xaxis"] |= {"anchor": "y2"}
        # The plot is shorter above the strip, so the floor's label needs more of its range.
        low, high = axes["yaxis"]["range"]
        axes["yaxis"] |= {"domain": [split + 0.02, 1], "range": [low - 0.08 * (high - low), high]}
        axes["yaxis2"] = row_axis(rows, 14, domain=[0, split], fixedrange=True)
    failed = all(each.failed for each in sweep)
    return figure(
        traces + marks,
        height,
        messages,
        live,
        margin=MARGIN | {"b": 172 if rows else 140},
        shapes=shapes,
        annotations=[_note(messages("label.failed"))] if failed else None,
        **axes,
    )


def contrast_figure(
    sweep: Mapping[float, Gap], delta: float, tipping: TippingPoint, messages: Messages = ENGLISH
) -> go.Figure:
    """The worst cases of a difference between groups, against δ."""
    x, gaps = list(sweep), list(sweep.values())
    traces = _funnel(x, gaps, [gap.interval for gap in gaps], tipping.level, messages)
    title = literal(" − ".join(group_name(n, messages) for n in tipping.groups or ()), wrap=40)
    return figure(
        traces + _tipping_mark(tipping, 0, max(x), messages),
        messages=messages,
        xaxis=_delta_axis(max(x), tipping.direction, messages),
        yaxis=people_axis(messages, title),
        shapes=[
            rule("y", 0, messages("figure.equal"), RED, "dash"),
            _position("δ", delta, max(x), messages),
        ],
    )


def grid_figure(
    grid: Sequence[Sequence[Bounds]],
    side: str,
    epsilon: float,
    delta: float,
    messages: Messages = ENGLISH,
) -> go.Figure:
    """A heat map of the "lower" or "upper" bound over ε and δ; both share one colour scale."""
    epsilons, deltas = [row[0].epsilon for row in grid], [each.delta for each in grid[0]]
    values = [[float(getattr(each, side)) for each in row] for row in grid]
    ends = [math.log(end) for row in grid for b in row for end in (b.lower, b.upper) if end > 0]
    heat = {
        "zmin": min(ends, default=0),
        "zmax": max(ends, default=1),
        "type": "heatmap",
        "z": [[math.log(value) if value > 0 else None for value in row] for row in values],
        "text": [[messages.number(float(f"{value:.3g}")) for value in row] for row in values],
        "texttemplate": "%{text}",
        "hoverinfo": "text",
        "textfont": {"color": "#111"},
        "colorscale": [[0, "#f0f7fc"], [1, "#3f9bd6"]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    shapes = []
    if epsilon in epsilons and delta in deltas:
        x, y = deltas.index(delta), epsilons.index(epsilon)
        box = {"x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5}
        outline = {"line": {"color": ORANGE, "width": 3}, "fillcolor": faded(ORANGE, 0)}
        shapes.append({"type": "rect"} | box | outline)
    return figure(
        [heat],
        messages=messages,
        xaxis=named_axis([messages.decimal(d) for d in deltas], title="δ"),
        yaxis=named_axis([messages.decimal(e) for e in epsilons], title="ε"),
        shapes=shapes,
    )
