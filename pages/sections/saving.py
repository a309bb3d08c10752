"""Saving the analysis, opening a saved one, and saying whether it gave the same numbers."""

import streamlit as st

from crr_core import CRRError, Source
from crr_core.report.differences import differences, file_differences
from crr_core.report.saved import SavedAnalysis, library_versions
from crr_core.report.saved_format import MAX_BYTES, dumps, loads
from crr_core.workbench import scenarios
from pages.widgets import data_draft, results, text
from pages.widgets.faults import explained
from pages.widgets.language import messages, say, t
from pages.widgets.session import start
from pages.widgets.show import download, ready


def _reopen() -> None:
    """Ask for the saved file, and for its data unless they are at hand."""
    session, most = start(), MAX_BYTES // 10**6
    turn = f"{session.token}_{session.kept.get('reopenings', 0)}"
    file = st.file_uploader(
        t("A saved analysis"), "json", key=f"analysis_{turn}", max_upload_size=most
    )
    if file is None:
        return
    analysis, label = loads(file.getvalue(), file.name), t("Open the analysis")
    if (sources := scenarios.sources_at_hand(session, analysis.current)) is None:
        names = [each.name for each in analysis.current.files]
        text.write(t("It holds no records, so it needs its data: {names:and}.", names=names))
        files = st.file_uploader(t("Its data"), accept_multiple_files=True, key=f"its_data_{turn}")
        sources = [Source(each.name, each.getvalue()) for each in files] or session.dataset.sources
        if not files and session.lost:
            return
        label = label if files else t("Apply its settings to the data that are open now")
    if st.button(label, type="primary", key="open_analysis"):
        try:
            scenarios.reopen(session, analysis, sources, messages())
        except CRRError as error:
            text.error(" ".join(map(say, [*file_differences(analysis.current, sources), error])))
            return
        data_draft.discard(session)
        st.rerun()


def _save() -> None:
    """While reopened settings stand, this also says whether they gave the saved results."""
    session, m = start(), messages()
    ready(session)
    results.checked()
    now, (analysis, spec) = scenarios.current(session), session.choices.get("reopened", (0, 0))
    saved = SavedAnalysis(now, tuple(session.scenarios.values()), library_versions())
    download(
        t("Save the analysis"), "save_analysis", "crr-analysis.json", dumps(saved), type="primary"
    )
    if spec == session.spec:
        found = differences(
            analysis.current, session.dataset.sources, now.results, analysis.libraries
        )
        text.box(
            "caution" if found else "sound",
            m("ui.saving.differs" if found else "ui.saving.same"),
            map(say, found),
        )
        text.small(
            m("ui.saving.category") if spec.unknown == "category" and session.has_gaps else ""
        )
    results.summary()


def show() -> None:
    """Saving on the left, and reopening, which needs no data, on the right."""
    text.write(messages()("ui.saving.lead"), style="lead")
    text.write(messages()("ui.saving.no_records"))
    left, right = st.columns([3, 2], gap="medium")
    with right, explained():
        _reopen()
    with left, explained():
        _save()
