"""The one look that all figures share: Okabe–Ito hues that read on white and on black."""

import html
import textwrap
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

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
