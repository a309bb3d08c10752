"""The interval's width under each way of collecting, beside the width that δ leaves."""

import plotly.graph_objects as go

from crr_core.figures.axes import people_axis, row_axis
from crr_core.figures.theme import BLUE, ORANGE, figure
from crr_core.figures.traces import bars
from crr_core.messages import ENGLISH, Messages
from crr_core.planning import Plan
from crr_core.report.planning import action_name

MOST_OPTIONS = 10


def plan_figure(found: Plan, m: Messages = ENGLISH) -> go.Figure:
    """Two bars for the lists as they are, and two for each of the best options."""
    shown = found.now, *found.options[:MOST_OPTIONS]
    series = (
        (m.t("Width of the {level:pct} interval", level=found.level), "width", BLUE),
        (m.t("Width that δ = {delta:g} leaves", delta=found.delta), "delta_width", ORANGE),
    )
    traces = [
        bars([getattr(each, key) for each in shown], list(range(len(shown))), colour, name=name)
        | {"orientation": "h", "hoverinfo": "x+name"}
        for name, key, colour in series
    ]
    return figure(
        traces,
        130 + 44 * len(shown),
        m,
        xaxis=people_axis(m, showgrid=True),
        yaxis=row_axis([action_name(each, m) for each in shown], 32),
    )
