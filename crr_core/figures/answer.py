"""Documented beside estimated: the answer as one picture."""

import plotly.graph_objects as go

from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.figures.axes import people_axis, row_axis, rule
from crr_core.figures.theme import BLUE, GREEN, GREY, ORANGE, SKY, Part, figure
from crr_core.figures.traces import bars, capped, hover, listed_once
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
    documented, unseen = messages("label.documented"), messages("figure.unseen")
    rows: list[str] = []
    traces: list[Part] = []

    def bar(name: str, start: float, end: float, colour: str, hatched: bool = doubtful) -> None:
        drawn = bars([end - start], [len(rows) - 1], colour, hatched, name=name, base=[start])
        words = hover([f"{name}: {messages.number(end - start)}"], "text")
        traces.append(drawn | words | {"orientation": "h"})

    def row(label: str) -> None:
        rows.append(label)
        bar(documented, 0, observed, GREY, hatched=False)

    def interval(span: tuple[float, float]) -> None:
        name = messages("label.interval", level=estimate.level)
        traces.append(capped(list(span), [len(rows) - 1] * 2, name, ORANGE, 3, width=9))

    row(documented)
    if not estimate.failed:
        row(messages("label.estimated_total"))
        bar(unseen, observed, estimate.estimate, BLUE)
        interval(estimate.ci_log)
    if bounds and bounds.delta > 0 and not bounds.failed and not estimate.failed:
        row(messages("figure.if_dependent"))
        bar(unseen, observed, bounds.lower, BLUE)
        bar(messages("figure.possible"), bounds.lower, bounds.upper, SKY)
        interval(bounds.ci_log)
    truth = []
    if true_total:
        truth = [rule("x", true_total, messages("figure.truth", total=true_total), GREEN, "dash")]
    return figure(
        listed_once(traces),
        height,
        messages,
        barmode="overlay",
        bargap=0.35,
        xaxis=people_axis(messages, rangemode="tozero"),
        yaxis=row_axis(rows, wrap=18),
        shapes=truth,
    )
