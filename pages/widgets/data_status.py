"""What was read, what waits for the user's word, and which covariates to add."""

from typing import Any

import streamlit as st

from crr_core.data.suggestions import suggest
from crr_core.data.values.codes import CODE_NOTICES
from crr_core.report.sentences import data_summary, file_names
from crr_core.workbench import data_tables
from crr_core.workbench.draft import Draft, discard, edit, without_flags
from crr_core.workbench.session import Session
from pages.widgets import data_files, findings, show, text
from pages.widgets.faults import explained
from pages.widgets.language import messages, say, t


def _readings(session: Session, draft: Draft) -> None:
    """The readings to choose from, side by side."""
    columns = st.columns(max(len(draft.proposals), 2))
    for at, each in enumerate(draft.proposals):
        with columns[at], st.container(border=True, height="stretch", key=f"reading-{at}"):
            text.write(say(each.title), style="heading")
            text.write(without_flags(say(each.outcome)))
            text.small(*map(say, each.reasons))
            chosen = st.button(t("Read it this way"), key=f"choose-reading-{at}")
        if chosen:
            data_files.read(session, draft.sources, each.reading, draft.parsed_for(each.reading))


def waiting(session: Session, draft: Draft) -> None:
    """An upload that is not in use yet, and why."""
    m = messages()
    names = file_names([source.name for source in draft.sources], m)
    if draft.error:
        text.write(t("{files}: not read yet", files=names), style="heading")
        text.error(without_flags(say(draft.error)))
        _readings(session, draft)
    elif draft.dataset:
        text.write(t("{files}: please confirm", files=names), style="heading")
        text.write(t("Read this way: {summary}", summary=data_summary(draft.dataset, m)))
    findings.show(draft.doubts, "doubts", None)
    with st.container(horizontal=True, vertical_alignment="center"):
        if draft.doubts:
            st.button(
                t("That is right"), type="primary", on_click=explained()(edit), args=[session]
            )
        st.button(t("Cancel"), on_click=discard, args=[session])
        still = "" if session.lost else t("Still in use: {name}.", name=session.name(m))
        text.small(f"{t('Correct the choices below, or cancel.')} {still}")


def in_use(session: Session) -> None:
    """The data in use, and what was noticed in reading them."""
    m, found = messages(), [n for n in session.dataset.data.notices if n.code not in CODE_NOTICES]
    st.html(
        text.tag("p", session.name(m), "heading")
        + text.tag("p", data_summary(session.dataset, m), "lead")
        + text.tag("p", m(f"example.{session.example.key}") if session.example else "", "small")
    )
    data_files.presets(session)
    findings.show([each for each in found if each.severity != "note"])
    notes = [each for each in found if each.severity == "note"]
    if said := [without_flags(f"{each.text(m)} {each.advice(m)}".strip()) for each in notes]:
        text.box("note", t("How it was read"), said)


def suggestions(session: Session) -> None:
    """The columns that would serve as covariates, to accept in one step."""
    found = session.of_data("suggestions", lambda: suggest(session.dataset))
    reading = session.spec.reading
    with st.container(key="data_suggestions"):
        if found.usable:
            with st.container(horizontal=True, vertical_alignment="center"):
                text.write(
                    t(
                        "Suggested covariates: {names:and}. They let CRR allow for some kinds of "
                        "people being easier to record.",
                        names=found.usable,
                    )
                )
                add = explained()(lambda: edit(session, **vars(found.accepted(reading))))
                kind: Any = "secondary" if reading.covariates else "primary"
                st.button(t("Use these covariates"), on_click=add, type=kind)
        if found.left_out:
            with st.expander(
                t("Columns not suggested as covariates: {count:n}", count=len(found.left_out))
            ):
                show.table("left-out", data_tables.left_out(found, messages()))
