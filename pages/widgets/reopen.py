"""Opening a saved analysis, and saying whether it gave the same numbers."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from crr_core import CRRError, Source
from crr_core.data.examples import examples
from crr_core.report.differences import differences, file_differences
from crr_core.report.saved import SavedAnalysis, Scenario, scenario
from crr_core.report.saved_format import MAX_BYTES, loads
from pages.widgets import show, text
from pages.widgets.session import Session


def switch_to(session: Session, saved: Scenario, sources: Sequence[Source]) -> None:
    """Take a scenario's settings, on these files."""
    session.open(saved.arranged(sources), saved=saved, **vars(saved.spec))


def sources_at_hand(session: Session, saved: Scenario) -> Sequence[Source] | None:
    """A scenario's own files, if they are open now or are an example."""
    at_hand = [session.dataset.sources, *((each.source,) for each in examples())]
    return next((sources for sources in at_hand if saved.ran_on(sources)), None)


def _open(session: Session, analysis: SavedAnalysis, sources: Sequence[Source]) -> None:
    try:
        switch_to(session, analysis.current, sources)
    except CRRError as error:
        text.error(" ".join([*file_differences(analysis.current, sources), str(error)]))
        return
    for saved in analysis.scenarios:
        name = saved.name
        while session.scenarios.get(name, replace(saved, name=name)) != replace(saved, name=name):
            name += " (reopened)"
        session.scenarios[name] = replace(saved, name=name)
    session.choices["reopened"] = (analysis, session.spec)
    session.kept["reopenings"] = session.kept.get("reopenings", 0) + 1
    st.rerun()


def open_controls(session: Session) -> None:
    """Ask for the saved file, and for its data unless they are at hand."""
    turn = f"{session.token}_{session.kept.get('reopenings', 0)}"
    upload = st.file_uploader(
        "A saved analysis", "json", key=f"analysis_{turn}", max_upload_size=MAX_BYTES // 10**6
    )
    if upload is None:
        return
    analysis = loads(upload.getvalue(), upload.name)
    sources = sources_at_hand(session, analysis.current)
    label = "Open the analysis"
    if sources is None:
        names = ", ".join(file.name for file in analysis.current.files)
        text.write(f"It holds no records, so it needs its data: {names}.")
        files = st.file_uploader("Its data", accept_multiple_files=True, key=f"its_data_{turn}")
        sources = [Source(file.name, file.getvalue()) for file in files] or session.dataset.sources
        label = label if files else "Apply its settings to the data that are open now"
    if st.button(label, type="primary", key="open_analysis"):
        _open(session, analysis, sources)


def reopened_note(session: Session) -> None:
    """While the reopened settings stand, say whether they reproduced the saved results."""
    analysis, spec = session.choices.get("reopened", (None, None))
    if analysis is None or spec != session.spec:
        return
    sources = session.dataset.sources
    now = scenario("", sources, spec, show.fitted(session)).results
    found = differences(analysis.current, sources, now, analysis.libraries)
    if found:
        text.box("caution", "The analysis is open, but it is not the same as when saved.", found)
    else:
        text.box("sound", "The analysis is open. Its data and results are the same as when saved.")
    if spec.unknown == "category" and session.dataset.data.rows.isna().any(axis=None):
        text.small(
            "It treats unknown values as a category, as does every analysis saved in format "
            "version 1. Imputing them is recommended: see More settings in the sidebar."
        )
