"""The pages, grouped: the main path first, then the rest under three menus."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

FOLDER = Path(__file__).resolve().parents[1]
SECTIONS = {
    "": {"data": "Data", "estimate": "Estimate", "sensitivity": "Sensitivity", "groups": "Groups"},
    "Challenge": {
        "diagnostics": "Diagnostics",
        "subsets": "Choose the lists",
        "dependence": "Choose δ",
        "choices": "All choices at once",
        "compare": "Other methods",
    },
    "Share": {"scenarios": "Scenarios and saving", "report": "Report", "present": "Presentation"},
    "Learn": {"method": "Method", "simulation": "Simulation"},
}


def _page(name: str, title: str) -> StreamlitPage:
    return st.Page(FOLDER / f"{name}.py", title=title, default=name == "estimate")


def navigation() -> StreamlitPage:
    """Draw the menu, and return the page that was asked for."""
    sections = {
        section: [_page(*page) for page in pages.items()] for section, pages in SECTIONS.items()
    }
    return st.navigation(sections, position="top")


def link(name: str, label: str) -> None:
    """A link to another page that keeps the session."""
    st.page_link(FOLDER / f"{name}.py", label=f"{label} →")
