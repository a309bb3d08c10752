"""The parts that pages are made of: a heading, a fit with progress, results and downloads."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st

from crr_core import Bounds, Estimate, Model
from crr_core.arrays import Progress
from crr_core.messages import ENGLISH, Messages
from crr_core.report.sentences import pooling_notes
from crr_core.report.table import Table
from crr_core.spec import Specification
from pages.widgets import text
from pages.widgets.faults import deferred
from pages.widgets.navigation import navigation
from pages.widgets.session import KEY, Session, start

TONES: dict[str, text.Tone] = {
    "sound": "sound",
    "caution": "caution",
    "doubtful": "serious",
    "failed": "serious",
}
MIME_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

T = TypeVar("T")

_bars = count()


def page(title: str = "", purpose: str = "") -> Session:
    """Begin a page, and return the visitor's session."""
    if KEY not in st.session_state:
        # A server's very first visitor may ask for a page by its address. Streamlit then runs that
        # script without app.py, until it has once seen a navigation.
        navigation()
        st.rerun()
    if title:
        st.title(title, anchor=False)
    text.small(purpose)
    return start()


@contextmanager
def working(label: str, stoppable: bool = False) -> Iterator[Progress]:
    """Show a progress bar, and hide older results, while slow work runs.

    Any click reruns the page, which ends the work at its next step; that is all "Stop" has to do.
    """
    slot = st.empty()
    row = slot.container(key=f"crr-working-{next(_bars)}", horizontal=True)
    bar = row.progress(0.0, label)
    if stoppable:
        row.button("Stop", key="stop")

    def progress(done: int, steps: int) -> None:
        bar.progress(min(done / steps, 1.0), f"{label}: step {done:,} of {steps:,}")

    try:
        yield progress
    finally:
        slot.empty()


def fitted(session: Session, spec: Specification | None = None) -> Model:
    """The model of the current settings (or of ``spec``), fitted with progress if it is new."""
    if session.recall(spec):
        return session.model(spec)
    with working("Learning from the covariates") as progress:
        return session.model(spec, progress)


def studied(
    session: Session, study: Callable[..., T], *args: Hashable, spec: Specification | None = None
) -> T:
    """``study(model, *args)`` at the current floors and level (or ``spec``'s), computed once."""
    s, model = spec or session.spec, fitted(session, spec)
    settings = {"epsilon": s.epsilon, "level": s.level, "gamma_floor": s.gamma_floor}
    key = (args, *settings.values())
    return session.cached(study.__name__, key, lambda: study(model, *args, **settings), s)


def estimate_of(session: Session, spec: Specification | None = None) -> Estimate:
    """The estimate at the current settings (or at ``spec``)."""
    return studied(session, Model.estimate, spec=spec)


def bounds_of(session: Session, spec: Specification | None = None) -> Bounds:
    """The bounds at the current settings (or at ``spec``)."""
    s, model = spec or session.spec, fitted(session, spec)
    return model.bounds(s.delta or 0, s.epsilon, s.level, gamma_floor=s.gamma_floor)


def verdict_box(estimate: Estimate) -> None:
    """What was imputed, then the verdict with its reasons. It goes beside every estimate."""
    found = estimate.verdict
    text.small(" ".join(each.message for each in pooling_notes(estimate)))
    if not found.reasons:
        text.box(TONES[found.grade], f"{found.headline(ENGLISH)} {found.caveat(ENGLISH)}")
        return
    steps = " ".join(found.next_steps(ENGLISH))
    inner = (
        text.bullets(reason.text(ENGLISH) for reason in found.reasons)
        + text.tag("p", steps and ENGLISH("verdict.next", steps=steps))
        + text.tag("p", found.caveat(ENGLISH), "small")
    )
    st.html(text.box_html(TONES[found.grade], found.headline(ENGLISH), inner))


def download(
    label: str, key: str, name: str, content: Callable[[], str | bytes] | bytes, **options: Any
) -> None:
    """A button that gives the file ``name``. A function is called only when it is pressed."""
    data = deferred(content, key) if callable(content) else content
    mime = MIME_TYPES[name.rpartition(".")[2]]
    st.download_button(label, data, name, mime, key=key, on_click="ignore", **options)


def _downloads(name: str, data: Callable[[], Table], images: bool, messages: Messages) -> None:
    with st.popover(messages("download.menu"), type="tertiary", key=f"download--{name}"):
        for kind in ("svg", "png") if images else ():
            st.button(messages(f"download.{kind}"), key=f"{kind}--{name}", width="stretch")
        for kind, make in (("csv", lambda: data().to_csv()), ("xlsx", lambda: data().to_xlsx())):
            label = messages(f"download.{kind}")
            download(label, f"{kind}--{name}", f"crr-{name}.{kind}", make, width="stretch")


def chart(
    name: str, figure: go.Figure, data: Callable[[], Table], alt: str, messages: Messages = ENGLISH
) -> None:
    """A figure that downloads as SVG and PNG, and its data as CSV and xlsx.

    ``name`` is unique on the page, in lower case with hyphens; ``alt`` describes the figure.
    """
    with st.container(key=f"exhibit-{name}"):
        st.plotly_chart(figure, key=f"figure-{name}", config={"displayModeBar": False}, alt=alt)
        _downloads(name, data, True, messages)


def table(name: str, data: Table, most: int = 300) -> None:
    """A table that downloads whole as CSV and xlsx; the page shows up to ``most`` rows."""
    shown = Table(data.columns, data.rows[:most], data.messages)
    with st.container(key=f"exhibit-{name}"):
        st.html(f'<div class="crr-table" tabindex="0">{shown.to_html()}</div>')
        if len(data.rows) > most:
            text.small(f"The first {most:,} of {len(data.rows):,} rows. The download has all.")
        _downloads(name, lambda: data, False, data.messages)
