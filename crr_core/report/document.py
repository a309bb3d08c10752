"""The report: one HTML file that works offline, prints well and holds no records."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from importlib import resources
from typing import Any

import jinja2
import plotly.graph_objects as go
from babel.dates import format_date
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from crr_core.comparators import Comparison
from crr_core.data.examples import example_of
from crr_core.data.load import Dataset
from crr_core.data.source import Source
from crr_core.errors import InputError
from crr_core.figures.answer import answer_figure
from crr_core.figures.forest import forest_figure
from crr_core.figures.groups import group_figure
from crr_core.figures.overlap import overlap_figure
from crr_core.figures.scenarios import scenario_figure
from crr_core.figures.sensitivity import delta_figure, epsilon_figure
from crr_core.messages import Messages
from crr_core.model import Model
from crr_core.report import sentences, tables
from crr_core.report.comparison import method_table
from crr_core.report.saved import Scenario, library_versions
from crr_core.spec import Specification
from crr_core.studies.findings import Findings, findings
from crr_core.studies.sweeps import deltas_reaching, epsilons_with, sweep_delta, sweep_epsilon

SUPPRESS_BELOW = 5
REPORT_DELTA = 0.2
REPORT_METHODS = ("one-step", "tmle", "petersen", "independence", "pairwise", "loglinear-bic")

Recipes = Callable[[Sequence[Source], Specification], Sequence[str]]


def _figures(
    found: Findings,
    comparison: Comparison | None,
    scenarios: Sequence[Scenario],
    true_total: int | None,
    min_size: int,
    m: Messages,
) -> dict[str, go.Figure]:
    model, spec, tip = found.model, found.spec, found.tipping_point
    epsilon = found.estimate.epsilon
    deltas = deltas_reaching(spec.delta, tip.delta if tip else None)
    sweep = sweep_delta(model, deltas, epsilon, spec.level, gamma_floor=spec.gamma_floor)
    points = sweep_epsilon(model, epsilons_with(epsilon), spec.level)
    figures = {
        "answer": answer_figure(found.estimate, found.bounds, true_total, m),
        "overlap": overlap_figure(model.data, m, min_size),
        "epsilon": epsilon_figure(points, epsilon, m),
        "delta": delta_figure(sweep, spec.delta or 0, m, tip),
    }
    if found.groups:
        figures["groups"] = group_figure(found.groups, m)
    if comparison:
        figures["methods"] = forest_figure(comparison, true_total, m)
    if scenarios:
        figures["scenarios"] = scenario_figure({s.name: s.results for s in scenarios}, m)
    return figures


def _template() -> jinja2.Template:
    source = (resources.files(__package__) / "report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return environment.from_string(source)


def html_report(
    dataset: Dataset,
    spec: Specification,
    model: Model,
    *,
    language: str = "en",
    title: str = "",
    suppress_below: int = SUPPRESS_BELOW,
    comparison: Comparison | None = None,
    scenarios: Sequence[Scenario] = (),
    recipes: Recipes = lambda *_: (),
) -> str:
    """The report of ``spec``, whose fit is ``model``. Without a δ, it shows δ = 0.2.

    Args:
        suppress_below: Smaller groups are pooled, and smaller overlaps are left out.
        recipes: Gives the blocks of code that reproduce the result.
    """
    if suppress_below < 0:
        raise InputError(f"The suppression limit is {suppress_below}. Give 0 or more.")
    m, example = Messages(language), example_of(dataset.sources)
    delta = REPORT_DELTA if spec.delta is None else spec.delta
    found = findings(model, replace(spec, reading=dataset.reading, delta=delta), suppress_below)
    truth = example.true_total if example and not dataset.reading.filters else None
    figures = _figures(found, comparison, scenarios, truth, suppress_below, m)
    context: dict[str, Any] = {
        "m": m,
        "say": sentences,
        "tables": tables,
        "method_table": method_table,
        "title": title or m("report.title"),
        "today": format_date(date.today(), "long", "en_GB" if language == "en" else language),
        "dataset": dataset,
        "credit": m(f"example.{example.key}") if example else "",
        "found": found,
        "comparison": comparison,
        "scenarios": scenarios,
        "suppress_below": suppress_below,
        "figure_data": to_json_plotly(figures).replace("<", "\\u003c"),
        "recipes": recipes(dataset.sources, found.spec),
        "versions": ", ".join(" ".join(pair) for pair in library_versions().items()),
        "plotly": get_plotlyjs(),
    }
    return _template().render(context)
