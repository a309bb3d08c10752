"""The report's figures, fitted to a printed page."""

from collections.abc import Sequence
from dataclasses import replace

import plotly.graph_objects as go

from crr_core.comparators import Comparison
from crr_core.estimation.evidence import Evidence
from crr_core.figures.answer import answer_figure
from crr_core.figures.evidence import held_out_figure
from crr_core.figures.forest import forest_figure
from crr_core.figures.groups import as_timeline, group_figure
from crr_core.figures.overlap import overlap_figure
from crr_core.figures.scenarios import scenario_figure
from crr_core.figures.sensitivity import contrast_figure, delta_figure, epsilon_figure
from crr_core.figures.theme import literal
from crr_core.messages import Messages
from crr_core.report.saved import Scenario
from crr_core.report.suppression import size_step, smallest_shown, with_rounded_sizes
from crr_core.studies.contrast import sweep_contrast
from crr_core.studies.findings import Findings
from crr_core.studies.sweeps import (
    deltas_for,
    deltas_reaching,
    epsilons_with,
    sweep_delta,
    sweep_epsilon,
)

TALLEST = 820
SWEEP_HEIGHT = 340
MOST_BARS = 30
MOST_CHECKS = 20


def _forest(comparison: Comparison, true_total: int | None, m: Messages) -> go.Figure:
    """Without the assumptions, which would leave no room for the plot. They follow as text."""
    names = [literal(each.label(m), 34) for each in comparison.methods.values()]
    figure = forest_figure(comparison, true_total, m)
    return figure.update_layout(yaxis_ticktext=names, height=110 + 58 * len(names))


def _sweeps(found: Findings, evidence: Evidence, m: Messages) -> dict[str, go.Figure]:
    model, spec, epsilon = found.model, found.spec, found.estimate.epsilon
    level, delta, tip = spec.level, spec.delta or 0, found.tipping_point
    deltas = deltas_for(model, spec.direction, delta, tip.delta if tip else None)
    sweep = sweep_delta(model, deltas, epsilon, level, **spec.bounding)
    figures = {
        "epsilon": epsilon_figure(sweep_epsilon(model, epsilons_with(epsilon), level), epsilon, m)
    }
    gap = found.group_tipping_point
    if spec.by and spec.contrast and gap and gap.outcome != "unavailable":
        first, second = spec.contrast
        deltas = deltas_reaching(delta, gap.delta)
        gaps = sweep_contrast(
            model, spec.by, first, second, deltas, epsilon, level, **spec.bounding
        )
        figures["contrast"] = contrast_figure(gaps, delta, gap, m)
    marked = delta_figure(sweep, delta, m, tip, estimate=replace(found.estimate, evidence=evidence))
    fitted = {name: each.update_layout(height=SWEEP_HEIGHT) for name, each in figures.items()}
    return fitted | {"delta": marked}


def charts(
    found: Findings,
    evidence: Evidence,
    comparison: Comparison | None,
    scenarios: Sequence[Scenario],
    true_total: int | None,
    suppress_below: int,
    m: Messages,
) -> dict[str, go.Figure]:
    """Each figure by name. One with nothing to show, or too many rows for a page, is left out."""
    data, least = found.model.data, smallest_shown(found.model.data, suppress_below)
    figures = {"answer": answer_figure(found.estimate, found.bounds, true_total, m)}
    figures |= _sweeps(found, evidence, m)
    if 0 < len(evidence.held_out) <= MOST_CHECKS:
        figures["held_out"] = held_out_figure(evidence, found.estimate.benchmark.record, m)
    if max(data.pattern_counts.values()) >= least:
        rounded = with_rounded_sizes(data, size_step(data, suppress_below))
        figures["overlap"] = overlap_figure(rounded, m, least)
    if found.groups and (as_timeline(found.groups) or len(found.groups) <= MOST_BARS):
        figures["groups"] = group_figure(found.groups, m)
    if comparison:
        figures["methods"] = _forest(comparison, true_total, m)
    if 0 < len(scenarios) <= MOST_BARS:
        figures["scenarios"] = scenario_figure({s.name: s.results for s in scenarios}, m)
    for each in figures.values():
        each.update_layout(height=min(each.layout.height or TALLEST, TALLEST))
    return figures
