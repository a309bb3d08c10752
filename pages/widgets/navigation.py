"""The seven pages, in the order of the work, and the addresses that earlier releases had."""

from functools import partial
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from pages.widgets.language import t

FOLDER = Path(__file__).resolve().parents[1]
MOVED = {
    "subsets": ("estimate", "subsets"),
    "dependence": ("sensitivity", "claim"),
    "diagnostics": ("checks", "diagnostics"),
    "choices": ("checks", "choices"),
    "compare": ("checks", "methods"),
    "scenarios": ("share", "scenarios"),
    "report": ("share", "report"),
    "present": ("share", "present"),
    "simulation": ("method", "simulation"),
}


def go(name: str, view: str = "") -> None:
    """Leave for a page, or for one of its views."""
    st.switch_page(FOLDER / f"{name}.py", query_params={"open": view} if view else None)


def navigation() -> StreamlitPage:
    """Draw the menu, and return the page that was asked for."""
    titles = {
        "data": t("Data"),
        "estimate": t("Estimate"),
        "sensitivity": t("Sensitivity"),
        "groups": t("Groups"),
        "checks": t("Checks"),
        "share": t("Share"),
        "method": t("Method"),
    }
    pages = [
        st.Page(FOLDER / f"{n}.py", title=v, default=n == "estimate") for n, v in titles.items()
    ]
    for old, new in MOVED.items():
        pages.append(st.Page(partial(go, *new), title=old, url_path=old, visibility="hidden"))
    return st.navigation(pages, position="top")


def link(name: str, label: str, view: str = "") -> None:
    """A link to a page, or to one of its views, that keeps the session."""
    query = {"open": view} if view else None
    st.page_link(FOLDER / f"{name}.py", label=f"{label} →", query_params=query)
