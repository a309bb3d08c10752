"""The candidate subsets, ordered by their evidence."""

import streamlit as st

from crr_core.report import study_sentences, study_tables
from crr_core.studies.subsets import candidate_subsets
from pages.widgets import show, text
from pages.widgets.controls import choice

session = show.page("Choose the lists", "Which lists should the assumption be about?")
level = session.spec.level
found = session.cached(
    "candidates", level, lambda: candidate_subsets(session.dataset.data, level=level)
)

text.write(study_sentences.subsets_sentence(found), style="lead")
text.write(
    study_sentences.CHOOSE_BY_KNOWLEDGE,
    "A profile is the people on exactly those lists and no other. A subset is identified when none "
    "of its profiles is empty. The table is ordered by the rarest profile, which limits precision. "
    "Set your choice in the sidebar.",
    study_sentences.OVER_REPLICATES if session.dataset.data.replicates else "",
    "This table takes all the strata together. The Groups page has each stratum's own subsets."
    if session.spec.strata
    else "",
)
reveal = choice(session.choices, st.toggle, "Show each subset's estimate", "subset_results", False)
if reveal:
    text.box(
        "caution",
        "These estimates use no covariates and no floor. Each rests on its own untestable "
        "assumption. Where they differ, report the difference: picking the one you like would "
        "make its interval meaningless.",
    )
show.table("subsets", study_tables.subset_table(found, reveal))
