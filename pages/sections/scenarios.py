"""Pinned scenarios, side by side."""

import streamlit as st

from crr_core.figures.scenarios import scenario_figure
from crr_core.report import tables
from crr_core.workbench.scenarios import pin, sources_at_hand, switch_to
from pages.widgets import results, text
from pages.widgets.faults import explained
from pages.widgets.language import messages, t
from pages.widgets.session import start
from pages.widgets.show import chart, table


def show() -> None:
    """Pin the current result, compare those that are pinned, and go back to one."""
    session, pinned, m = start(), start().scenarios, messages()
    text.write(m("ui.scenarios.lead"), style="lead")
    with explained():
        results.checked()
        results.summary()
        form = st.form("pin", clear_on_submit=True, border=False)
        row = form.container(horizontal=True, vertical_alignment="bottom")
        name = row.text_input(t("Name this scenario"), max_chars=80, key="scenario_name", width=380)
        if row.form_submit_button(t("Pin"), type="primary"):
            pin(session, name, m)
    if not pinned:
        return
    numbers = tables.scenario_table(pinned.values(), m)
    figure = scenario_figure({name: each.results for name, each in pinned.items()}, m)
    chart("scenarios", figure, lambda: numbers, m("ui.alt.scenarios"))
    table("scenario-numbers", numbers)
    if reasons := [f"{n}: {w.text(m)}" for n, s in pinned.items() for w in s.results.warnings]:
        st.expander(t("The scenarios' warnings")).html(text.bullets(reasons))
    row = st.container(horizontal=True, vertical_alignment="bottom")
    chosen = pinned[row.selectbox(t("Scenario"), list(pinned), key="scenario_chosen", width=380)]
    sources = sources_at_hand(session, chosen)
    missing = None if sources else t("Open its data on the Data page first.")
    if row.button(t("Go back to its settings"), disabled=not sources, help=missing) and sources:
        switch_to(session, chosen, sources)
        st.rerun()
    if row.button(t("Remove it")):
        del pinned[chosen.name]
        st.rerun()
