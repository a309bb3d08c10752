"""The model average's posterior distribution of the total."""

from typing import cast

import numpy as np
import plotly.graph_objects as go

from crr_core.comparators import MethodResult
from crr_core.figures.axes import axis, floor_rule, people_axis, rule
from crr_core.figures.theme import ORANGE, faded, figure
from crr_core.figures.traces import bars
from crr_core.messages import ENGLISH, Messages

BINS = 30


def posterior_figure(result: MethodResult, m: Messages = ENGLISH) -> go.Figure:
    """A histogram of one table's posterior: the middle 99%, paler outside the interval."""
    assert result.estimate is not None and result.interval is not None
    shares, totals = np.array(cast(list[list[float]], result.details["posterior"])).T
    step = max(np.ceil((totals[-1] - totals[0] + 1) / BINS), 1)
    edges = np.arange(totals[0] - 0.5, totals[-1] + step, step)
    mass, centres = np.diff(np.interp(edges, totals, shares)), edges[1:] - step / 2
    low, high = result.interval
    inside = (edges[1:] > low) & (edges[:-1] < high)
    colours = [ORANGE if each else faded(ORANGE, 0.35) for each in inside]
    shapes = [rule("x", result.estimate, m.t("Median"))]
    if result.observed > totals[0] - step and result.estimate > totals[0] + 5 * step:
        shapes.append(floor_rule("x", result.observed, m))
    return figure(
        [bars(centres.tolist(), mass.tolist(), colours, hoverinfo="x+y")],
        260,
        m,
        bargap=0.05,
        xaxis=people_axis(m),
        yaxis=axis(m.t("Posterior probability"), tickformat=".0%", hoverformat=".1%"),
        shapes=shapes,
    )
