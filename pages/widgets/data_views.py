"""What was read: list sizes, overlaps, unknown values, and the rows behind each notice."""

import numpy as np
import streamlit as st

from crr_core import CaptureData, Dataset
from crr_core.data.offers import Offers
from crr_core.data.unknowns import declared, unknowns
from crr_core.figures.overlap import overlap_figure
from crr_core.report.tables import pattern_table
from crr_core.workbench import data_tables
from crr_core.workbench.draft import edit
from crr_core.workbench.session import Session
from pages.widgets import show, text
from pages.widgets.faults import explained
from pages.widgets.language import messages, t

PREVIEW_ROWS = 8


def overlaps(data: CaptureData) -> None:
    """The UpSet plot, and each list's size."""
    m, alt = messages(), t("The number of people with each combination of lists")
    show.chart("overlap", overlap_figure(data, m), lambda: pattern_table(data, m), alt)
    show.table("list-sizes", data_tables.list_sizes(data, m))


def unknown_values(session: Session) -> None:
    """What is unknown, by field and by list."""
    found = session.of_data("unknowns", lambda: unknowns(session.dataset))
    if (table := data_tables.unknown_shares(found, messages())).rows:
        text.write(t("What is unknown"), style="heading")
        text.small(t("The people with no value, and their share of each list."))
        show.table("unknown", table)
    elif found.fields:
        text.small(t("No field has blank values."))


def unknown_codes(session: Session) -> None:
    """The values that may mean unknown, to declare in one step, and those that were declared."""
    found = session.of_data("unknowns", lambda: unknowns(session.dataset))
    reading, change = session.spec.reading, explained()(lambda new: edit(session, missing_in=new))
    if found.codes:
        with text.panel("caution", "codes"):
            codes = "; ".join(f"{each.column}: {', '.join(each.values)}" for each in found.codes)
            text.write(f"{t('These values look like codes for unknown.')} {codes}")
            every = declared(reading, found.codes).missing_in
            st.button(t("Declare them unknown"), on_click=change, args=[every])
    for at, each in enumerate(rules := reading.missing_in):
        with st.container(horizontal=True, vertical_alignment="center"):
            text.write(t("In {column}, {values:or} means unknown.", **vars(each)))
            rest = rules[:at] + rules[at + 1 :]
            st.button(t("Undo"), key=f"undo_code_{at}", on_click=change, args=[rest])


def preview(offered: Offers) -> None:
    """The first rows as they were parsed, before any column has a meaning."""
    if (table := offered.table).columns:
        rows = data_tables.rows_of(table.show(np.arange(min(len(table), PREVIEW_ROWS))), messages())
        text.small(t("The first rows of {file}, of {rows:n}.", file=table.label, rows=len(table)))
        st.html(f'<div class="crr-table" tabindex="0">{rows.to_html()}</div>')


def excerpts(dataset: Dataset | None) -> None:
    """The rows that were set aside or doubted."""
    if not (dataset and dataset.excerpts):
        return
    with st.expander(t("Rows set aside or in doubt")):
        for at, each in enumerate(dataset.excerpts):
            text.write(each.notice.text(messages()))
            if each.total > (shown := len(each.rows)):
                text.small(t("The first {shown:n} of {rows:n} rows.", shown=shown, rows=each.total))
            show.table(f"rows-{at + 1}", data_tables.rows_of(each.rows, messages()))
