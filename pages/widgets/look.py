"""The style sheet, the icon, and the script that saves figures as images."""

from pathlib import Path

import streamlit as st

_ASSETS = Path(__file__).parent

# Inline, because Streamlit would fetch a named icon from a font service.
ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">'
    '<circle cx="11" cy="16" r="10" fill="#2b8cca"/>'
    '<circle cx="21" cy="16" r="10" fill="#e69f00" fill-opacity=".75"/></svg>'
)
_STYLE = f"<style>{(_ASSETS / 'look.css').read_text(encoding='utf-8')}</style>"
_SCRIPT = f"<script>{(_ASSETS / 'images.js').read_text(encoding='utf-8')}</script>"


def install() -> None:
    """Add the style sheet and the script to the page."""
    st.html(_STYLE)
    with st.container(key="crr-script"):
        st.html(_SCRIPT, unsafe_allow_javascript=True)
