"""Confirming what each column is, and how the file is written."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st

from crr_core import Reading
from crr_core.data.offers import Offers
from crr_core.report.notation import join_names, split_names
from crr_core.workbench import layouts
from crr_core.workbench.draft import Draft, edit, pending, reread, start_again
from crr_core.workbench.session import Session
from pages.widgets.controls import control
from pages.widgets.data_controls import one_of, several
from pages.widgets.faults import explained
from pages.widgets.language import t


def _field(
    session: Session, reading: Reading, label: str, field: str,
    options: Sequence[str] | Mapping[str, str], change: Callable[..., None], empty: str = "",
) -> None:  # fmt: skip
    """A select box for one field of the reading, which ``change`` gets by name."""
    key, value, empty = f"data_{field}", getattr(reading, field), empty or t("Detect")
    one_of(label, key, value, options, lambda new: change(session, **{field: new}), empty)


def _lists(session: Session, reading: Reading, offered: Offers, layout: str) -> None:
    option, choose = partial(_field, session, reading), t("Choose a column")
    if layout == "history":
        option(t("History column"), "history", offered.columns, start_again, choose)
    elif layout in ("long", "regions"):
        again = partial(start_again, shape=layout, id=reading.id, match=reading.match)
        option(t("Column that names the list"), "source", offered.columns, again, choose)
    if layout in ("history", "wide", "sizes", "cross"):
        label, names = t("Names of the lists, in order, with commas between"), reading.lists or ()
        rename = lambda new: edit(session, lists=split_names(new) or None, merges=())  # noqa: E731
        control(st.text_input, label, "data_names", join_names(names), rename)
        return
    lists = offered.likely_lists() if layout == "columns" else offered.lists
    several(
        t("Lists"), "data_lists", lists if reading.lists is None else reading.lists, offered.lists,
        lambda names: edit(session, **layouts.list_choices(reading, names)),
        t("Each is one source's record of people. Type a pattern, such as in_*, to add several."),
        accept_new_options=True,
    )  # fmt: skip
    if layout == "columns":
        control(
            st.text_input, t("Word that means on the list"), "data_listed", reading.listed or "",
            lambda word: edit(session, listed=word.strip() or None), placeholder=t("1, yes or x"),
            help=t("Such as Checked. Type any if every filled cell, such as a date, means it."),
        )  # fmt: skip


def columns(session: Session, draft: Draft, offered: Offers) -> None:
    """The sheet, the layout, and the list, count, id and covariate columns."""
    reading, files, restart = draft.reading, len(draft.sources), partial(start_again, session)
    role, option = layouts.role_of(reading, files), partial(_field, session, reading)
    layout = "joined" if role == "joined" else layouts.layout_of(reading)
    if files > 1 or offered.sheets:
        roles = {k: words for k, words in layouts.ROLES.items() if k != "one" or files == 1}
        label = t("The files") if files > 1 else t("The sheets")
        one_of(
            label, "data_role", role, roles, lambda k: restart(**layouts.role_choices(k, offered))
        )
    if offered.sheets and (role == "one" or files > 1):
        option(t("Sheet"), "sheet", offered.sheets, start_again)
    if layout != "joined":
        one_of(
            t("The file has"), "data_layout", layout, layouts.LAYOUTS,
            lambda new: restart(**layouts.layout_choices(new, offered)),
        )  # fmt: skip
    _lists(session, reading, offered, layout)
    free = layouts.without(offered.columns, (reading.lists or ()) if layout == "columns" else ())

    def set_count(_: Session, count: str | None = None) -> None:
        edit(session, **layouts.count_choices(reading, count))

    with st.container(horizontal=True):
        if layout in ("columns", "history", "regions"):
            empty = t("None: a row is a person") if reading.shape else ""
            option(t("Count column"), "count", free, set_count, empty)
        if layout in ("columns", "history", "regions", "long", "joined") and not reading.match:
            option(t("Id column"), "id", free, edit, "" if reading.id else t("None"))
    if "--shape records" in draft.error:
        st.button(
            t("Count each row as one person"), on_click=explained()(set_count), args=[session]
        )
    several(
        t("Covariates"), "data_covariates", reading.covariates,
        free if pending(session) else session.dataset.candidates,
        lambda names: edit(session, covariates=names),
        t("What makes some people likelier to be recorded than others, such as place or year."),
    )  # fmt: skip


def file_options(session: Session, draft: Draft, offered: Offers | None) -> None:
    """How the file is written. Each choice is detected unless it is set."""
    reading, option = draft.reading, partial(_field, session, draft.reading)
    left, right = st.columns(2)
    with left:
        option(t("Encoding"), "encoding", layouts.ENCODINGS, reread)
        option(t("Decimal mark"), "decimal", layouts.DECIMALS, edit)
        control(
            st.number_input, t("Row of column names"), "data_header_row", reading.header_row,
            lambda row: reread(session, header_row=row), min_value=1, value=None,
            placeholder=t("Detect"),
        )  # fmt: skip
    with right:
        option(t("Separator"), "separator", layouts.SEPARATORS, reread)
        option(t("Dates such as 01/02/1984"), "date_order", layouts.DATE_ORDERS, edit)
        control(
            st.text_input, t("Values that mean unknown"), "data_missing",
            join_names(reading.missing), lambda values: edit(session, missing=split_names(values)),
            placeholder="999,-1",
        )  # fmt: skip
    if offered:
        free = layouts.without(offered.columns, reading.lists or ())
        if len(draft.sources) == 1 and not (reading.replicates or reading.match):
            option(t("Column that numbers the replicates"), "replicate", free, edit, t("None"))
        several(
            t("Read as categories"), "data_categorical", reading.categorical, free,
            lambda names: edit(session, categorical=names),
            t("Covariates whose numbers are codes, such as a district's, and not amounts."),
        )  # fmt: skip
