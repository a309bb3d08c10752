"""How the lists overlap: an UpSet plot."""

import plotly.graph_objects as go

from crr_core.data.capture import CaptureData
from crr_core.figures.axes import named_axis, people_axis, row_axis
from crr_core.figures.theme import BLUE, GREY, faded, figure, literal
from crr_core.figures.traces import bars, hover, scatter
from crr_core.messages import ENGLISH, Messages

MOST_PATTERNS = 20


def overlap_figure(data: CaptureData, messages: Messages = ENGLISH, min_size: int = 0) -> go.Figure:
    """Bars for the commonest patterns of at least ``min_size``, above dots that spell them out."""
    ranked = sorted(data.pattern_counts.items(), key=lambda item: -item[1])
    shown = [(data.names(p), count) for p, count in ranked[:MOST_PATTERNS] if count >= min_size]
    used = {name for names, _ in shown for name in names}
    lists = sorted(used, key=lambda name: (-data.list_sizes[name], name))
    x = list(range(len(shown)))
    across: list[int | None] = []
    down: list[int | None] = []
    for position, (names, _) in enumerate(shown):
        across += [*[position] * len(names), None]
        down += [*map(lists.index, names), None]
    counts = [count for _, count in shown]
    on_grid = {"yaxis": "y2", "hoverinfo": "skip"}
    every_row = [row for row in range(len(lists)) for _ in x]
    joined = {"marker": {"color": BLUE, "size": 11}, "line": {"color": BLUE, "width": 2}}
    traces = [
        bars(
            x,
            counts,
            [BLUE if len(names) > 1 else GREY for names, _ in shown],
            text=[messages.number(count) for count in counts],
            textposition="outside",
            cliponaxis=False,
            constraintext="none",
            textfont={"size": 11},
            **hover([literal(" + ".join(names)) for names, _ in shown]),
        ),
        scatter(x * len(lists), every_row, "markers", marker={"color": faded(GREY), "size": 10})
        | on_grid,
        scatter(across, down, "lines+markers") | joined | on_grid,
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
        xaxis=named_axis([], anchor="y2", range=[-0.6, len(shown) - 0.4], title=caption)
        | {"showticklabels": False},
        yaxis=people_axis(messages, domain=[split + 0.03, 1]),
        yaxis2=row_axis(labels, domain=[0, split]),
    )
