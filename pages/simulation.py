"""The paper's Figures 1 and 2, computed live."""

import streamlit as st

from crr_core.figures.checks import MEASURES, simulation_figure
from crr_core.report import study_tables
from crr_core.studies.paper_simulation import POPULATION, PaperSimulation, paper_simulation
from pages.widgets import show, text

QUICK, FULL = 100, 1000

session = show.page(
    "Simulation",
    "Why the one-step estimate, and not the simpler plug-in? This repeats the paper's experiment "
    "on synthetic data. It does not use your data or settings.",
)


def simulate(draws: int) -> None:
    with show.working(f"Simulating {draws:,} populations", stoppable=draws == FULL) as progress:
        session.kept["simulation"] = paper_simulation(draws, progress=progress)


text.write(
    f"Each draw is a population of {POPULATION:,} on three lists. Its true probabilities are "
    "blurred on purpose, to imitate a learner: α is how fast the learner improves with more data "
    "(0.5 is the best possible; flexible learners are nearer 0.25), and b is how biased it is."
)
if "simulation" not in session.kept:
    simulate(QUICK)
button = st.empty()
if session.kept["simulation"].draws < FULL and button.button(f"Run the full {FULL:,} draws"):
    button.empty()
    simulate(FULL)
found: PaperSimulation = session.kept["simulation"]

text.small(
    f"{found.draws:,} draws. The target is 1/ψ = {found.inverse_psi:.3f}, the people in all for "
    "each one observed. The dotted line is 95% coverage. The plug-in has no interval of its own "
    "and borrows the one-step's."
)
for number, b, kind in ((1, 1, "a slightly"), (2, 10, "a heavily")):
    st.subheader(f"Figure {number}: {kind} biased learner (b = {b})", anchor=False)
    for column, (measure, name) in zip(st.columns(3), MEASURES.items(), strict=True):
        with column:
            show.chart(
                f"{measure}-{b}",
                simulation_figure(found, b, measure),
                lambda: study_tables.simulation_table(found),
                f"{name} of the one-step and plug-in estimates against α, for b = {b}",
            )
