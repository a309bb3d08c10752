"""What the calculation rests on, and a check on simulated data like the user's."""

import streamlit as st

from crr_core.figures.checks import calibration_figure, gamma_figure, self_check_figure
from crr_core.report import study_sentences as words
from crr_core.report import study_tables as tables
from crr_core.studies.self_check import self_check
from pages.widgets import results, text
from pages.widgets.controls import choice
from pages.widgets.language import messages, t
from pages.widgets.session import start
from pages.widgets.show import chart, table, working


def show() -> None:
    """The verdict on the calculation, two figures, and the numbers one step away."""
    m, estimate = messages(), results.estimate_of()
    found, learnt = estimate.diagnostics, bool(results.fitted().data.covariates)
    text.write(m(f"ui.calculation.{estimate.verdict.calculation}"), style="lead")
    results.summary(full=True)
    text.small("" if learnt else m("ui.diagnostics.plain"))
    if learnt:
        left, right = st.columns(2, gap="medium")
        with left:
            st.header(t("Are the learnt probabilities right?"), anchor=False)
            text.small(about := m("ui.diagnostics.calibration"))
            figure = calibration_figure(found.calibration, m)
            chart(
                "calibration", figure, lambda: tables.calibration_table(found.calibration, m), about
            )
        with right:
            st.header(t("How likely were people to be recorded?"), anchor=False)
            text.small(about := m("ui.diagnostics.gamma"))
            chart("gamma", gamma_figure(found, m), lambda: tables.gamma_table(found, m), about)
    if learnt and found.least_recorded:
        with st.expander(t("Who is least likely to be recorded?")):
            table("least-recorded", tables.reach_table(found, m))
    with st.expander(t("The diagnostics in numbers")):
        table("diagnostics", tables.diagnostics_table(estimate, m))


def show_self_check() -> None:
    """Whether the interval holds the truth in data drawn from the fit."""
    session, spec, m, model = start(), start().spec, messages(), results.fitted()
    text.write(m("ui.self_check.lead"), style="lead")
    text.write(m("ui.self_check.how"), words.self_check_limits(model, m))
    row = st.container(horizontal=True, vertical_alignment="bottom")
    sizes = {"options": [20, 40, 100, 400], "width": 140}
    draws = choice(session.choices, row.selectbox, t("Data sets"), "draws", 40, **sizes)
    key = (spec.epsilon, spec.level, draws)
    # Without covariates a refit is only arithmetic, so nobody need ask for it.
    asked = bool(model.data.covariates) and row.button(t("Run the check"), type="primary")
    if (asked or not model.data.covariates) and not session.peek("self check", key):
        with working(t("Simulating and refitting"), on_request=asked) as progress:
            session.keep("self check", key, self_check(model, *key, spec.seed, progress=progress))
    if check := session.peek("self check", key):
        advice = f" {m('ui.self_check.failed')}" * check.undercovers
        text.box("serious" if advice else "note", words.self_check_sentence(check, m) + advice)
        figure = self_check_figure(check, m)
        chart(
            "self-check", figure, lambda: tables.self_check_table(check, m), m("ui.alt.self_check")
        )
