"""Where the data come from: uploads, examples and the public Peru file."""

from collections.abc import Sequence
from functools import partial

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from crr_core import Reading, Source
from crr_core.data.examples import example, examples, peru
from crr_core.data.examples.peru import Preset
from pages.widgets import text
from pages.widgets.data_controls import one_of
from pages.widgets.data_draft import apply_preset, attempt, discard
from pages.widgets.faults import explained
from pages.widgets.session import Session

_UPLOADS = "data_uploads"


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
    with st.spinner("Reading"):
        attempt(session, [*(s for s in earlier if s.name not in names), *sources], Reading())
        session.kept[_UPLOADS] = turn + 1
        if context := get_script_run_ctx():
            for file in files:
                context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]
    st.rerun()


def _open_example(session: Session, key: str | None) -> None:
    if key is not None:
        session.open_example(example(key))
        discard(session)


def sources(session: Session) -> None:
    """The upload box and the examples, side by side."""
    left, right = st.columns([3, 2], gap="medium")
    with left:
        uploader(session, "Upload one table, or one file for each list", "upload")
        text.small(
            "CSV, Excel, OpenDocument, Parquet, Stata, SPSS or R data. "
            "Files stay in the memory of the computer that runs CRR, and are never saved."
        )
    with right:
        titles = {each.key: each.title for each in examples()}
        current = session.example.key if session.example else None
        empty = None if current else "Choose an example"
        one_of(
            "Or pick an example", "example", current, titles, partial(_open_example, session), empty
        )
        with st.container(horizontal=True):
            with st.popover("What should a file look like?", type="tertiary"):
                _shapes()
            with st.popover("Get the Peru records", type="tertiary"):
                st.markdown(
                    "The 24,692 records behind the paper are public, but carry no licence, so CRR "
                    f"does not include them. Download `{peru.PATH}` from "
                    f"[{peru.REPOSITORY.removeprefix('https://')}]({peru.REPOSITORY}) and upload "
                    "it here. It opens with the paper's two analyses."
                )


def _shapes() -> None:
    st.markdown(
        """
People must already be matched across the lists; CRR does not match them by name.

| Shape | Columns | A row |
|---|---|---|
| A row a person | `Police, Church, year` | `1, 0, 1984` |
| A count table | `Police, Church, count` | `1, 0, 523` |
| Capture histories | `history, year` | `0110, 1984` |
| A row a person and list | `id, source` | `007, Police` |
| A file or sheet a list | `id, year` | `007, 1984` |

Being on a list can be written as 1/0, yes/no, sí/no, TRUE/FALSE, or x and blank.
"""
    )


def _in_use(session: Session, preset: Preset) -> bool:
    spec, wanted = session.spec, preset.reading
    fields = ("lists", "covariates", "merges", "filters", "bins")
    same = all(getattr(spec.reading, name) == getattr(wanted, name) for name in fields)
    settings = (preset.subset, preset.learner, preset.epsilon)
    return same and (spec.subset, spec.learner, spec.epsilon) == settings


def presets(session: Session) -> None:
    """A button for each published analysis of a recognised file."""
    if not session.dataset.presets:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="presets"):
        st.markdown("These are the Peru records. The paper's analyses:", width="content")
        for preset in session.dataset.presets:
            active = _in_use(session, preset)
            st.button(
                f"{preset.title}, ε = {preset.epsilon:g}" + (" (in use)" if active else ""),
                type="primary" if active else "secondary",
                on_click=explained()(apply_preset),
                args=(session, preset),
            )
