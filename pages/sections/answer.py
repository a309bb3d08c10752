"""The answer, its assumption, the strongest evidence against it, and its verdict."""

import streamlit as st

from crr_core.figures.answer import answer_figure
from crr_core.report import evidence_sentences as evidence
from crr_core.report import recipes, sentences, tables
from crr_core.studies.findings import filled_in
from pages.widgets import data_status, results, text
from pages.widgets.language import messages, t
from pages.widgets.navigation import link
from pages.widgets.session import start
from pages.widgets.show import chart, detail, table


def show() -> None:
    """The answer first, and the numbers one step away."""
    session, m, model = start(), messages(), results.fitted()
    estimate, bounds = results.estimate_of(), results.bounds_of()
    numbers = tables.estimate_table(estimate, bounds, m)
    results.headline(estimate, "lead")
    figure = answer_figure(estimate, bounds, session.true_total, m)
    chart("estimate", figure, lambda: numbers, m("report.answer_caption"))
    text.write(
        f"{sentences.assumption(model, m)} {evidence.rivals_sentence(estimate.evidence, m)}",
        chosen := evidence.chosen_sentence(model, m),
    )
    if chosen:
        link("estimate", t("Choose the lists"), "subsets")
    bounded = bounds.delta > 0 and not estimate.failed
    results.verdict_box(estimate, bounds.warnings if bounded else (), full=True)
    if session.dataset.candidates and not model.data.covariates:
        text.box("note", m("ui.no_covariates"))
        data_status.suggestions(session)
    text.write(sentences.bounds_sentence(bounds, m) if bounded and not bounds.failed else "")
    others = [w for w in estimate.warnings if w not in sentences.pooling_notes(estimate)]
    text.small(m(f"example.{session.example.key}") if session.example else "")
    if notes := [each.text(m) for each in others if each.severity == "note"]:
        st.html(text.folded(t("Notes on the data and the fit"), text.bullets(notes)))
    with st.container(horizontal=True):
        if session.example:
            link("data", t("Use your own data"))
        if model.strata:
            link("groups", t("See each stratum and its subset"), "strata")
        link("checks", t("See the checks on your lists"))
        link("sensitivity", t("Where the cautious claim comes from"), "benchmark")
    if not estimate.failed and (opened := detail(t("All the numbers"), "numbers")):
        with opened:
            table("numbers", numbers)
            used = {"folds": model.folds, "repeats": model.repeats, "seed": model.seed}
            text.small(m("ui.numbers", e=estimate, learner=m(f"learner.{model.learner}"), **used))
    if opened := detail(t("The command and the Python that give this result"), "recipes"):
        recipe = session.dataset.sources, filled_in(session.spec, model)
        opened.code(recipes.command(*recipe), language="bash", wrap_lines=True)
        opened.code(recipes.python(*recipe), wrap_lines=True)
