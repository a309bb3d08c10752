"""Confirming what each column is, and how the file is written."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st

from crr_core import Merge, Reading
from crr_core.data.offers import Offers
from crr_core.report.notation import join_names, split_names
from pages.widgets.controls import control
from pages.widgets.data_controls import one_of, several
from pages.widgets.data_draft import Draft, edit, pending, start_again
from pages.widgets.faults import explained
from pages.widgets.session import Session

LAYOUT_LABELS = {
    "columns": "A column for each list",
    "history": "A column of histories, such as 0110",
    "long": "A row for each person and list",
    "joined": "A file or sheet for each list",
}
SEPARATOR_LABELS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Space"}
ENCODING_LABELS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (Windows-1252)",
    "latin-1": "Western (ISO 8859-1)",
    "cp850": "Western (DOS)",
    "mac_roman": "Western (Mac)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}
DECIMAL_LABELS = {".": "Point (1.5)", ",": "Comma (1,5)"}
DATE_ORDER_LABELS = {"dmy": "Day first", "mdy": "Month first"}


def _layout(draft: Draft) -> str:
    reading = draft.reading
    if len(draft.sources) > 1 or reading.shape == "joined":
        return "joined"
    return "long" if reading.shape == "long" else "history" if reading.history else "columns"


def _set_layout(session: Session, layout: str, offered: Offers) -> None:
    changes: dict[str, dict[str, object]] = {
        "columns": {"lists": offered.likely_lists()},
        "history": {"history": offered.likely_history()},
        "long": {"shape": "long"},
        "joined": {"shape": "joined", "sheet": None},
    }
    start_again(session, **changes[layout])


def _without(names: Sequence[str], removed: Sequence[str | None]) -> tuple[str, ...]:
    return tuple(name for name in names if name not in removed)


def _set_lists(session: Session, reading: Reading, lists: tuple[str, ...]) -> None:
    """Merges lose the lists that have gone, and a new list stops being a covariate."""
    known, merges = set(lists), []
    for merge in reading.merges:
        if members := tuple(name for name in merge.lists if name in known):
            merges.append(Merge(merge.name, members))
            known.add(merge.name)
    edit(session, lists=lists, merges=merges, covariates=_without(reading.covariates, lists))


def _set_count(reading: Reading, session: Session, count: str | None) -> None:
    shape = "records" if count is None else "counts"
    edit(session, count=count, shape=shape, covariates=_without(reading.covariates, [count]))


def _field(
    session: Session,
    reading: Reading,
    label: str,
    field: str,
    options: Sequence[str] | Mapping[str, str],
    change: Callable[..., None],
    empty: str = "Detect",
) -> None:
    """A select box for one field of the reading, which ``change`` gets by name."""
    key, value = f"data_{field}", getattr(reading, field)
    one_of(label, key, value, options, lambda new: change(session, **{field: new}), empty)


def _lists(session: Session, reading: Reading, offered: Offers, layout: str) -> None:
    option = partial(_field, session, reading)
    if layout == "history":
        option("History column", "history", offered.columns, start_again, "Choose a column")
        control(
            st.text_input,
            "Names of the lists, one for each digit, with commas between",
            "data_names",
            join_names(reading.lists or ()),
            lambda names: edit(session, lists=split_names(names) or None, merges=()),
        )
        return
    if layout == "long":
        again = partial(start_again, shape="long", id=reading.id)
        option("Column that names the list", "source", offered.columns, again, "Choose a column")
    lists = reading.lists
    if lists is None:
        lists = offered.likely_lists() if layout == "columns" else offered.lists
    several(
        "Lists",
        "data_lists",
        lists,
        offered.lists,
        lambda names: _set_lists(session, reading, names),
        "Each list is one source's record of who died or disappeared.",
    )


def columns(session: Session, draft: Draft, offered: Offers) -> None:
    """The sheet, the layout, and the list, count, id and covariate columns."""
    reading, layout = draft.reading, _layout(draft)
    option, set_count = partial(_field, session, reading), partial(_set_count, reading)
    if offered.sheets and (layout != "joined" or len(draft.sources) > 1):
        option("Sheet", "sheet", offered.sheets, start_again)
    if len(draft.sources) == 1:
        possible = {
            name: words
            for name, words in LAYOUT_LABELS.items()
            if name != "joined" or offered.sheets or name == layout
        }
        one_of(
            "The file has",
            "data_layout",
            layout,
            possible,
            lambda new: _set_layout(session, new, offered),
        )
    _lists(session, reading, offered, layout)
    free = _without(offered.columns, (reading.lists or ()) if layout == "columns" else ())
    with st.container(horizontal=True):
        if layout in ("columns", "history"):
            empty = "None: a row is a person" if reading.shape else "Detect"
            option("Count column", "count", free, set_count, empty)
        option("Id column", "id", free, edit, "Detect" if reading.id else "None")
    if reading.shape is None and "count" in draft.error and layout in ("columns", "history"):
        uncounted = explained()(lambda: set_count(session, None))
        st.button("Count each row as one person", on_click=uncounted)
    several(
        "Covariates",
        "data_covariates",
        reading.covariates,
        free if pending(session) else session.dataset.candidates,
        lambda names: edit(session, covariates=names),
        "What makes some people likelier to be recorded than others, such as place or year. "
        "Nobody is dropped for a missing value.",
    )


def _reread(session: Session, **changes: object) -> None:
    """Keep the chosen columns if the file still has them."""
    edit(session, **changes)
    if (draft := pending(session)) and draft.error:
        start_again(session, **changes)


def file_options(session: Session, draft: Draft, offered: Offers | None) -> None:
    """How the file is written. Each choice is detected unless it is set."""
    reading = draft.reading
    option = partial(_field, session, reading)
    left, right = st.columns(2)
    with left:
        option("Encoding", "encoding", ENCODING_LABELS, _reread)
        option("Decimal mark", "decimal", DECIMAL_LABELS, edit)
        control(
            st.number_input,
            "Row of column names",
            "data_header_row",
            reading.header_row,
            lambda row: _reread(session, header_row=row),
            min_value=1,
            value=None,
            placeholder="Detect",
        )
    with right:
        option("Separator", "separator", SEPARATOR_LABELS, _reread)
        option("Dates such as 01/02/1984", "date_order", DATE_ORDER_LABELS, edit)
        control(
            st.text_input,
            "Values that mean unknown",
            "data_missing",
            join_names(reading.missing),
            lambda values: edit(session, missing=split_names(values)),
            placeholder="Such as 999,-1",
        )
    if offered:
        several(
            "Read as categories",
            "data_categorical",
            reading.categorical,
            _without(offered.columns, reading.lists or ()),
            lambda names: edit(session, categorical=names),
            "Covariates whose numbers are codes, such as a district's, and not amounts.",
        )
