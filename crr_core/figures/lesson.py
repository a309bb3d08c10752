"""The two-list argument as areas."""

import math

import plotly.graph_objects as go

from crr_core.figures.axes import axis
from crr_core.figures.theme import BLUE, GREEN, GREY, ORANGE, Part, faded, figure
from crr_core.figures.traces import scatter
from crr_core.messages import ENGLISH, Messages
from crr_core.studies.two_list_lesson import Lesson


def lesson_figure(lesson: Lesson, messages: Messages = ENGLISH) -> go.Figure:
    """Three known areas fix the fourth corner of a rectangle; a dashed line shows its true size."""
    share = lesson.first_share
    survey = lesson.both + lesson.second_only
    rest = lesson.first_only / share if share else math.nan
    cells = [
        ("both", lesson.both, 0, survey, 0, share, faded(ORANGE, 0.6)),
        ("second_only", lesson.second_only, 0, survey, share, 1, faded(GREY, 0.3)),
        ("first_only", lesson.first_only, survey, survey + rest, 0, share, faded(GREY, 0.55)),
        ("unseen", lesson.unseen, survey, survey + rest, share, 1, faded(BLUE, 0.45)),
    ]
    shapes: list[Part] = [
        {"type": "rect", "x0": x0, "x1": x1, "y0": y0, "y1": y1, "fillcolor": colour}
        | {"line": {"width": 1, "color": GREY}, "layer": "below"}
        for _, _, x0, x1, y0, y1, colour in cells
    ]
    labels: list[Part] = [
        {"x": (x0 + x1) / 2, "y": (y0 + y1) / 2, "showarrow": False}
        | {"text": f"{messages(f'lesson.{name}')}<br><b>{messages.number(count)}</b>"}
        for name, count, x0, x1, y0, y1, _ in cells
    ]
    true_end = survey + lesson.neither / (1 - share)
    x, y = [survey, true_end, true_end, survey, survey], [share, share, 1, 1, share]
    name = messages("lesson.truth", count=lesson.neither)
    dashes = {"color": GREEN, "dash": "dash", "width": 3}
    truth = scatter(x, y, "lines", name=name, line=dashes, hoverinfo="skip", cliponaxis=False)
    return figure(
        [truth],
        360,
        messages,
        showlegend=True,
        xaxis=axis(visible=False, range=[0, 1.01 * max(true_end, survey + rest)], fixedrange=True),
        yaxis=axis(visible=False, range=[-0.01, 1.01], fixedrange=True),
        shapes=shapes,
        annotations=labels,
    )
