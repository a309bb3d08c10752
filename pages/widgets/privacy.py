"""The privacy measures for which Streamlit has no setting, and the check that they took."""

import asyncio
import gc
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from operator import attrgetter
from threading import Timer
from typing import Any

from starlette.formparsers import MultiPartParser
from starlette.requests import Request
from streamlit import net_util, runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.web.server import server_util

from crr_core.errors import CRRError
from crr_core.messages import phrase

WIDGETS = "session_state._state._new_widget_state.widget_metadata"
DRAWN = "shared.widget_ids_this_run"
PAUSE = 2.0

_collection = Timer(PAUSE, gc.collect)


async def _uploads_stay_in_memory() -> bool:
    """Starlette would pass every upload above 1 MB through a temporary file. Try an empty one."""
    MultiPartParser.spool_max_size = sys.maxsize
    body = b'--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n\r\n--b--'
    scope = {"type": "http", "headers": [(b"content-type", b"multipart/form-data; boundary=b")]}
    request = Request(scope, lambda: asyncio.sleep(0, {"type": "http.request", "body": body}))
    async with request.form() as form:
        return bool(attrgetter("file._max_size")(form["f"]) == sys.maxsize)


def _lookups_are_off() -> bool:
    """Streamlit would ask an outside service for our address before refusing another site."""
    names = {"get_external_ip", "get_internal_ip"}
    known = names <= vars(net_util).keys() and vars(server_util).get("net_util") is net_util
    vars(net_util).update(dict.fromkeys(names, lambda: None))
    return known


def protect() -> None:
    """Apply the measures, or raise a CRRError. ``crr app`` and every run of app.py begin here."""
    try:
        if context := get_script_run_ctx(suppress_warning=True):
            attrgetter(WIDGETS, DRAWN)(context)
            attrgetter("_lock", "_yield_callback")(context.session_state)
        with closing(asyncio.new_event_loop()) as loop:
            took = _lookups_are_off() and loop.run_until_complete(_uploads_stay_in_memory())
    except AttributeError:
        took = False
    if not took:
        raise CRRError(
            phrase(
                "The dashboard cannot keep your data private with these versions of Streamlit and "
                "Starlette, so it will not run. Install CRR again in a new environment, and report "
                "it if this message remains. The other crr commands are not affected."
            )
        )


@contextmanager
def collected_afterwards() -> Iterator[None]:
    """Free what a run let go of, cycles included, when no other run follows within ``PAUSE``."""
    global _collection
    _collection.cancel()
    try:
        yield
    finally:
        _collection = timer = Timer(PAUSE, gc.collect)
        timer.daemon = True
        timer.start()


def drop_old_widgets() -> None:
    """Call this last on a page, to release the widgets that the page did not draw.

    Streamlit keeps the options and callback of every widget it has ever drawn, and through the
    callbacks the records. It has no public way to release them.
    """
    context: Any = get_script_run_ctx()
    # Ends this run here if a newer one has begun, whose widgets are not ours to release.
    context.session_state._yield_callback()
    with context.session_state._lock:
        widgets, drawn = attrgetter(WIDGETS, DRAWN)(context)
        for name in [name for name in widgets if name not in drawn]:
            del widgets[name]


def drop_old_downloads() -> None:
    """Streamlit deletes a download on the second sweep after it is unused. Each run makes one."""
    if runtime.exists():
        runtime.get_instance().media_file_mgr.remove_orphaned_files()
