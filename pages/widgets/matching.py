"""Matching on the Data page: the fields, the review of doubtful pairs, and the threshold."""

from dataclasses import replace
from typing import Any

import streamlit as st

from crr_core import Matching, Reading, dump_decisions, load_decisions, match_thresholds
from crr_core.data.load import prepare
from crr_core.figures.matching import threshold_figure
from crr_core.report import matching as words
from crr_core.workbench.matching import deciding, matched_on, next_pairs, offered_fields
from pages.widgets import data_draft, text
from pages.widgets.controls import control
from pages.widgets.faults import explained
from pages.widgets.language import local, messages, t
from pages.widgets.session import Session
from pages.widgets.show import chart, detail, download, table, working


def _use(session: Session, reading: Reading) -> None:
    """The slow part runs first, with progress. The parsed files keep it for the attempt."""
    draft = data_draft.shown(session)
    if reading.match and draft.parsed:
        with working(t("Matching"), on_request=True) as progress:
            prepare(draft.parsed, reading, progress)
    data_draft.attempt(session, draft.sources, reading, draft.parsed)
    session.kept["match_turn"] = session.kept.get("match_turn", 0) + 1
    st.rerun()


def _fields(
    session: Session, reading: Reading, chosen: tuple[str, ...], offered: tuple[str, ...]
) -> None:
    hint = t("Where the files call a column differently, type all its names, as in date=fecha.")
    options: dict[str, Any] = {
        "accept_new_options": True,
        "select_all": False,
        "wrap": True,
        "help": hint,
    }
    key, every = f"match_fields-{hash((chosen, offered))}", list(dict.fromkeys((*chosen, *offered)))
    with st.container(key="match_fields"):
        fields = st.multiselect(
            t("Fields to match on"), every, chosen, key=key, placeholder="", **options
        )
    with st.container(horizontal=True):
        label = t("Match again") if reading.match else t("Match people by name")
        go = tuple(fields) != reading.match and st.button(
            label, type="primary", disabled=not fields
        )
        reviewed = reading.decisions and not data_draft.pending(session)
        stop = reading.match and not reviewed and st.button(t("Join on an id instead"))
    if go or stop:
        _use(session, matched_on(reading, fields if go else ()))


def _review(session: Session, matching: Matching, turn: int) -> None:
    m, reading = messages(), session.spec.reading
    passed = session.choices.setdefault("match_passed", {})
    pairs, answers = next_pairs(matching, passed), {}
    labels = {"": t("Not decided"), "same": t("Same person"), "other": t("Different people")}
    text.write(words.review_sentence(matching, m))
    with st.form(f"match_review-{turn}", border=False):
        for at, pair in enumerate(pairs):
            left, right = st.columns([3, 2], gap="medium", vertical_alignment="center")
            left.html(f'<div class="crr-table">{words.pair_table(pair, m).to_html()}</div>')
            said, key = words.pair_sentence(pair, m), local(f"match_pair-{at}-{turn}")
            answers[pair] = right.radio(said, labels, format_func=labels.__getitem__, key=key)
        applied = st.form_submit_button(t("Apply decisions"), type="primary", disabled=not pairs)
    if applied:
        for pair in pairs:
            passed[pair.left, pair.right] = passed.pop((pair.left, pair.right), None)
        _use(session, deciding(reading, (p.decision(a == "same") for p, a in answers.items() if a)))


def _decisions(session: Session, turn: int) -> None:
    m, reading = messages(), session.spec.reading
    left, right = st.columns(2, gap="medium")
    file = right.file_uploader(t("Import decisions"), "json", key=f"match_import-{turn}")
    with left:
        said = {words.decision_sentence(each, m): each for each in reading.decisions}
        wrong = st.selectbox(
            t("Take back a decision"), said, None, key=f"match_undo-{turn}", placeholder=""
        )
        content, none = dump_decisions(reading.decisions), not reading.decisions
        download(
            t("Export decisions"), "match_export", "crr-decisions.json", content, disabled=none
        )
    if file:
        _use(session, deciding(reading, load_decisions(file.getvalue())))
    if wrong in said:
        _use(session, replace(reading, decisions=tuple(d for k, d in said.items() if k != wrong)))


def _thresholds(session: Session) -> None:
    m, settings = messages(), (session.dataset, session.subset, session.spec.level)
    with working(t("Trying other thresholds")) as progress:
        name = f"thresholds {settings[1:]}"
        found = session.of_data(name, lambda: match_thresholds(*settings, progress=progress))
    text.write(said := words.threshold_sentence(found, m))
    chart("thresholds", threshold_figure(found, m), lambda: words.threshold_table(found, m), said)
    table("threshold-table", words.threshold_table(found, m))


def show(session: Session) -> None:
    """Offer matching where there are several lists of names, or files that cannot be joined."""
    draft, waiting = data_draft.shown(session), data_draft.pending(session)
    reading, matching = draft.reading, None if waiting else session.dataset.matching
    name = f"fields {[each.sha256 for each in draft.sources]} {reading}"
    suggested, offered = session.of_data(name, lambda: offered_fields(draft.parsed, reading))
    if not (reading.match or suggested or (offered and draft.error)):
        return
    with st.container(border=True, key="matching"), explained():
        text.write(t("Matching"), style="heading")
        text.write("" if matching else messages()("matching.offer"))
        _fields(session, reading, reading.match or suggested, offered)
        if session.choices.pop("match_now", False) and suggested and not reading.match:
            _use(session, matched_on(reading, suggested))
        if matching is None:
            return
        if any(each.any() for each in matching.unnamed.values()):
            label, value = t("Count each record with no name as a person"), reading.include_unnamed
            control(
                st.toggle,
                label,
                "match_unnamed",
                value,
                lambda on: data_draft.edit(session, include_unnamed=on),
            )
        if expander := detail(t("Review doubtful pairs"), "match_review"):
            with expander, explained():
                _review(session, matching, turn := session.kept.get("match_turn", 0))
                _decisions(session, turn)
        if expander := detail(t("The estimate against the match threshold"), "match_thresholds"):
            with expander, explained():
                _thresholds(session)
