"""The visitor's :class:`Session`, and its reflection in the page's address."""

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from crr_core.workbench.address import query_of, session_from
from crr_core.workbench.session import Session as Session
from pages.widgets.language import browser_language, messages, set_language

KEY = "crr_session"


def start() -> Session:
    """This visitor's session. A new one takes its settings from the address."""
    if KEY not in st.session_state:
        st.session_state[KEY] = session_from(st.query_params.to_dict())
    session: Session = st.session_state[KEY]
    return session


def keep_address(session: Session) -> None:
    """Put in the address what a reload can bring back."""
    now, language = st.query_params.to_dict(), messages().language
    query = query_of(session) | {name: now[name] for name in ("view", "open") if name in now}
    query |= {} if language == browser_language() else {"lang": language}
    if query != now:
        st.query_params.from_dict(query)


def forget() -> None:
    """Drop all that the session holds, the uploads that Streamlit keeps for it included."""
    language = messages().language
    start().cancel()
    st.session_state.clear()
    st.session_state[KEY] = Session()
    set_language(language)
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_session_files(context.session_id)
