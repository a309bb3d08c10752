"""Choosing the data, and confirming how they are read."""

import streamlit as st

from crr_core.data.offers import offers
from pages.widgets import (
    data_columns,
    data_draft,
    data_files,
    data_refine,
    data_status,
    data_views,
    matching,
    show,
    text,
)
from pages.widgets.faults import explained
from pages.widgets.language import t
from pages.widgets.navigation import link
from pages.widgets.privacy import drop_old_downloads, drop_old_widgets
from pages.widgets.session import forget

FORGOTTEN = "crr_forgotten"


@explained()
def _forget() -> None:
    forget()
    drop_old_downloads()
    st.session_state[FORGOTTEN] = True


session = show.page()
with st.container(horizontal=True, vertical_alignment="bottom"):
    st.title(t("What do I have?"), anchor=False)
    about = t("Drops your files, settings, results and pinned scenarios from memory.")
    st.button(t("Forget my data"), on_click=_forget, help=about)
data_files.sources(session)

waiting, draft = data_draft.pending(session), data_draft.shown(session)
offered = offers(draft.parsed, draft.reading) if draft.parsed else None

with st.container(key="data_status"):
    if st.session_state.pop(FORGOTTEN, False):
        text.box("sound", t("Your files, settings and results have been forgotten."))
    if waiting:
        data_status.waiting(session, waiting)
    elif not session.lost:
        data_status.in_use(session)

if waiting or not session.lost:
    matching.show(session)
    if not waiting:
        with st.container():
            data_views.unknown_codes(session)
        data_status.suggestions(session)
    left, right = st.columns([2, 3], gap="medium")
    with left, st.container():
        if offered:
            data_columns.columns(session, draft, offered)
        if len(draft.sources) > 1 or (waiting and offered and not offered.likely_lists()):
            data_files.uploader(session, t("Add another file"), "more", draft.sources)
    with left, st.container():
        if not waiting:
            data_refine.show(session)
    with left, st.expander(t("Reading options"), expanded=offered is None and not draft.proposals):
        data_columns.file_options(session, draft, offered)
    with right:
        if waiting and offered:
            data_views.preview(offered)
        elif offered:
            data_views.overlaps(session.dataset.data)
            data_views.unknown_values(session)
            with st.expander(t("The first rows of the file")):
                data_views.preview(offered)
    data_views.excerpts(waiting.dataset if waiting else session.dataset)
    if not waiting:
        with st.container(key="crr-next"):
            link("estimate", t("Next: {step}", step=t("see the estimate")))

drop_old_widgets()
