"""Help with δ: a claim's tipping point, the interactions that can be measured, and ε with δ."""

import streamlit as st

from crr_core.evidence.held_out import measured_interactions
from crr_core.figures.sensitivity import grid_figure
from crr_core.report import sentences, study_sentences, study_tables, tables
from crr_core.studies.sweeps import GRID_DELTAS, GRID_EPSILONS, sweep_grid
from crr_core.studies.tipping import total_tipping_point
from pages.widgets import show, text
from pages.widgets.controls import setting
from pages.widgets.sweeps import delta_chart

session = show.page("Choose δ", "How much dependence would it take to change your conclusion?")
spec = session.spec
level, floor = spec.level, spec.gamma_floor
model, estimate = show.fitted(session), show.estimate_of(session)

halfway = estimate.observed if estimate.failed else estimate.observed + estimate.unseen / 2
suggested = float(f"{halfway:.2g}")
setting(
    session,
    st.number_input,
    "Your claim: the total exceeds",
    "threshold",
    value=None,
    min_value=0.0,
    max_value=1e15,
    step=1000.0,
    format="%.0f",
    placeholder=f"For example, {suggested:,.0f}",
    width=320,
)
threshold = suggested if spec.threshold is None else spec.threshold
tip = show.studied(session, total_tipping_point, threshold)
guides = session.cached(
    "guides", level, lambda: measured_interactions(model.data, model.subset, level)
)

text.write(sentences.tipping_sentence(tip), style="lead")
show.verdict_box(estimate)
delta_chart(session, spec, "tipping", tip, guides)
text.notices(show.bounds_of(session).warnings)

st.subheader("How large might δ be?", anchor=False)
if guides:
    text.write(
        "The interaction that δ bounds cannot be measured, but the same lists' interaction among "
        "people on another list can. For two lists it is their log odds ratio. The triangles above "
        f"mark its size. {study_sentences.GUIDE_NOT_TEST}",
        sentences.guides_scope(model),
    )
    show.table("interactions", study_tables.interaction_table(guides))
else:
    text.write(
        "No interaction can be measured here as a guide: that needs a list outside the subset on "
        "which every combination of the subset's lists occurs. Judge δ from how the lists "
        "were made."
    )

st.subheader("ε and δ together", anchor=False)
delta = spec.delta or 0.0
axes = tuple(sorted({*GRID_EPSILONS, estimate.epsilon})), tuple(sorted({*GRID_DELTAS, delta}))
grid = session.cached(
    "grid", (axes, level, floor), lambda: sweep_grid(model, *axes, level, gamma_floor=floor)
)
for column, side in zip(st.columns(2, gap="medium"), ("lower", "upper"), strict=True):
    with column:
        text.small(f"The {side} bound. Your settings are outlined; a blank cell failed.")
        show.chart(
            f"{side}-grid",
            grid_figure(grid, side, estimate.epsilon, delta),
            lambda: tables.bounds_table(each for row in grid for each in row),
            f"A heat map of the {side} bound over ε and δ",
        )
