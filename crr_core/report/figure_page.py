"""One figure as an HTML file that works offline."""

from collections.abc import Iterable
from html import escape

import plotly.graph_objects as go

FIGURE_GENERATOR = '<meta name="generator" content="CRR figure">'
POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
"""The content security policy of every file that CRR writes: it can make no request."""


def figure_page(figure: go.Figure, title: str, caption: Iterable[str]) -> bytes:
    """The figure, with a button that saves it as SVG, above the paragraphs of its caption."""
    config = {
        "displaylogo": False,
        "modeBarButtons": [["toImage"]],
        "toImageButtonOptions": {"format": "svg", "filename": "figure"},
    }
    grid = {"gridcolor": "#e4e6ea"}
    drawn = go.Figure(figure).update_layout(template={"layout": {"xaxis": grid, "yaxis": grid}})
    body = drawn.to_html(config=config, full_html=False, default_height=f"{figure.layout.height}px")
    page = (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">{FIGURE_GENERATOR}\n'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">\n'
        f"<title>{escape(title)}</title></head>\n"
        '<body style="font: 15px/1.5 Arial, sans-serif; max-width: 860px; margin: 2rem auto">\n'
        f"<h1>{escape(title)}</h1>\n{body}\n"
        f"{''.join(f'<p>{escape(each)}</p>' for each in caption)}\n</body></html>\n"
    )
    return page.encode(errors="replace")
