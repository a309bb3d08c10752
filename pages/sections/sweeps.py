"""The paper's two sensitivity figures, driven by the ε and δ sliders, and both at once."""

from dataclasses import replace

import streamlit as st

from crr_core import Specification
from crr_core.figures.sensitivity import delta_figure, epsilon_figure, grid_figure
from crr_core.report import sentences, tables
from crr_core.report.evidence_sentences import delta_evidence
from crr_core.studies import sweeps
from crr_core.studies.tipping import TippingPoint
from pages.widgets import results, text
from pages.widgets.controls import bound
from pages.widgets.language import messages, t
from pages.widgets.session import start
from pages.widgets.show import chart


def delta_chart(spec: Specification, name: str, tip: TippingPoint | None = None) -> None:
    """The bounds against δ, on an axis that reaches the evidence, the slider and the claim."""
    m, estimate, tips_at = messages(), results.estimate_of(spec), tip.delta if tip else None
    deltas = sweeps.deltas_for(results.fitted(spec), spec.direction, spec.delta, tips_at)
    sweep = results.studied(sweeps.sweep_delta, deltas, spec=spec)
    figure = delta_figure(sweep, spec.delta or 0, m, tip, live=True, estimate=estimate)
    chart(name, figure, lambda: tables.bounds_table(sweep, m), m("ui.alt.delta"))


def _epsilon_chart(spec: Specification, name: str) -> None:
    session, m, model = start(), messages(), results.fitted(spec)
    epsilon = model.floors(spec.epsilon)[0]
    key = (sweeps.epsilons_with(epsilon), spec.level)
    points = session.cached("epsilons", key, lambda: sweeps.sweep_epsilon(model, *key), spec)
    drawn = (epsilon, spec.level, m.language)
    figure = session.cached(
        name, drawn, lambda: epsilon_figure(points, epsilon, m, live=True), spec
    )
    chart(name, figure, lambda: tables.epsilon_table(points, m), m("ui.alt.epsilon"))


def _panels(spec: Specification, suffix: str = "") -> None:
    m, estimate, bounds = messages(), results.estimate_of(spec), results.bounds_of(spec)
    if spec.alongside:
        text.write(
            sentences.subset_name(replace(spec, subset=spec.subset or start().subset), m),
            style="heading",
        )
    meet = not (bounds.delta or bounds.warnings)
    said, share = (m("ui.delta_zero"), "") if meet else sentences.bounds_parts(bounds, m)
    against = "" if bounds.failed else delta_evidence(bounds.delta, estimate, m, spec.direction)
    results.lead(estimate, said, f"{against} {m('ui.move_sliders')}")
    left, right = st.columns(2, gap="medium")
    with left:
        delta_chart(spec, f"delta{suffix}")
    with right:
        _epsilon_chart(spec, f"epsilon{suffix}")
    results.headline(estimate, "text")
    results.verdict_box(estimate, bounds.warnings, suffix)
    text.small(share)


def show() -> None:
    """The figures of the chosen subset, and of a second one if it is wanted."""
    session, spec, m = start(), start().spec, messages()
    _panels(spec)
    bound(
        st.selectbox,
        t("A second subset alongside"),
        "alongside",
        spec.alongside or (),
        lambda subset: session.update(alongside=subset or None),
        options=list(dict.fromkeys([(), *session.other_subsets, spec.alongside or ()])),
        format_func=lambda subset: ", ".join(subset) or m.t("No second subset"),
        width=320,
    )
    if spec.alongside:
        _panels(replace(spec, subset=spec.alongside), "-second")


def show_grid() -> None:
    """Each bound over ε and δ."""
    spec, m, estimate = start().spec, messages(), results.estimate_of()
    model, at = results.fitted(), (estimate.epsilon, spec.delta or 0.0)
    usual = (sweeps.GRID_EPSILONS, sweeps.GRID_DELTAS)
    rows, columns = (tuple(sorted({*each, own})) for each, own in zip(usual, at, strict=True))
    axes = (rows, columns, spec.level)
    key = (*axes, *spec.bounding.values())
    grid = start().cached("grid", key, lambda: sweeps.sweep_grid(model, *axes, **spec.bounding))
    results.lead(estimate, m("ui.grid.lead"))
    for column, side in zip(st.columns(2, gap="medium"), ("lower", "upper"), strict=True):
        with column:
            text.write(about := m(f"ui.grid.{side}"))
            figure, cells = grid_figure(grid, side, *at, m), [b for row in grid for b in row]
            chart(f"{side}-grid", figure, lambda: tables.bounds_table(cells, m), about)  # noqa: B023
    results.verdict_box(estimate)
