"""What Streamlit itself would go on holding of data that were replaced or forgotten."""

from contextlib import suppress
from typing import Any

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx


def drop_old_widgets() -> None:
    """Call this last on a page, to release the widgets that the page did not draw.

    Streamlit keeps the options and callback of every widget it has ever drawn, and through the
    callbacks the records. It has no public way to release them, so a browser test checks that
    this one still works, and a release that moves these names does not break the page.
    """
    context: Any = get_script_run_ctx()
    with suppress(AttributeError):
        state, drawn = context.session_state, context.shared.widget_ids_this_run
        # Ends this run here if a newer one has begun, whose widgets are not ours to release.
        state._yield_callback()
        with state._lock:
            widgets = state._state._new_widget_state.widget_metadata
            for name in [name for name in widgets if name not in drawn]:
                del widgets[name]


def drop_old_downloads() -> None:
    """Streamlit deletes a download on the second sweep after it is unused. Each run makes one."""
    if runtime.exists():
        runtime.get_instance().media_file_mgr.remove_orphaned_files()
