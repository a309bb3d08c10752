"""The specification curve: sorted estimates above a grid of the choices."""

from statistics import median
from textwrap import shorten

import plotly.graph_objects as go

from crr_core.figures.axes import above_floor, floor_rule, named_axis, people_axis, row_axis
from crr_core.figures.names import option_name
from crr_core.figures.theme import BLUE, GREEN, GREY, ORANGE, RED, Part, faded, figure, literal
from crr_core.figures.traces import hover, scatter, whiskers
from crr_core.messages import ENGLISH, Messages
from crr_core.studies.curve import Curve

COLOURS = {"subset": BLUE, "covariates": ORANGE, "learner": GREEN, "epsilon": GREY}


def curve_figure(curve: Curve, messages: Messages = ENGLISH) -> go.Figure:
    """Each column is one estimate, and the marks below it are the choices that gave it."""
    ranked, plan = curve.ranked, curve.plan
    traces: list[Part] = []
    for doubtful, name, colour, symbol in (
        (False, messages("figure.with_interval"), BLUE, "circle"),
        (True, messages("figure.doubtful"), RED, "circle-open"),
    ):
        x = [i for i, point in enumerate(ranked) if (point.grade == "doubtful") == doubtful]
        points = [ranked[i] for i in x]
        y = [point.estimate for point in points]
        words = [
            "<br>".join(
                literal(option_name(plan, *o, messages)) for o in point.choices._asdict().items()
            )
            for point in points
        ]
        outline = {"width": 2, "color": colour} if doubtful else {"width": 0}
        marker = {"color": colour, "symbol": symbol, "size": 8, "line": outline}
        error = whiskers(y, [p.ci_log for p in points], faded(colour, 0.5)) | {"width": 0}
        drawn = scatter(x, y, "markers", name=name, marker=marker, error_y=error)
        traces.append(drawn | hover(words))
    rows: list[str] = []
    for field, options in plan.options.items():
        for option in options:
            x = [i for i, point in enumerate(ranked) if getattr(point.planned, field) == option]
            if not x and field == "learner":
                continue
            marker = {"color": COLOURS[field], "symbol": "square", "size": 8}
            squares = scatter(x, [len(rows)] * len(x), "markers", marker=marker, yaxis="y2")
            traces.append(squares | {"showlegend": False, "hoverinfo": "skip"})
            rows.append(shorten(option_name(plan, field, option, messages), 44, placeholder=" …"))
    excess = [point.ci_log[1] - curve.observed for point in ranked]
    reach = min(max(excess), max(3 * median(excess), 1.1 * (ranked[-1].estimate - curve.observed)))
    height = 380 + 22 * len(rows)
    split = 22 * len(rows) / (height - 70)
    return figure(
        traces,
        height,
        messages,
        xaxis=named_axis([], anchor="y2", range=[-1, len(ranked)], showticklabels=False),
        yaxis=people_axis(
            messages,
            domain=[split + 0.02, 1],
            range=above_floor(curve.observed, curve.observed + min(reach, 8 * median(excess))),
        ),
        yaxis2=row_axis(rows, domain=[0, split]) | {"showgrid": True},
        shapes=[floor_rule("y", curve.observed, messages)],
    )
