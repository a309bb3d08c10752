"""What a visitor sees when a page or a download cannot finish."""

import logging
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from crr_core import CRRError
from pages.widgets import text
from pages.widgets.language import messages, say, speaking, t


class Halted(Exception):
    """The rest of a view cannot be drawn, and the visitor has been told why."""


def _logged(error: Exception) -> str:
    """Log a fault without its text, which may quote data, and return what to tell the visitor."""
    kind, lines = type(error).__name__, "".join(traceback.format_tb(error.__traceback__))
    logging.getLogger("crr").error("%s\n%s", kind, lines)
    return t(
        "CRR could not finish this ({kind}). Your data and settings are intact. Change the last "
        "setting back or open another page, and please report the lines that the server's "
        "terminal shows: they hold none of your data.",
        kind=kind,
    )


@contextmanager
def explained(wording: Callable[[CRRError], str] = say) -> Iterator[None]:
    """Show CRR's own errors in ``wording``, and any other as a fault.

    A widget's callback runs before app.py, so it needs this as a decorator.
    """
    try:
        yield
    except Halted:
        pass
    except CRRError as error:
        text.error(wording(error))
    except Exception as error:
        box = text.box_html("serious", _logged(error), role="alert")
        st.html(f'<div class="crr-fault">{box}</div>')


def deferred(make: Callable[[], str | bytes], key: str) -> Callable[[], str | bytes]:
    """Guard the making of a download, and show here why it last failed, if it did.

    Streamlit calls ``make`` on a click, outside any run, where nothing can be drawn. So a failure
    leaves its message under ``key`` and asks for a run, as Streamlit's own file watcher does.
    """
    failures: dict[str, str] = st.session_state.setdefault("crr_failed_downloads", {})
    if key in failures:
        text.error(failures.pop(key))
    visitor, language = getattr(get_script_run_ctx(), "session_id", ""), messages()

    def guarded() -> str | bytes:
        with speaking(language):
            try:
                return make()
            except Exception as error:
                failures[key] = say(error) if isinstance(error, CRRError) else _logged(error)
        active: Any = runtime.get_instance()._session_mgr.get_active_session_info(visitor)
        if active:
            active.session.request_rerun(active.session._client_state)
        raise CRRError(language.t("The download failed. The page says why."))

    return guarded
