"""Select boxes whose values the choice of files may change at any moment."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from pages.widgets.controls import control
from pages.widgets.language import say, t


def one_of(
    label: str,
    key: str,
    value: str | None,
    options: Sequence[str] | Mapping[str, str],
    store: Callable[[Any], None],
    empty: str | None = None,
) -> None:
    """A select box, with ``empty`` as the option for None. The Escape key cannot clear it."""
    names = {k: say(options[k]) if isinstance(options, Mapping) else k for k in options}
    names = names if empty is None else {"": empty} | names
    control(
        st.selectbox,
        label,
        key,
        value or "",
        lambda new: store(new or None),
        options=list(dict.fromkeys([*names, value or ""])),
        format_func=lambda option: names.get(option, option),
    )


def several(
    label: str,
    key: str,
    value: Sequence[str],
    options: Sequence[str],
    store: Callable[[tuple[str, ...]], None],
    help_text: str,
    **more: Any,
) -> None:
    """A choice of any number of names."""
    control(
        st.multiselect,
        label,
        key,
        list(value),
        lambda names: store(tuple(names)),
        options=list(dict.fromkeys([*options, *value])),
        placeholder=t("None"),
        select_all=False,
        wrap=True,
        help=help_text,
        **more,
    )
