"""The specification curve: every combination of the analyst's choices at once."""

from contextlib import closing

import streamlit as st

from crr_core.figures.curve import curve_figure
from crr_core.report import study_sentences, study_tables
from crr_core.studies.curve import Curve, curve_points
from pages.widgets import show, text
from pages.widgets.plan import plan_controls

session = show.page(
    "All choices at once",
    "Would another reasonable analyst get your number? This estimates the total under every "
    "combination of your settings and the alternatives to them.",
)
model, spec = show.fitted(session), session.spec
with st.expander("The alternatives to try"):
    subset = (spec.subset or ()) if model.strata else model.subset
    plan = plan_controls(session, subset, model.floors(spec.epsilon)[0])

steps, key = len(plan.combinations), (plan, spec.level)
curve: Curve | None = session.peek("curve", key)
button = st.empty()
label = f"Compute {steps:,} estimates" if curve is None else "Continue"
if not (curve and curve.complete) and button.button(label, type="primary", key="compute_curve"):
    button.empty()
    points = curve_points(
        plan,
        spec,
        lambda each: session.dataset_for(each.reading).data,
        session.recall,
        session.remember,
    )
    curve = Curve(plan, show.estimate_of(session).observed, ())
    with show.working("Estimating", stoppable=True) as progress, closing(points):
        for point in points:
            curve = session.keep("curve", key, Curve(plan, curve.observed, (*curve.points, point)))
            progress(len(curve.points), steps)

if curve is not None:
    shown = curve
    if not curve.complete:
        text.box("caution", f"Stopped after {len(curve.points):,} of {steps:,} estimates.")
    text.write(study_sentences.curve_sentence(curve), style="lead")
    if moves := study_sentences.move_sentences(curve):
        st.html(text.tag("p", "Starting from your settings:") + text.bullets(moves[:6]))
    if curve.ranked:
        show.chart(
            "curve",
            curve_figure(curve),
            lambda: study_tables.curve_table(shown),
            "Sorted estimates with intervals, above a grid of the choices that gave each",
        )
    missing = len(curve.points) - len(curve.ranked)
    text.small(
        "Each column is one estimate; the squares below it are the choices behind it. The "
        "combinations are not equally plausible, and no data can test their assumptions.",
        f"{missing:,} combinations gave no estimate; the table says why." if missing else "",
    )
    if curve.influence:
        with st.expander("How far each choice moves the answer"):
            show.table("influence", study_tables.influence_table(curve))
    with st.expander("Every estimate"):
        show.table("curve-numbers", study_tables.curve_table(curve))
