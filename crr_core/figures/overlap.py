"""How the lists overlap: an UpSet plot."""

import plotly.graph_objects as go

from crr_core.data.capture import CaptureData
from crr_core.figures.theme import BLUE, GREY, Part, faded, figure, literal, named_axis, people_axis
from crr_core.messages import ENGLISH, Messages

MOST_PATTERNS = 20


def overlap_figure(data: CaptureData, messages: Messages = ENGLISH, min_size: int = 0) -> go.Figure:
    """Bars for the commonest patterns of at least ``min_size``, above dots that spell them out."""
    ranked = sorted(data.pattern_counts.items(), key=lambda item: -item[1])
    shown = [(data.names(p), count) for p, count in ranked[:MOST_PATTERNS] if count >= min_size]
    used = {name for names, _ in shown for name in names}
    lists = sorted(used, key=lambda name: (-data.list_sizes[name], name))
    x = list(range(len(shown)))
    dots: list[tuple[int | None, int | None]] = []
    for position, (names, _) in enumerate(shown):
        dots += [*((position, lists.index(name)) for name in names), (None, None)]
    on_grid = {"type": "scatter", "yaxis": "y2", "hoverinfo": "skip"}
    traces: list[Part] = [
        {
            "type": "bar",
            "x": x,
            "y": [count for _, count in shown],
            "text": [messages.number(count) for _, count in shown],
            "textposition": "outside",
            "cliponaxis": False,
            "constraintext": "none",
            "textfont": {"size": 11},
            "marker": {"color": [BLUE if len(names) > 1 else GREY for names, _ in shown]},
            "hovertext": [literal(" + ".join(names)) for names, _ in shown],
            "hoverinfo": "text+y",
        },
        on_grid
        | {
            "x": x * len(lists),
            "y": [row for row in range(len(lists)) for _ in x],
            "mode": "markers",
            "marker": {"color": faded(GREY), "size": 10},
        },
        on_grid
        | {
            "x": [position for position, _ in dots],
            "y": [row for _, row in dots],
            "mode": "lines+markers",
            "marker": {"color": BLUE, "size": 11},
            "line": {"color": BLUE, "width": 2},
        },
    ]
    height = 290 + 24 * len(lists)
    split = 24 * len(lists) / (height - 50)
    labels = [f"{name} ({messages.number(data.list_sizes[name])})" for name in lists]
    caption = messages("figure.patterns", shown=len(shown), all=len(ranked))
    return figure(
        traces,
        height,
        messages,
        showlegend=False,
        xaxis=named_axis([], anchor="y2", range=[-0.6, len(shown) - 0.4])
        | {"title": {"text": caption}, "showticklabels": False},
        yaxis=people_axis(messages, domain=[split + 0.03, 1]),
        yaxis2=named_axis(labels, domain=[0, split], range=[len(lists) - 0.5, -0.5]),
    )
