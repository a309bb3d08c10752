"""Choosing the data, and confirming how they are read."""

import streamlit as st

from crr_core.data.offers import offers
from crr_core.report.sentences import data_summary
from pages.widgets import data_columns, data_draft, data_files, data_refine, data_views, show, text
from pages.widgets.faults import explained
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
    st.title("Data", anchor=False)
    st.button(
        "Forget my data",
        on_click=_forget,
        help="Drops your files, settings, results and pinned scenarios from memory.",
    )
data_files.sources(session)

waiting, draft, dataset = data_draft.pending(session), data_draft.shown(session), session.dataset
offered = offers(draft.parsed, draft.reading) if draft.parsed else None

with st.container(key="data_status"):
    if st.session_state.pop(FORGOTTEN, False):
        text.box("sound", "Your files, settings and results have been forgotten.")
    if waiting:
        names = ", ".join(source.name for source in waiting.sources)
        text.write(
            f"{names}: {'not read yet' if waiting.error else 'please confirm'}", style="heading"
        )
        if waiting.error:
            text.error(waiting.error)
        if waiting.dataset:
            text.write(f"Read this way: {data_summary(waiting.dataset)}")
        text.notices(waiting.doubts)
        with st.container(horizontal=True, vertical_alignment="center"):
            if waiting.doubts:
                confirm = explained()(data_draft.edit)
                st.button("That is right", type="primary", on_click=confirm, args=(session,))
            st.button("Cancel", on_click=data_draft.discard, args=(session,))
            text.small(f"Correct the choices below, or cancel. Still in use: {session.title}.")
    else:
        st.html(
            text.tag("p", session.title, "heading")
            + text.tag("p", data_summary(dataset))
            + text.tag("p", session.example.credit if session.example else "", "small")
        )
        data_files.presets(session)
        text.notices(dataset.data.notices)

left, right = st.columns([2, 3], gap="medium")
with left:
    with st.container():
        if offered:
            data_columns.columns(session, draft, offered)
        one_list = waiting and offered and not offered.likely_lists()
        if len(draft.sources) > 1 or one_list:
            data_files.uploader(session, "Add a file for another list", "more", draft.sources)
    with st.container():
        if not waiting:
            link("estimate", "See the estimate")
            for label, key, controls in (
                ("Merge lists", "data_merges", data_refine.merges),
                ("Filter records", "data_filters", data_refine.filters),
                ("Bin a covariate", "data_bins", data_refine.bins),
            ):
                with st.expander(label, key=key), explained(data_draft.page_wording):
                    controls(session)
    with st.expander("Reading options", expanded=offered is None):
        data_columns.file_options(session, draft, offered)
with right:
    if waiting and offered:
        data_views.preview(offered)
    elif offered:
        data_views.overlaps(dataset.data)
        with st.expander("The first rows of the file"):
            data_views.preview(offered)

read = waiting.dataset if waiting else dataset
if read and read.excerpts:
    with st.expander("Rows set aside or in doubt"):
        data_views.excerpts(read)

drop_old_widgets()
