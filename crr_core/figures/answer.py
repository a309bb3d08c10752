"""Documented beside estimated: the answer as one picture."""

import plotly.graph_objects as go

from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.figures.theme import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    SKY,
    Part,
    figure,
    named_axis,
    people_axis,
    rule,
    whiskers,
)
from crr_core.messages import ENGLISH, Messages


def answer_figure(
    estimate: Estimate,
    bounds: Bounds | None = None,
    true_total: int | None = None,
    messages: Messages = ENGLISH,
    height: int = 270,
) -> go.Figure:
    """One bar for the documented, one for the estimate and one for the δ bounds.

    A failed result draws no bar, and a doubtful one is hatched.
    """
    observed, doubtful = estimate.observed, estimate.verdict.grade == "doubtful"
    rows = [messages("label.documented")]
    traces: list[Part] = []

    def bar(name: str, start: float, end: float, colour: str, hatched: bool = False) -> None:
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "y": [len(rows) - 1],
                "base": [start],
                "x": [end - start],
                "name": name,
                "showlegend": all(trace["name"] != name for trace in traces),
                "marker": {"color": colour, "pattern": {"shape": "/" if hatched else ""}},
                "hovertext": [f"{name}: {messages.number(end - start)}"],
                "hoverinfo": "text",
            }
        )

    def interval(span: tuple[float, float]) -> None:
        name = messages("label.interval", level=estimate.level)
        traces.append(
            {
                "type": "scatter",
                "x": list(span),
                "y": [len(rows) - 1] * 2,
                "name": name,
                "showlegend": all(trace["name"] != name for trace in traces),
                "mode": "lines",
                "line": {"color": ORANGE, "width": 3},
                "error_x": whiskers(span, [(end, end) for end in span], ORANGE)
                | {"width": 9, "thickness": 3},
                "hoverinfo": "x+name",
            }
        )

    documented, unseen = messages("label.documented"), messages("figure.unseen")
    bar(documented, 0, observed, GREY)
    if not estimate.failed:
        rows.append(messages("label.estimated_total"))
        bar(documented, 0, observed, GREY)
        bar(unseen, observed, estimate.estimate, BLUE, doubtful)
        interval(estimate.ci_log)
    if bounds and bounds.delta > 0 and not bounds.failed and not estimate.failed:
        rows.append(messages("figure.if_dependent"))
        bar(documented, 0, observed, GREY)
        bar(unseen, observed, bounds.lower, BLUE, doubtful)
        bar(messages("figure.possible"), bounds.lower, bounds.upper, SKY, doubtful)
        interval(bounds.ci_log)
    truth = []
    if true_total:
        truth = [rule("x", true_total, messages("figure.truth", total=true_total), GREEN, "dash")]
    return figure(
        traces,
        height,
        messages,
        barmode="overlay",
        bargap=0.35,
        xaxis=people_axis(messages, rangemode="tozero"),
        yaxis=named_axis(rows, wrap=18, range=[len(rows) - 0.5, -0.5]),
        shapes=truth,
    )
