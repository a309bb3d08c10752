"""Widgets whose value lives in the session, so that it survives page changes."""

from collections.abc import Callable
from itertools import count
from typing import Any, TypeVar

import streamlit as st

from crr_core import CRRError
from pages.widgets.faults import explained
from pages.widgets.language import local, say
from pages.widgets.session import Session

T = TypeVar("T")

REFUSED = "crr_refused"

_serials = count()


def _as_default(widget: Callable[..., Any], value: Any, options: dict[str, Any]) -> dict[str, Any]:
    """The argument that makes ``value`` the default of this kind of widget."""
    if widget.__name__ == "selectbox":
        offered = list(options["options"])
        return {"index": offered.index(value) if value in offered else None}
    return {
        "default" if widget.__name__ in ("multiselect", "segmented_control") else "value": value
    }


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    store: Callable[[Any], None],
    /,
    **options: Any,
) -> None:
    """Show ``value`` in a widget, and pass each change to ``store``.

    If ``store`` refuses, the widget goes back and the top of the page shows the reason.

    Streamlit sends a set value only once. A busy browser may skip that message, show the default,
    and send it back as a change. So the value is also the default, except in a widget that can be
    emptied (``value=None`` or ``index=None``), to which it is sent again on every run.
    """
    key = local(key)

    @explained()
    def changed() -> None:
        new = st.session_state[key]
        if isinstance(new, str) and new not in options.get("options", [new]):
            return  # The browser sent back a choice in a wording that it no longer has.
        try:
            store(new)
        except CRRError as error:
            st.session_state[REFUSED] = say(error)

    default = _as_default(widget, value, options)
    repeated = value is not None and default.keys() <= options.keys()
    if repeated or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=changed, **(default | options))


def control(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    store: Callable[[Any], None],
    /,
    **options: Any,
) -> None:
    """Like ``bound``, but a value not entered by the user, or newly worded, gets a new widget.

    A browser that has not caught up sends its old values with the next click. To the same widget
    they would look like changes, and one file's columns would be applied to another.
    """
    state, slot = st.session_state, f"widget-of-{key}"
    single = "format_func" in options and not isinstance(value, list | None)
    words = options["format_func"](value) if single else None
    old, before = state.get(f"words-of-{key}", (None, None))
    held = local(state.get(slot, slot))
    if held not in state or state[held] != value or (old == value and before != words):
        state[slot] = f"{key}-{next(_serials)}"
    state[f"words-of-{key}"] = value, words
    with st.container(key=key):
        bound(widget, label, state[slot], value, store, **options)


def setting(
    session: Session, widget: Any, label: str, field: str, key: str = "", /, **options: Any
) -> None:
    """A widget for one field of the specification."""
    value = getattr(session.spec, field)
    control(
        widget, label, key or field, value, lambda new: session.update(**{field: new}), **options
    )


def choice(
    store: dict[str, Any],
    widget: Callable[..., Any],
    label: str,
    key: str,
    default: T,
    /,
    **options: Any,
) -> T:
    """A widget for an entry of ``session.choices`` or ``session.kept``; returns its value.

    A remembered value that is no longer among the ``options`` gives way.
    """
    value: Any = store.get(key, default)
    offered = options.get("options")
    if offered is not None and isinstance(value, list):
        value = [item for item in value if item in offered]
    elif offered is not None and value not in offered:
        value = default
    bound(widget, label, key, value, lambda new: store.update({key: new}), **options)
    chosen: T = value
    return chosen
