"""Where the data come from: uploads, examples and the public Peru file."""

from collections.abc import Sequence
from functools import partial

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from crr_core import Reading, Source
from crr_core.data.examples import example, examples, peru
from crr_core.data.load import Parsed
from crr_core.workbench.data_tables import shapes
from crr_core.workbench.draft import apply_preset, attempt, discard, preset_in_use
from crr_core.workbench.matching import with_another_file
from crr_core.workbench.session import Session
from pages.widgets import show, text
from pages.widgets.data_controls import one_of
from pages.widgets.faults import explained
from pages.widgets.language import messages, t

_UPLOADS = "data_uploads"


def read(session: Session, files: Sequence[Source], how: Reading, parsed: Parsed | None) -> None:
    """Try a reading, with a progress bar, and draw the page again."""
    with show.working(t("Reading"), on_request=True) as progress:
        attempt(session, files, how, parsed, progress)
    st.rerun()


def uploader(session: Session, label: str, name: str, earlier: Sequence[Source] = ()) -> None:
    """Take files, on top of ``earlier`` ones, and empty the box again."""
    # A new key is the only way to empty the box.
    turn = session.kept.get(_UPLOADS, 0)
    key = f"{name}-{session.token}-{turn}"
    files = st.file_uploader(label, accept_multiple_files=True, key=key)
    if not files:
        return
    sources = [Source(file.name, file.getvalue()) for file in files]
    names = {source.name for source in sources}
    session.kept[_UPLOADS] = turn + 1
    if context := get_script_run_ctx():
        for file in files:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]
    how = (
        with_another_file(session.spec.reading) if earlier == session.dataset.sources else Reading()
    )
    read(session, [*(s for s in earlier if s.name not in names), *sources], how, None)


def _open_example(session: Session, key: str | None) -> None:
    if key is not None:
        session.open_example(example(key))
        discard(session)


def sources(session: Session) -> None:
    """The upload box and the examples, side by side."""
    m, (left, right) = messages(), st.columns([3, 2], gap="medium")
    with left:
        uploader(session, t("Upload one table, or one file for each list"), "upload")
        text.small(m("data.formats"))
    with right:
        titles = {each.key: m(f"ui.example.{each.key}") for each in examples()}
        current = session.example.key if session.example and not session.lost else None
        empty, pick = None if current else t("Choose an example"), partial(_open_example, session)
        one_of(t("Or pick an example"), "example", current, titles, pick, empty)
        with st.container(horizontal=True):
            with st.popover(t("What should a file look like?"), type="tertiary"):
                st.html(f'<div class="crr-table">{shapes(m).to_html()}</div>')
                text.write(m("data.shapes"))
            with st.popover(t("Get the Peru records"), type="tertiary"):
                st.markdown(m("data.peru", path=peru.PATH, address=peru.REPOSITORY))


def presets(session: Session) -> None:
    """A button for each published analysis of a recognised file."""
    if not session.dataset.presets:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="presets"):
        st.markdown(t("These are the Peru records. The paper's analyses:"), width="content")
        for preset in session.dataset.presets:
            label = t("{title}, ε = {epsilon:g}", title=preset.title, epsilon=preset.epsilon)
            active = preset_in_use(session, preset)
            st.button(
                t("{label} (in use)", label=label) if active else label,
                type="primary" if active else "secondary",
                on_click=explained()(apply_preset),
                args=(session, preset),
            )
