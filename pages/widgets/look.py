"""The style sheet, the icon, and the script that saves figures as images."""

import json
from pathlib import Path

import streamlit as st

from pages.widgets.language import messages, t

_ASSETS = Path(__file__).parent

# Inline, because Streamlit would fetch a named icon from a font service.
ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">'
    '<circle cx="11" cy="16" r="10" fill="#2b8cca"/>'
    '<circle cx="21" cy="16" r="10" fill="#e69f00" fill-opacity=".75"/></svg>'
)
_STYLE = (_ASSETS / "look.css").read_text(encoding="utf-8")
_SCRIPT = (_ASSETS / "images.js").read_text(encoding="utf-8")
WITHOUT_OLD_RESULTS = '[data-testid="stMain"] [data-stale="true"] { visibility: hidden; }'
PROJECTOR = '[data-testid="stSidebar"], .st-key-crr-title { display: none; }'


def rule(css: str) -> str:
    """HTML for a rule that holds only while it is on the page."""
    return f'<i class="crr-rule"></i><style>{css}</style>'


def install() -> None:
    """Add the style sheet and the script, and tell both the language."""
    words = {"upload": t("Upload"), "enter": t("Press Enter to apply")}
    named = "".join(f"--{k}: {json.dumps(v, ensure_ascii=False)};" for k, v in words.items())
    st.html(f"<style>:root {{{named}}} {_STYLE}</style>")
    language = f"document.documentElement.lang = {json.dumps(messages().language)};"
    with st.container(key="crr-script"):
        st.html(f"<script>{language}{_SCRIPT}</script>", unsafe_allow_javascript=True)
