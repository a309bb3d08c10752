"""The parts that pages are made of: views, progress, figures, tables and downloads."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from html import escape
from itertools import count
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from crr_core.arrays import Progress
from crr_core.report.table import Table
from crr_core.workbench.session import CHECKS
from pages.widgets import data_draft, look, text
from pages.widgets.controls import REFUSED
from pages.widgets.faults import Halted, deferred, explained
from pages.widgets.language import local, messages, t
from pages.widgets.navigation import link, navigation
from pages.widgets.session import KEY, Session, start

View = tuple[str, Callable[[], None]]
MIME_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

_serials = count()


def page(title: str = "") -> Session:
    """Begin a page, and return the visitor's session."""
    if KEY not in st.session_state:
        # A server's very first visitor may ask for a page by its address. Streamlit then runs that
        # script without app.py, until it has once seen a navigation.
        navigation()
        st.rerun()
    session, m = start(), messages()
    with st.container(key="crr-top"):
        if title:
            with st.container(key="crr-title", gap=None):
                st.title(title, anchor=False)
                meant = not (session.lost or data_draft.pending(session))
                text.write(session.name(m) * meant, style="small crr-without-sidebar")
        if session.lost and not data_draft.pending(session):
            text.box("caution", m("ui.lost"))
            with st.container(horizontal=True, vertical_alignment="center"):
                if title:
                    link("data", t("Upload the files"))
                link("share", t("Reopen a saved analysis"), "saving")
                again = explained()(lambda: session.update(reading=session.spec.reading))
                st.button(t("Use the synthetic example instead"), on_click=again)
        elif session.partial:
            text.box("caution", m("ui.partial"))
        if REFUSED in st.session_state:
            text.error(st.session_state.pop(REFUSED))
    return session


def ready(session: Session) -> None:
    """End the view here unless the data in use are the ones that the visitor means."""
    if data_draft.pending(session):
        text.box("caution", t("Your upload is not in use yet: it waits for you on the Data page."))
        with st.container(horizontal=True, vertical_alignment="center"):
            link("data", t("Finish the upload"))
            st.button(t("Cancel the upload"), on_click=data_draft.discard, args=(session,))
    if data_draft.pending(session) or session.lost:
        raise Halted


def views(
    question: str, parts: Mapping[str, View], onward: tuple[str, str], free: Collection[str] = ()
) -> None:
    """A page: its question, its views as tabs of which only the open one runs, and the next step.

    The views named in ``free`` need no data. Checks that are pending run once all else is drawn.
    """
    session, first = page(question), next(iter(parts))
    labels, key = [label for label, _ in parts.values()], local(f"views-{first}")
    asked = st.query_params.pop("open", None)
    if asked or key not in st.session_state:
        st.session_state[key] = parts.get(asked or st.query_params.get("view", ""), parts[first])[0]
    at = labels.index(st.session_state[key])
    name = list(parts)[at]
    if st.query_params.get("view", first) != name:
        st.query_params["view"] = name
    with st.tabs(labels, key=key, on_change="rerun")[at]:
        checks = st.container(key="crr-checks")
        with explained():
            if name not in free:
                ready(session)
            with explained():
                parts[name][1]()
            with st.container(key="crr-next"):
                link(onward[0], t("Next: {step}", step=onward[1]))
            if name not in free and session.unchecked:
                with checks:
                    _resume(CHECKS) if session.cancelled(CHECKS) else _watch_checks()


def _resume(task: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        text.write(t("{task}: cancelled.", task=_label(task)))
        st.button(t("Start again"), key=f"resume-{next(_serials)}", on_click=start().resume)


def _label(task: str) -> str:
    return t("Checking the assumption on your lists") if task == CHECKS else task


def _bar(row: Any, task: str) -> Progress:
    bar = row.progress(0.0, label := _label(task))

    def progress(done: int, steps: int) -> None:
        said = t("{task}: step {done:n} of {steps:n}", task=label, done=done, steps=steps)
        bar.progress(min(done / max(steps, 1), 1.0), said if steps else label)

    return progress


@st.fragment(run_every=0.5)
@explained()
def _watch_checks() -> None:
    """The progress of the checks on the assumption. When they end, the page is drawn again."""
    session, row = start(), st.container(horizontal=True, vertical_alignment="center")
    model = None if session.cancelled(CHECKS) else session.unchecked
    if not (steps := model and session.check(model)):
        st.rerun()
    _bar(row, CHECKS)(*steps)
    row.button(t("Cancel"), key="cancel-checks", on_click=session.cancel, args=(CHECKS,))


def detail(label: str, key: str) -> Any:
    """An expander if it is open, or else None, so that its content is computed only when wanted."""
    expander = st.expander(label, key=local(key), on_change="rerun")
    return expander if expander.open else None


@contextmanager
def working(task: str, on_request: bool = False) -> Iterator[Progress]:
    """Show a progress bar with a Cancel button, and hide older results, while slow work runs.

    Any click reruns the page, which ends the work at its next step. Unless the work began
    ``on_request``, the rerun would begin it again, so after Cancel it ends the view instead.
    """
    session, serial = start(), next(_serials)
    if session.cancelled(task):
        _resume(task)
        raise Halted
    slot = st.empty()
    row = slot.container(key=f"crr-working-{serial}", horizontal=True, vertical_alignment="center")
    row.html(look.rule(look.WITHOUT_OLD_RESULTS))
    progress, cancel = _bar(row, task), None if on_request else lambda: session.cancel(task)
    row.button(t("Cancel"), key=f"cancel-{serial}", on_click=cancel)
    try:
        yield progress
    finally:
        slot.empty()


def download(
    label: str, key: str, name: str, content: Callable[[], str | bytes] | bytes, **options: Any
) -> None:
    """A button that gives the file ``name``. A function is called only when it is pressed."""
    data = deferred(content, key) if callable(content) else content
    mime = MIME_TYPES[name.rpartition(".")[2]]
    st.download_button(label, data, name, mime, key=key, on_click="ignore", **options)


def _downloads(name: str, data: Callable[[], Table], images: bool) -> None:
    m = messages()
    with st.popover(m("download.menu"), type="tertiary", key=f"download--{name}"):
        for kind in ("svg", "png") if images else ():
            st.button(m(f"download.{kind}"), key=f"{kind}--{name}", width="stretch")
        for kind, make in (("csv", lambda: data().to_csv()), ("xlsx", lambda: data().to_xlsx())):
            label = m(f"download.{kind}")
            download(label, f"{kind}--{name}", f"crr-{name}.{kind}", make, width="stretch")


def chart(name: str, figure: go.Figure, data: Callable[[], Table], alt: str) -> None:
    """A figure that downloads as SVG and PNG, and its data as CSV and xlsx.

    ``name`` is unique on the page, in lower case with hyphens; ``alt`` describes the figure.
    """
    with st.container(key=f"exhibit-{name}"):
        st.plotly_chart(figure, key=f"figure-{name}", config={"displayModeBar": False}, alt=alt)
        _downloads(name, data, True)


def table(name: str, data: Table, most: int = 300) -> None:
    """A table that downloads whole as CSV and xlsx; the page shows up to ``most`` rows."""
    shown = Table(data.columns, data.rows[:most], data.messages).to_html()
    about = f'role="group" aria-label="{escape(", ".join(data.columns[:3]))}"'
    with st.container(key=f"exhibit-{name}"):
        st.html(f'<div class="crr-table" tabindex="0" {about}>{shown}</div>')
        if len(data.rows) > most:
            rows = {"most": most, "rows": len(data.rows)}
            text.small(t("The first {most:n} of {rows:n} rows. The download has all.", **rows))
        _downloads(name, lambda: data, False)
