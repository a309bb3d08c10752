"""Pin and compare scenarios; save and reopen the analysis."""

import streamlit as st

from crr_core.figures.scenarios import scenario_figure
from crr_core.report import sentences, tables
from crr_core.report.saved import SavedAnalysis, Scenario, library_versions, scenario
from crr_core.report.saved_format import dumps
from pages.widgets import show, text
from pages.widgets.faults import explained
from pages.widgets.reopen import open_controls, reopened_note, sources_at_hand, switch_to

MOST_SCENARIOS = 30

session = show.page(
    "Scenarios and saving",
    "Pin the current result, change the settings in the sidebar, and pin again to compare.",
)
pinned = session.scenarios


def named(name: str) -> Scenario:
    return scenario(name, session.dataset.sources, session.spec, show.fitted(session))


def pin_controls() -> None:
    estimate = show.estimate_of(session)
    reopened_note(session)
    text.write(sentences.answer(estimate), style="heading")
    show.verdict_box(estimate)
    with st.form("pin", clear_on_submit=True, border=False):
        row = st.container(horizontal=True, vertical_alignment="bottom")
        name = row.text_input("Name this scenario", max_chars=80, key="scenario_name", width=380)
        if not row.form_submit_button("Pin", type="primary"):
            return
    unused = (f"Scenario {n}" for n in range(1, len(pinned) + 2) if f"Scenario {n}" not in pinned)
    name = name.strip() or next(unused)
    if name in pinned:
        text.error(f"A scenario is already called “{name}”. Choose another name, or remove it.")
    elif len(pinned) >= MOST_SCENARIOS:
        text.error(f"{MOST_SCENARIOS} scenarios are pinned, which is the limit. Remove one first.")
    else:
        pinned[name] = named(name)


def side_by_side() -> None:
    table = tables.scenario_table(pinned.values())
    figure = scenario_figure({name: each.results for name, each in pinned.items()})
    show.chart("scenarios", figure, lambda: table, "Each scenario's estimate and intervals")
    show.table("scenario-numbers", table)
    reasons = [f"{name}: {w.message}" for name, s in pinned.items() for w in s.results.warnings]
    if reasons:
        text.box("caution", "Warnings", reasons)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = pinned[st.selectbox("Scenario", list(pinned), key="scenario_chosen", width=380)]
        sources = sources_at_hand(session, chosen)
        missing = None if sources else "Open its data on the Data page first."
        if st.button("Go back to its settings", disabled=not sources, help=missing) and sources:
            switch_to(session, chosen, sources)
            st.rerun()
        if st.button("Remove it"):
            del pinned[chosen.name]
            st.rerun()


current = None
with explained():
    pin_controls()
    current = session.cached("scenario", session.spec, lambda: named(""))
if pinned:
    side_by_side()

left, right = st.columns(2, gap="medium")
with left:
    st.subheader("Save", anchor=False)
    text.small(
        "One small file with your settings, results and pinned scenarios. It holds no records, "
        "only a fingerprint of the data, so keep the data too."
    )
    saved = current and SavedAnalysis(current, tuple(pinned.values()), library_versions())
    file = "crr-analysis.json", dumps(saved) if saved else b""
    show.download("Save the analysis", "save_analysis", *file, disabled=not saved)
with right, explained():
    st.subheader("Reopen", anchor=False)
    open_controls(session)
