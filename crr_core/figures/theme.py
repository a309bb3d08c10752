"""The one look that all figures share: Okabe–Ito hues that read on white and on black."""

import html
import textwrap
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from crr_core.arrays import Interval
from crr_core.messages import ENGLISH, Messages

Part = dict[str, Any]

BLUE = "#2b8cca"
SKY = "#8cc4ea"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d55e00"
GREY = "#868d98"
TRANSPARENT = "rgba(0,0,0,0)"


def literal(text: str, wrap: int = 0) -> str:
    """A user's text, escaped so that Plotly shows it as typed; wrapped at ``wrap`` characters."""
    lines = textwrap.wrap(text, wrap) if wrap else [text]
    return "<br>".join(html.escape(line, quote=False).replace("$", "&#36;") for line in lines)


def faded(colour: str, opacity: float = 0.2) -> str:
    """A hex colour with transparency."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str = "", **more: Any) -> Part:
    """An axis with a title and room for its labels."""
    return {"title": {"text": title}, "automargin": True, "zeroline": False} | more


def people_axis(messages: Messages = ENGLISH, **more: Any) -> Part:
    """An axis that counts people."""
    return axis(messages("label.people"), tickformat=",~r", hoverformat=",.0f", **more)


def named_axis(names: Sequence[str], wrap: int = 0, **more: Any) -> Part:
    """An axis whose positions 0, 1, 2 … carry names, which Plotly then never reads as numbers."""
    labels = [literal(name, wrap) for name in names]
    return axis(tickvals=list(range(len(names))), ticktext=labels, showgrid=False, **more)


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


def line(x: Sequence[Any], y: Sequence[float], name: str, colour: str, **more: Any) -> Part:
    """A line that breaks where ``y`` is NaN."""
    style = {"color": colour, "width": 2.5, "dash": more.pop("dash", "solid")}
    return {"type": "scatter", "x": x, "y": y, "name": name, "mode": "lines", "line": style} | more


def band(
    x: Sequence[float], spans: Sequence[Interval], name: str, colour: str, **more: Any
) -> Part:
    """A shaded band, with gaps where there is no interval."""
    runs: list[list[tuple[float, float, float]]] = [[]]
    for position, (low, high) in zip(x, spans, strict=True):
        if low <= high:
            runs[-1].append((position, low, high))
        else:
            runs.append([])
    outline: list[tuple[float | None, float | None]] = []
    for run in filter(None, runs):
        outline += [(at, low) for at, low, _ in run]
        outline += [(at, high) for at, _, high in reversed(run)] + [(None, None)]
    return {
        "type": "scatter",
        "x": [at for at, _ in outline],
        "y": [value for _, value in outline],
        "name": name,
        "mode": "none",
        "fill": "toself",
        "fillcolor": faded(colour, more.pop("shade", 0.2)),
        "hoverinfo": "skip",
    } | more


def whiskers(centres: Sequence[float], spans: Sequence[Interval], colour: str = GREY) -> Part:
    """Error bars that reach from each centre to the ends of its interval."""
    return {
        "type": "data",
        "symmetric": False,
        "array": [high - centre for centre, (_, high) in zip(centres, spans, strict=True)],
        "arrayminus": [centre - low for centre, (low, _) in zip(centres, spans, strict=True)],
        "color": colour,
        "thickness": 1.5,
    }


def figure(
    traces: Sequence[Part],
    height: int = 380,
    messages: Messages = ENGLISH,
    live: bool = False,
    **layout: Any,
) -> go.Figure:
    """Assemble a figure in one go. Text and grid colours are left to the page it is shown on.

    Plotly's validation takes most of a figure's time. A ``live`` figure, redrawn with a slider,
    skips it, and so should be shown as it is and not edited.
    """
    sample = messages.number(10_000)
    shared = {
        "template": {"layout": {"paper_bgcolor": TRANSPARENT, "plot_bgcolor": TRANSPARENT}},
        "height": height,
        "margin": {"l": 10, "r": 16, "t": 28, "b": 10},
        "separators": messages.decimal(0.5)[1] + sample[2],
        "legend": {"orientation": "h", "yref": "container", "y": 0, "x": 0, "traceorder": "normal"},
    }
    return go.Figure({"data": list(traces), "layout": shared | layout}, _validate=not live)
