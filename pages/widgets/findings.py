"""Warnings as findings: one for each cause, the gravest first, each with its remedy."""

import re
from collections.abc import Callable, Iterable, Sequence

import streamlit as st

from crr_core import Notice, Specification
from crr_core.causes import FIRST, Finding, Remedy, by_cause
from pages.widgets import text
from pages.widgets.faults import explained
from pages.widgets.language import messages, say, t
from pages.widgets.navigation import go
from pages.widgets.session import start

Apply = Callable[[Remedy], None]


def apply(remedy: Remedy) -> None:
    """Make a remedy's change of settings, and go to where its effect shows."""
    session = start()
    changed: Specification = remedy.apply(session.spec)
    session.update(**{k: v for k, v in vars(changed).items() if v != getattr(session.spec, k)})
    session.choices["match_now"] = remedy.action == "match"
    if remedy.action in ("delta", "match"):
        go(*(("sensitivity", "sweeps") if remedy.action == "delta" else ("data",)))


def button(remedy: Remedy, key: str, act: Apply = apply) -> None:
    """A label is read as Markdown, so a name with marks in it is written beside the button."""
    label = remedy.label(messages())
    with st.container(horizontal=True, vertical_alignment="center"):
        if not re.fullmatch(r"(\w|[.,'=-](?![.-])| )*", label):
            text.write(label)
            label = t("Do this")
        if st.button(label.replace("_", r"\_"), key=key):
            with explained():
                act(remedy)
                st.rerun()


def words(found: Finding) -> str:
    """A finding as HTML: its cause and advice, and what was measured one step away."""
    m = messages()
    title, details = found.title(m), found.details(m)
    if found.cause == "assumption":
        # The verdict has just said this, so the strongest evidence leads instead.
        title, *details = details
    said = text.tag("p", say(f"{title} {found.advice(m)}".strip()))
    return said + text.folded(t("What was found"), text.bullets(details))


def _finding(found: Finding, key: str, act: Apply | None, boxed: bool) -> None:
    remedy, spec = found.remedy, start().spec
    with text.panel(found.severity if boxed else "finding", key):
        st.html(words(found))
        if act and remedy and (remedy.action == "match" or remedy.apply(spec) != spec):
            button(remedy, f"remedy-{key}", act)


def listed(found: Sequence[Finding], key: str, act: Apply | None, boxed: bool = True) -> None:
    """The three gravest findings, and any others one step away. ``act`` applies a remedy."""
    rest = found[FIRST:]
    for at, each in enumerate(found[:FIRST]):
        _finding(each, f"{key}-{at}", act, boxed)
    if rest:
        with st.expander(t("More findings: {count:n}", count=len(rest))):
            for at, each in enumerate(rest, FIRST):
                _finding(each, f"{key}-{at}", act, boxed)


def show(notices: Iterable[Notice], key: str = "notices", act: Apply | None = apply) -> None:
    """Any warnings, as findings. ``key`` tells apart several calls on one page."""
    listed(by_cause(notices), key, act)
