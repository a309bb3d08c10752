"""What is drawn inside a plot: lines, points, bars, bands and error bars."""

from collections.abc import Sequence
from typing import Any

from crr_core.arrays import Interval
from crr_core.figures.theme import GREY, RED, Part, faded

Places = Sequence[float | None]


def scatter(x: Places, y: Places, mode: str, **more: Any) -> Part:
    """A trace with no style of its own."""
    return {"type": "scatter", "x": x, "y": y, "mode": mode} | more


def line(x: Places, y: Places, name: str, colour: str, dash: str = "solid", **more: Any) -> Part:
    """A line that breaks where ``y`` is NaN."""
    style = {"color": colour, "width": 2.5, "dash": dash}
    return scatter(x, y, "lines", name=name, line=style) | more


def dots(x: Places, y: Places, name: str, colour: str, marker: Part, **more: Any) -> Part:
    """Points that are not joined."""
    return line(x, y, name, colour, mode="markers", marker=marker) | more


def crosses(x: Places, y: Places, name: str) -> Part:
    """The places that have no estimate."""
    return dots(x, y, name, RED, {"symbol": "x"}, hoverinfo="name")


def bars(
    x: Places, y: Places, colour: str | list[str], hatched: bool | None = None, **more: Any
) -> Part:
    """Bars of one colour, or of one each. Doubtful ones are ``hatched``."""
    pattern = {} if hatched is None else {"pattern": {"shape": "/" if hatched else ""}}
    return {"type": "bar", "x": x, "y": y, "marker": {"color": colour} | pattern} | more


def hover(texts: Sequence[str], shown: str = "text+y") -> Part:
    """What the pointer reveals at each point of a trace."""
    return {"hovertext": texts, "hoverinfo": shown}


def listed_once(traces: Sequence[Part]) -> list[Part]:
    """The same traces, with only the first of each name in the legend."""
    names = [trace["name"] for trace in traces]
    return [t | {"showlegend": names.index(t["name"]) == at} for at, t in enumerate(traces)]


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
    across, up = [at for at, _ in outline], [value for _, value in outline]
    fill = {"fill": "toself", "fillcolor": faded(colour, more.pop("shade", 0.2))}
    return scatter(across, up, "none", name=name, hoverinfo="skip") | fill | more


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


def capped(
    x: Sequence[float], y: Places, name: str, colour: str, weight: float, **caps: Any
) -> Part:
    """Level intervals, each a line with a cap at both ends."""
    ends = whiskers(x, [(end, end) for end in x], colour) | {"thickness": weight} | caps
    style = {"color": colour, "width": weight}
    return scatter(x, y, "lines", name=name, line=style, error_x=ends, hoverinfo="x+name")
