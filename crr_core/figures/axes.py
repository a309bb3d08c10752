"""Axes, and the labelled lines that cross a plot."""

import math
from collections.abc import Sequence
from typing import Any

from crr_core.figures.theme import GREY, Part, literal
from crr_core.messages import ENGLISH, Messages


def axis(title: str = "", **more: Any) -> Part:
    """An axis with a title and room for its labels."""
    return {"title": {"text": title}, "automargin": True, "zeroline": False} | more


def people_axis(messages: Messages = ENGLISH, title: str | None = None, **more: Any) -> Part:
    """An axis that counts people, and says so unless it has a ``title``."""
    title = messages("label.people") if title is None else title
    return axis(title, tickformat=",~r", hoverformat=",.0f", **more)


def log_scale(low: float, high: float, most: int = 7) -> Part:
    """A logarithmic axis around these numbers, with about ``most`` round ticks at the most."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ends = math.log10(low), math.log10(high)
    room = 0.08 * (ends[1] - ends[0])
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [step * 10.0**power for power in powers for step in steps]
        ticks = [each for each in ticks if ends[0] - room <= math.log10(each) <= ends[1] + room]
        if len(ticks) <= most:
            break
    ticks = ticks[:: math.ceil(len(ticks) / most) or 1]
    return {"type": "log", "range": [ends[0] - room, ends[1] + room], "tickvals": ticks}


def named_axis(names: Sequence[str], wrap: int = 0, **more: Any) -> Part:
    """An axis whose positions 0, 1, 2 … carry names, which Plotly then never reads as numbers."""
    labels = [literal(name, wrap) for name in names]
    return axis(tickvals=list(range(len(names))), ticktext=labels, showgrid=False, **more)


def row_axis(names: Sequence[str], wrap: int = 0, **more: Any) -> Part:
    """Named rows, the first at the top."""
    return named_axis(names, wrap, range=[len(names) - 0.5, -0.5], **more)


def rule(along: str, at: float, text: str = "", colour: str = GREY, dash: str = "dot") -> Part:
    """A labelled line across the plot where the ``along`` axis ("x" or "y") equals ``at``."""
    across = "y" if along == "x" else "x"
    label = {"text": text, "textposition": "end", "textangle": 0, "font": {"size": 12}}
    return {
        "type": "line",
        f"{along}ref": along,
        f"{along}0": at,
        f"{along}1": at,
        f"{across}ref": "paper",
        f"{across}0": 0,
        f"{across}1": 1,
        "line": {"color": colour, "width": 1.5, "dash": dash},
        "label": label | {"yanchor": "bottom", "xanchor": "center" if along == "x" else "right"},
    }


def floor_rule(along: str, observed: int, messages: Messages = ENGLISH) -> Part:
    """The line at N, below which no total can lie."""
    floor = rule(along, observed, messages("figure.floor", observed=observed), dash="solid")
    return floor | {"label": floor["label"] | {"yanchor": "top" if along == "y" else "bottom"}}


def above_floor(observed: int, top: float) -> list[float]:
    """An axis range from a little below N, where the floor's label goes, up to ``top``."""
    reach = max(top - observed, 1)
    return [observed - 0.1 * reach, observed + 1.06 * reach]
