"""Merging lists, filtering records and binning covariates."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from crr_core import Bin, Filter, Merge
from crr_core.data.reading import Limit
from crr_core.data.values.refine import kind_of
from crr_core.report.notation import read_limit, split_names
from crr_core.workbench.draft import without_flags
from crr_core.workbench.layouts import PERIODS, filter_words
from pages.widgets import text
from pages.widgets.faults import explained
from pages.widgets.language import local, messages, say, t
from pages.widgets.session import Session

_MOST_OPTIONS = 2_000
_FEW_LISTS = 8


def _key(session: Session, name: str) -> str:
    """A key that changes with the reading, so that a form is empty again once it is applied."""
    reading = session.spec.reading
    return local(f"{name}-{session.token}-{abs(hash(replace(reading, covariates=())))}")


def _apply(session: Session, **changes: Any) -> None:
    session.update(reading=replace(session.spec.reading, **changes))
    st.rerun()


def _applied(session: Session, field: str, describe: Callable[[Any], str]) -> None:
    rules = getattr(session.spec.reading, field)
    for at, rule in enumerate(rules):
        with st.container(horizontal=True, vertical_alignment="center"):
            text.write(describe(rule))
            undo = st.button(t("Undo"), key=f"undo_{field}_{at}")
        if undo:
            _apply(session, **{field: rules[:at] + rules[at + 1 :]})


def _column(session: Session, label: str, name: str, hint: str) -> "pd.Series[Any] | None":
    """Ask for a column, and give its distinct values in order, under its name."""
    candidates, key = session.dataset.candidates, _key(session, name)
    column = st.selectbox(label, candidates, index=None, placeholder=hint, key=key)
    if column is None:
        return None
    return session.cached(
        "values",
        column,
        lambda: session.dataset.values(column).drop_duplicates().sort_values().rename(column),
    )


def merges(session: Session) -> None:
    """Treat several lists as one."""
    _applied(session, "merges", lambda merge: f"{merge.name} = {' + '.join(merge.lists)}")
    text.small(t("Merge lists that are small, or that shared their information."))
    sizes, below = session.dataset.data.list_sizes, None
    if len(sizes) > _FEW_LISTS:
        below = st.number_input(
            t("Select every list with fewer people than"),
            min_value=1,
            value=None,
            placeholder="100",
            key=_key(session, "merge_below"),
        )
    members = st.multiselect(
        t("Lists to merge"),
        list(sizes),
        [name for name, size in sizes.items() if below and size < below],
        key=_key(session, f"merge_lists{below}"),
        select_all=False,
        wrap=True,
    )
    name = st.text_input(t("Name of the merged list"), key=_key(session, "merge_name")).strip()
    if st.button(t("Merge"), disabled=len(members) < 2):
        joined = t("{names:or}", names=members) if len(members) < 4 else t("Merged")
        merge = Merge(name or joined, tuple(members))
        _apply(session, merges=(*session.spec.reading.merges, merge))


def _range(values: "pd.Series[Any]", key: str) -> Sequence[Limit | None]:
    ends = ((t("From"), values.min()), (t("To"), values.max()))
    with st.container(horizontal=True):
        if kind_of(values) == "dates":
            hint = t("A date as YYYY-MM-DD, or a year. Leave it empty for no limit.")
            # Typed, since a calendar that reaches 9999, a code for unknown, freezes the browser.
            return [
                st.text_input(label, end.isoformat()[:10], key=key + label, help=hint).strip()
                or None
                for label, end in ends
            ]
        step = 1.0 if not (values % 1 > 0).any() else 0.1
        return [
            st.number_input(label, value=float(end), step=step, format="%g", key=key + label)
            for label, end in ends
        ]


def filters(session: Session) -> None:
    """Keep some of the records."""
    _applied(session, "filters", lambda rule: filter_words(rule, messages()))
    candidates = session.dataset.candidates
    hint = t("A year, region or perpetrator") if candidates else t("No columns to filter on")
    if (values := _column(session, t("Filter on"), "filter_column", hint)) is None:
        return
    column = str(values.name)
    key = _key(session, f"filter{candidates.index(column)}")
    chosen: list[str] = []
    known, low, high = values.dropna(), None, None
    if kind_of(values) == "categories":
        chosen = st.multiselect(
            t("Values"),
            list(known[:_MOST_OPTIONS]),
            key=key,
            accept_new_options=len(known) > _MOST_OPTIONS,
            select_all=False,
            wrap=True,
        )
    elif len(known):
        low, high = _range(known, key)
    missing = len(known) < len(values) and st.checkbox(t("And unknown"), key=f"{key}missing")
    nothing = not (chosen or missing) and low is None and high is None
    with st.container(horizontal=True):
        keep = st.button(t("Keep these"), disabled=nothing)
        drop = st.button(t("Leave these out"), disabled=nothing)
    if keep or drop:
        rule = Filter(column, tuple(chosen), low, high, missing, drop)
        _apply(session, filters=(*session.spec.reading.filters, rule))


def _bin_words(rule: Bin) -> str:
    edges = t("split at {edges}", edges=", ".join(map(str, rule.edges)))
    return f"{rule.column}: {say(PERIODS[rule.period]) if rule.period else edges}"


def bins(session: Session) -> None:
    """Turn a covariate's numbers or dates into groups."""
    reading = session.spec.reading
    _applied(session, "bins", _bin_words)
    values = _column(session, t("Covariate to bin"), "bin_column", t("An age, a year or a date"))
    if values is None:
        return
    column = str(values.name)
    if kind_of(values) == "categories":
        text.small(
            t("{column} holds categories. Only numbers and dates can be binned.", column=column)
        )
        return
    period, edges = None, ""
    if kind_of(values) == "dates":
        names = {key: say(words) for key, words in PERIODS.items()}
        period = st.selectbox(t("Group by"), list(names), format_func=names.__getitem__)
    else:
        text.small(
            t("It runs from {low} to {high}.", low=f"{values.min():g}", high=f"{values.max():g}")
        )
        edges = st.text_input(
            t("Start a new group at"), placeholder="18, 30, 60", key=_key(session, "bin_edges")
        )
    if st.button(t("Bin")):
        others = tuple(rule for rule in reading.bins if rule.column != column)
        new = Bin(column, tuple(map(read_limit, split_names(edges))), period)
        covariates = tuple(dict.fromkeys((*reading.covariates, column)))
        _apply(session, bins=(*others, new), covariates=covariates)


def show(session: Session) -> None:
    """The three of them, each folded away."""
    for label, key, controls in (
        (t("Merge lists"), "data_merges", merges),
        (t("Filter records"), "data_filters", filters),
        (t("Bin a covariate"), "data_bins", bins),
    ):
        with st.expander(label, key=local(key)), explained(lambda e: without_flags(say(e))):
            controls(session)
