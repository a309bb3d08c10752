"""The checks where the truth is known, and their marks beneath the δ figure."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go

from crr_core.estimation.benchmark import TrackRecord
from crr_core.estimation.evidence import Evidence, HeldOut
from crr_core.figures.axes import axis, log_scale, people_axis, row_axis, rule
from crr_core.figures.theme import BLUE, GREEN, GREY, RED, Part, faded, figure, literal
from crr_core.figures.traces import band, dots, hover, line, whiskers
from crr_core.messages import ENGLISH, Messages
from crr_core.studies.sweeps import size_along

LOG_BEYOND = 15
"""The axis of people turns logarithmic once its largest number is this many times its smallest."""
MOST_LABELS = 6
LETTER = 0.017
"""The share of a narrow δ axis that one letter of a label takes."""


def _sizes(checks: Sequence[HeldOut], level: float, m: Messages) -> list[Part]:
    rows, estimates = list(range(len(checks))), [each.estimate for each in checks]
    words = [
        m(
            "figure.held_out_hover",
            list=literal(each.list),
            truth=each.truth,
            seen=each.seen,
            estimate=each.estimate,
            low=each.ci_log[0],
            high=each.ci_log[1],
        )
        for each in checks
    ]
    error = whiskers(estimates, [each.ci_log for each in checks], BLUE) | {"thickness": 2}
    truths, diamond = [each.truth for each in checks], {"size": 12, "symbol": "diamond"}
    return [
        dots(truths, rows, m("label.true_size"), GREEN, diamond) | hover(words, "text"),
        dots(estimates, rows, m("figure.from_others", level=level), BLUE, {"size": 9})
        | {"error_x": error}
        | hover(words, "text"),
    ]


def _needed(checks: Sequence[HeldOut], m: Messages) -> list[Part]:
    traces = []
    for contradicts, key, colour, symbol in (
        (True, "figure.needed_beyond", RED, "square"),
        (False, "figure.needed_within", GREY, "square-open"),
    ):
        rows = [row for row, each in enumerate(checks) if each.contradicts == contradicts]
        x, spans = [checks[r].needed_delta for r in rows], [checks[r].needed_interval for r in rows]
        words = [
            m("figure.needed_hover", delta=round(at, 2), low=round(a, 2), high=round(b, 2))
            for at, (a, b) in zip(x, spans, strict=True)
        ]
        marker = {"size": 9, "symbol": symbol, "line": {"width": 2, "color": colour}}
        drawn = dots(x, rows, m(key), colour, marker, error_x=whiskers(x, spans, colour))
        traces += [drawn | hover(words, "text") | {"xaxis": "x2"}] if rows else []
    return traces


def held_out_figure(
    evidence: Evidence, record: TrackRecord | None = None, messages: Messages = ENGLISH
) -> go.Figure:
    """For each held-out list: its true size beside the others' estimate, and the δ it needed.

    Args:
        evidence: From :meth:`Model.evidence`. Lists that cannot be checked have no row.
        record: ``estimate.benchmark.record``, whose range of δ is shaded.
        messages: The language.

    Example:
        >>> from crr_core import example, fit, load
        >>> held_out_figure(fit(load(example("kosovo").source).data).evidence()).data[0].x
        (1910, 1528, 1786, 685)
    """
    checks, m = evidence.held_out, messages
    if not checks:
        note = {"text": m("evidence.none"), "showarrow": False, "xref": "paper", "yref": "paper"}
        hidden = axis(visible=False)
        return figure([], 120, m, xaxis=hidden, yaxis=hidden, annotations=[note])
    traces = _sizes(checks, evidence.level, m)
    if record:
        edges, name = [(-0.5, len(checks) - 0.5)] * 2, m("figure.record")
        traces.append(band(record.reach(), edges, name, GREY, shade=0.14, xaxis="x2"))
    traces += _needed(checks, m)
    sizes = [n for each in checks for n in (each.truth, *each.ci_log) if 0 < n < math.inf]
    people = people_axis(m, rangemode="tozero")
    if max(sizes) > LOG_BEYOND * min(sizes):
        people = people_axis(m, m("figure.people_log"), **log_scale(min(sizes), max(sizes), 4))
    return figure(
        traces,
        190 + 40 * len(checks),
        m,
        margin={"l": 10, "r": 16, "t": 28, "b": 124},
        xaxis=people | {"domain": [0, 0.52], "showgrid": True},
        xaxis2=axis(m("figure.needed_axis"), domain=[0.6, 1], anchor="y", showgrid=False),
        yaxis=row_axis([each.list for each in checks], 18) | {"showgrid": True},
        shapes=[rule("x", 0, m("figure.exact")) | {"xref": "x2"}],
    )


def _labels(names: Sequence[str], x: Sequence[float], limit: float) -> list[str]:
    """Names go above and below in turn. One that would overprint its neighbour is left to hover."""
    last, labels = [(math.inf, ""), (math.inf, "")], []
    for at, (name, value) in enumerate(zip(names, x, strict=True)):
        place, neighbour = last[at % 2]
        room = place - value > LETTER * limit * (len(name) + len(neighbour)) / 2
        labels.append(name * (room and at < MOST_LABELS))
        if room:
            last[at % 2] = value, name
    return labels


def _own_marks(needed: Sequence[tuple[str, float]], limit: float, m: Messages) -> Part:
    ranked = sorted(needed, key=lambda each: -abs(each[1]))
    names = [literal(name) for name, _ in ranked]
    symbols = ["triangle-up" if value > 0 else "triangle-down" for _, value in ranked]
    words = [f"{n}: δ = {m.decimal(round(v, 2))}" for n, (_, v) in zip(names, ranked, strict=True)]
    x, marker = [abs(value) for _, value in ranked], {"size": 11, "symbol": symbols}
    return dots(x, [0] * len(x), m("figure.own_needed"), GREEN, marker) | {
        "mode": "markers+text",
        "text": _labels(names, x, limit),
        "textposition": [("top center", "bottom center")[at % 2] for at in range(len(x))],
        "textfont": {"size": 10},
        **hover(words, "text"),
    }


def _record_marks(
    record: TrackRecord, direction: str, limit: float, row: int, m: Messages
) -> list[Part]:
    reach = min(max(size_along(end, direction) for end in record.reach()), limit)
    low, high = (round(end, 1) for end in record.reach())
    words = m("figure.record_hover", mean=round(record.mean, 1), low=low, high=high)
    style = {"line": {"width": 10, "color": faded(GREY, 0.45)}} | hover([words] * 2, "text")
    traces = [line([0, reach], [row] * 2, m("figure.record"), GREY) | style]
    if 0 < (typical := size_along(record.mean, direction)) <= limit:
        tick = {"symbol": "line-ns-open", "size": 16, "line": {"width": 3}}
        mark = dots([typical], [row], m("figure.record_typical"), GREY, tick)
        traces.append(mark | hover([words], "text"))
    return traces


def evidence_strip(
    needed: Sequence[tuple[str, float]],
    record: TrackRecord | None,
    direction: str,
    limit: float,
    m: Messages,
) -> tuple[list[Part], list[str]]:
    """The traces and row names that set an axis of δ, from 0 to ``limit``, against the evidence."""
    traces, rows = [], []
    if shown := [each for each in needed if 0 < size_along(each[1], direction) <= limit]:
        traces.append(_own_marks(shown, limit, m))
        rows.append(m("figure.own_row"))
    if record:
        traces += _record_marks(record, direction, limit, len(rows), m)
        rows.append(m("figure.record_row"))
    return [each | {"yaxis": "y2", "cliponaxis": False} for each in traces], rows
