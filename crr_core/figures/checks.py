"""Figures that check the method: calibration, γ, and simulations."""

import math

import plotly.graph_objects as go

from crr_core.estimation.calibration import Calibration
from crr_core.estimation.diagnostics import Diagnostics
from crr_core.figures.axes import axis, people_axis, rule
from crr_core.figures.theme import BLUE, GREEN, GREY, ORANGE, RED, Part, figure, literal
from crr_core.figures.traces import dots, line, whiskers
from crr_core.messages import ENGLISH, Messages
from crr_core.studies.paper_simulation import PaperSimulation
from crr_core.studies.self_check import SelfCheck

HUES = (BLUE, ORANGE, GREEN, RED, "#cc79a7", "#56b4e9", GREY)
PROFILE_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "triangle-down", "x")
MEASURES = ("bias", "mse", "coverage")
"""The panels of the paper's simulation. Each is named by the message ``label.<measure>``."""


def calibration_figure(calibration: Calibration, messages: Messages = ENGLISH) -> go.Figure:
    """Found against predicted shares for the seven rarest profiles; the diagonal is perfect."""
    traces: list[Part] = []
    rarest = sorted(calibration.profiles, key=lambda each: each.count)
    for each, colour, symbol in zip(rarest, HUES, PROFILE_SYMBOLS, strict=False):
        x = [value / size for value, size in zip(each.expected, each.people, strict=True)]
        y = [value / size for value, size in zip(each.found, each.people, strict=True)]
        marks = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8}}
        traces.append(line(x, y, literal(each.profile), colour) | marks)
    shares = [share for trace in traces for share in (*trace["x"], *trace["y"]) if share > 0]
    ends = [min(shares), max(shares)]
    traces.insert(
        0, line(ends, ends, messages("figure.perfect"), GREY, dash="dot", showlegend=False)
    )
    ticks = [step / 10**power for power in range(6) for step in (0.2, 0.5, 1)]
    scale = {"type": "log", "tickvals": ticks, "tickformat": ".2~%"}
    return figure(
        traces,
        messages=messages,
        xaxis=axis(messages("figure.predicted_share"), **scale),
        yaxis=axis(messages("figure.found_share"), **scale),
    )


def gamma_figure(diagnostics: Diagnostics, messages: Messages = ENGLISH) -> go.Figure:
    """The distribution of γ among the documented."""
    shares, gammas = zip(*diagnostics.gamma_quantiles, strict=True)
    percent = {"tickformat": ".0%", "range": [0, 1.02]}
    return figure(
        [line(gammas, shares, "", BLUE) | {"mode": "lines+markers"}],
        messages=messages,
        xaxis=axis(messages("figure.gamma_axis"), **percent),
        yaxis=axis(messages("figure.at_or_below"), **percent),
    )


def self_check_figure(check: SelfCheck, messages: Messages = ENGLISH) -> go.Figure:
    """Each draw's interval against the simulated truth."""
    draws = zip(check.estimates, check.intervals, strict=True)
    ranked = sorted(draw for draw in draws if not math.isnan(draw[0]))
    traces = []
    for covers, name, colour, symbol in (
        (True, messages("figure.holds"), BLUE, "circle"),
        (False, messages("figure.misses"), RED, "x"),
    ):
        x = [i for i, (_, (a, b)) in enumerate(ranked) if (a <= check.true_total <= b) == covers]
        y = [ranked[i][0] for i in x]
        error = whiskers(y, [ranked[i][1] for i in x], colour) | {"width": 0}
        traces.append(dots(x, y, name, colour, {"symbol": symbol}, error_y=error))
    return figure(
        traces,
        messages=messages,
        xaxis=axis(messages("figure.draws_axis"), showticklabels=False),
        yaxis=people_axis(messages),
        shapes=[rule("y", check.true_total, "", GREEN, "dash")],
    )


def simulation_figure(
    simulation: PaperSimulation, b: float, measure: str, messages: Messages = ENGLISH
) -> go.Figure:
    """One panel of the paper's Figures 1 and 2: "bias", "mse" or "coverage" against α."""
    traces = []
    for estimator, colour, dash in (("one-step", BLUE, "solid"), ("plug-in", ORANGE, "dash")):
        found = [r for r in simulation.results if (r.b, r.estimator) == (b, estimator)]
        x, y = [r.alpha for r in found], [abs(getattr(r, measure)) for r in found]
        name = messages("label.one_step" if estimator == "one-step" else "label.plug_in")
        traces.append(line(x, y, name, colour, dash=dash, mode="lines+markers"))
    coverage = measure == "coverage"
    scale: Part = {"type": "log", "dtick": 1, "exponentformat": "power"}
    if coverage:
        scale = {"tickformat": ".0%", "range": [-0.03, 1.05]}
    return figure(
        traces,
        290,
        messages,
        xaxis=axis(messages("figure.alpha_axis")),
        yaxis=axis(messages(f"label.{measure}"), **scale),
        shapes=[rule("y", 0.95)] if coverage else [],
    )
