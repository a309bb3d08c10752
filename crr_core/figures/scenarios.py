"""Named estimates side by side."""

from collections.abc import Mapping

import plotly.graph_objects as go

from crr_core.figures.axes import people_axis, row_axis
from crr_core.figures.theme import BLUE, GREY, ORANGE, RED, Part, faded, figure
from crr_core.figures.traces import line, listed_once
from crr_core.messages import ENGLISH, Messages
from crr_core.studies.summary import Summary


def scenario_figure(scenarios: Mapping[str, Summary], messages: Messages = ENGLISH) -> go.Figure:
    """For each: the documented, the estimate with its interval, and the wider δ interval."""
    traces: list[Part] = []

    def add(row: int, x: tuple[float, ...], key: str, colour: str, **style: object) -> None:
        traces.append(line(x, [row] * len(x), messages(key), colour, hoverinfo="x") | style)

    for row, each in enumerate(scenarios.values()):
        tick = {"symbol": "line-ns-open", "size": 16, "line": {"width": 3}}
        add(row, (each.observed,), "label.documented", GREY, mode="markers", marker=tick)
        if each.bounds_ci_log:
            wide = {"width": 12, "color": faded(BLUE, 0.25)}
            add(row, each.bounds_ci_log, "figure.if_dependent", BLUE, line=wide)
        if each.estimate and each.ci_log:
            key, colour, symbol = "label.estimated_total", BLUE, "circle"
            if each.grade == "doubtful":
                key, colour, symbol = "figure.doubtful", RED, "diamond"
            elif each.assumption == "contradicted":
                key, colour, symbol = "figure.contradicted", ORANGE, "square"
            marker = {"size": [0, 12, 0], "symbol": symbol}
            x = (each.ci_log[0], each.estimate, each.ci_log[1])
            style = {"mode": "lines+markers", "marker": marker | {"opacity": 1}}
            add(row, x, key, colour, **style)
    return figure(
        listed_once(traces),
        140 + 46 * len(scenarios),
        messages,
        xaxis=people_axis(messages, rangemode="tozero"),
        yaxis=row_axis(list(scenarios), 28),
    )
