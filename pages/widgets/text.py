"""Text that may hold users' words.

Streamlit reads labels, captions and messages as Markdown, with emoji codes, links and LaTeX. So
anything that can contain a column name, a value or a file name is written through this module, and
never put in a widget's label or help. Options of select boxes and multiselects are safe.
"""

from collections.abc import Iterable
from html import escape
from typing import Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from crr_core import Notice
from pages.widgets.language import messages

Tone = Literal["note", "sound", "caution", "serious"]


def tag(name: str, text: str, style: str = "") -> str:
    """One HTML element holding plain text; empty if the text is."""
    return f'<{name} class="crr-{style or "text"}">{escape(text)}</{name}>' if text else ""


def bullets(items: Iterable[str]) -> str:
    """An HTML list of plain texts; empty if there are none."""
    listed = "".join(tag("li", item) for item in items)
    return f"<ul>{listed}</ul>" if listed else ""


def write(*paragraphs: str, style: str = "") -> None:
    """Plain paragraphs. ``style`` is "lead", "small" or "heading"."""
    if any(paragraphs):
        st.html("".join(tag("p", paragraph, style) for paragraph in paragraphs))


def small(*paragraphs: str) -> None:
    """A caption."""
    write(*paragraphs, style="small")


def box_html(tone: Tone, title: str, inner: str = "", role: str = "status") -> str:
    """A toned box around a title and ready-made HTML."""
    heading = tag("p", title, "box-title" if inner else "")
    return f'<div class="crr-box crr-{tone}" role="{role}">{heading}{inner}</div>'


def panel(tone: str, key: str) -> DeltaGenerator:
    """A toned box that can hold buttons too."""
    return st.container(key=f"crr-panel-{tone}-{key}", gap="xsmall")


def folded(label: str, inner: str) -> str:
    """Ready-made HTML that opens on a click, with no new run; empty if it is."""
    return f"<details>{tag('summary', label, 'small')}{inner}</details>" if inner else ""


def box(tone: Tone, title: str, items: Iterable[str] = ()) -> None:
    """A toned box with a title and, if given, a list."""
    st.html(box_html(tone, title, bullets(items)))


def error(message: str) -> None:
    """One of CRR's own errors."""
    st.html(box_html("serious", message, role="alert"))


def notices(found: Iterable[Notice]) -> None:
    """Notices in one box for each severity, the worst first, each with its advice."""
    found, m = list(found), messages()
    for severity in ("serious", "caution", "note"):
        texts = [
            f"{each.text(m)} {each.advice(m)}".strip()
            for each in found
            if each.severity == severity
        ]
        if texts:
            inner = bullets(texts) if len(texts) > 1 else tag("p", texts[0])
            st.html(box_html(severity, "", inner))


def named(name: str, text: str) -> str:
    """An HTML paragraph that begins with its name in bold."""
    return f'<p class="crr-text"><strong>{escape(name)}.</strong> {escape(text)}</p>'
