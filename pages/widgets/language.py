"""The visitor's language: the browser's, until they choose another."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from crr_core.messages import ENGLISH, Messages
from crr_core.options import LANGUAGES
from crr_core.workbench.draft import without_flags

KEY = "crr_language"
_outside_a_run: ContextVar[Messages] = ContextVar("language", default=ENGLISH)


def browser_language() -> str:
    """The browser's language if CRR has it, or else English."""
    code = (st.context.locale or "").partition("-")[0].lower()
    return code if code in LANGUAGES else ENGLISH.language


def set_language(code: str | None) -> None:
    """Speak this language from now on. An unknown one means the browser's."""
    st.session_state[KEY] = Messages(code if code and code in LANGUAGES else browser_language())


def messages() -> Messages:
    """Sentences and numbers in the visitor's language."""
    if not get_script_run_ctx(suppress_warning=True):
        return _outside_a_run.get()
    if KEY not in st.session_state:
        set_language(st.query_params.get("lang"))
    found: Messages = st.session_state[KEY]
    return found


@contextmanager
def speaking(language: Messages) -> Iterator[None]:
    """Keep a visitor's language in a download, which Streamlit makes outside any run."""
    token = _outside_a_run.set(language)
    try:
        yield
    finally:
        _outside_a_run.reset(token)


def t(template: str, /, **values: object) -> str:
    """An English template, translated and filled. Never call it while a module is imported."""
    return messages().t(template, **values)


def say(said: object) -> str:
    """An error or a phrase in the visitor's language, without the flags that it mentions."""
    return without_flags(messages().say(said))


def local(key: str) -> str:
    """A widget's key. Browsers send back the wording of a choice, so each language has its own."""
    language = messages().language
    return key if language == ENGLISH.language else f"{key}--{language}"
