"""The answer, its assumption and its verdict."""

import streamlit as st

from crr_core.figures.answer import answer_figure
from crr_core.report import recipes, sentences, tables
from crr_core.studies.findings import filled_in
from pages.widgets import show, text
from pages.widgets.navigation import link

session = show.page("Estimate")
model = show.fitted(session)
estimate, bounds = show.estimate_of(session), show.bounds_of(session)

text.write(sentences.answer(estimate), style="lead")
text.write(sentences.assumption(model))
show.verdict_box(estimate)
if session.dataset.candidates and not model.data.covariates:
    text.box(
        "note",
        "No covariates are chosen. If some kinds of people were easier for every list to record, "
        "this total may be too low. In the sidebar, choose the columns that tell them apart.",
    )
show.chart(
    "estimate",
    answer_figure(estimate, bounds, session.true_total),
    lambda: tables.estimate_table(estimate, bounds),
    "The documented people beside the estimated total and its interval",
)
if bounds.delta > 0 and not estimate.failed:
    text.write("" if bounds.failed else sentences.bounds_sentence(bounds))
    text.notices(bounds.warnings)
said = sentences.pooling_notes(estimate)
text.small(
    session.example.credit if session.example else "",
    *(each.message for each in estimate.warnings if each.severity == "note" and each not in said),
)

with st.container(horizontal=True):
    if session.example:
        link("data", "Use your own data")
    if model.strata:
        link("groups", "See each stratum and its subset")
    link("sensitivity", "See how ε and δ move the answer")
    link("diagnostics", "See what the estimate rests on")

if not estimate.failed:
    with st.expander("All the numbers"):
        show.table("numbers", tables.estimate_table(estimate, bounds))
        text.small(
            f"1/ψ, the people in all for each one documented, is {estimate.inverse_psi:.4g} "
            f"(plug-in {estimate.inverse_psi_plugin:.4g}). The efficiency bound on its variance is "
            f"{estimate.efficiency_bound:.4g} a record. Learner: {model.learner}; folds: "
            f"{model.folds}; repeats: {model.repeats}; seed: {model.seed}."
        )
        link("method", "The formulas")
with st.expander("The command and the Python that give this result"):
    spec = filled_in(session.spec, model)
    st.code(recipes.command(session.dataset.sources, spec), language="bash", wrap_lines=True)
    st.code(recipes.python(session.dataset.sources, spec), wrap_lines=True)
