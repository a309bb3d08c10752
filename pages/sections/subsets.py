"""The candidate subsets, ordered by their evidence."""

import streamlit as st

from crr_core.report import study_sentences, study_tables
from crr_core.studies.subsets import candidate_subsets
from pages.widgets import text
from pages.widgets.controls import choice
from pages.widgets.language import messages, t
from pages.widgets.session import start
from pages.widgets.show import table


def show() -> None:
    """How to choose, and what there is to choose from."""
    session, m = start(), messages()
    data, level = session.dataset.data, session.spec.level
    found = session.of_data(f"candidates {level}", lambda: candidate_subsets(data, level=level))
    text.write(m("ui.subsets.choose"), style="lead")
    text.write(f"{study_sentences.subsets_sentence(found, m)} {m('ui.subsets.how')}")
    text.small(
        t("The subset in use is {lists:and}.", lists=session.subset) if session.subset else "",
        m("ui.subsets.replicates") if data.replicates else "",
        m("ui.subsets.strata") if session.spec.strata else "",
    )
    label = t("Show each subset's estimate")
    if reveal := choice(session.choices, st.toggle, label, "subset_results", False):
        text.box("caution", m("ui.subsets.revealed"))
    table("subsets", study_tables.subset_table(found, reveal, m))
