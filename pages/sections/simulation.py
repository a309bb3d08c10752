"""The paper's Figures 1 and 2, computed live."""

import streamlit as st

from crr_core.figures.checks import MEASURES, simulation_figure
from crr_core.report.study_tables import simulation_table
from crr_core.studies.paper_simulation import POPULATION, paper_simulation
from pages.widgets import text
from pages.widgets.language import messages, t
from pages.widgets.session import start
from pages.widgets.show import chart, working

QUICK, FULL = 100, 1000


def _simulate(draws: int) -> None:
    with working(t("Simulating {draws:n} populations", draws=draws), draws == FULL) as progress:
        start().kept["simulation"] = paper_simulation(draws, progress=progress)


def show() -> None:
    """A quick run at once, and the full one on request."""
    kept, m = start().kept, messages()
    text.write(m("ui.simulation.lead"), style="lead")
    text.write(m("ui.simulation.how", population=POPULATION))
    if "simulation" not in kept:
        _simulate(QUICK)
    button, label = st.empty(), t("Run the full {draws:n} draws", draws=FULL)
    if kept["simulation"].draws < FULL and button.button(label):
        button.empty()
        _simulate(FULL)
    found = kept["simulation"]
    text.small(m("ui.simulation.reading", draws=found.draws, target=found.inverse_psi))
    for b in (1, 10):
        st.header(m(f"ui.simulation.b{b}"), anchor=False)
        for column, measure in zip(st.columns(3), MEASURES, strict=True):
            with column:
                figure, alt = simulation_figure(found, b, measure, m), m("ui.alt.simulation", b=b)
                chart(f"{measure}-{b}", figure, lambda: simulation_table(found, m), alt)
