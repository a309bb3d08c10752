"""Checks where the truth is known: on the user's own lists, and on published ones."""

import streamlit as st

from crr_core.figures.evidence import held_out_figure
from crr_core.report import evidence_sentences as words
from crr_core.report.evidence_tables import held_out_table, rival_table
from pages.sections.sweeps import delta_chart
from pages.widgets import results, text
from pages.widgets.language import messages, t
from pages.widgets.navigation import link
from pages.widgets.session import start
from pages.widgets.show import chart, table


def show() -> None:
    """The held-out lists, and the subsets that disagree."""
    m, estimate = messages(), results.estimate_of()
    text.write(estimate.verdict.caveat(m), style="lead")
    if (found := estimate.evidence) is None:
        text.write(m("evidence.how"), m("evidence.scope"))
        results.summary(full=True)
        return
    text.write(words.held_out_sentence(found, m), words.checked_data_sentence(results.fitted(), m))
    if found.held_out:
        figure = held_out_figure(found, estimate.benchmark.record, m)
        chart("held-out", figure, lambda: held_out_table(found, m), m("ui.alt.held_out"))
        text.small(m("evidence.how"), m("evidence.scope"))
        with st.expander(t("The held-out lists in numbers")):
            table("held-out-numbers", held_out_table(found, m, narrow=True))
    text.small(*words.unchecked_sentences(found, m))
    st.header(t("Do other subsets agree?"), anchor=False)
    text.write(words.rivals_sentence(found, m) or m("evidence.no_rivals"))
    if found.rivals:
        table("rivals", rival_table(found, m, narrow=True))
        text.small(m("evidence.rivals_how"))
    results.summary(full=True)


def show_benchmark() -> None:
    """The benchmark range, its evidence and its limits."""
    m, estimate = messages(), results.estimate_of()
    said = words.benchmark_sentence(estimate, m) or t("These settings give no benchmark range.")
    own = estimate.evidence and words.held_out_sentence(estimate.evidence, m)
    results.lead(estimate, said, words.record_sentence(estimate, m))
    st.html(text.named(t("Your lists"), own or estimate.verdict.caveat(m)))
    delta_chart(start().spec, "benchmark")
    text.box("note", t("The limits of the benchmark range"), words.benchmark_limits(m))
    link("checks", t("See the checks on your lists"))
    results.verdict_box(estimate)
