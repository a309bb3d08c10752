"""What a visitor sees when a page cannot finish."""

import logging
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from crr_core import CRRError
from pages.widgets import text

FAULT = (
    "CRR could not finish this page ({kind}). Your data and settings are intact. Change the last "
    "setting back or open another page, and please report the lines that the server's terminal "
    "shows: they hold none of your data."
)


@contextmanager
def explained() -> Iterator[None]:
    """Show CRR's own errors as they are. Log any other without its text, which may quote data."""
    try:
        yield
    except CRRError as error:
        text.error(str(error))
    except Exception as error:
        kind, lines = type(error).__name__, "".join(traceback.format_tb(error.__traceback__))
        logging.getLogger("crr").error("%s\n%s", kind, lines)
        box = text.box_html("serious", FAULT.format(kind=kind), role="alert")
        st.html(f'<div class="crr-fault">{box}</div>')
