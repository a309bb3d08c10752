"""The table of strata, with the choice of a subset for any one of them."""

from functools import partial

import streamlit as st

from crr_core.estimation.strata import Strata
from crr_core.report import tables
from crr_core.studies.groups import estimate_groups
from pages.widgets import show, text
from pages.widgets.controls import choice, control
from pages.widgets.session import Session

MOST_OFFERED = 100


def _set_subset(session: Session, name: str, subset: tuple[str, ...]) -> None:
    own = dict(session.spec.stratum_subsets) | {name: subset}
    session.update(stratum_subsets=sorted(pair for pair in own.items() if pair[1]))


def _subset_controls(session: Session, strata: Strata) -> None:
    working = {each.name: each.working for each in strata.each if each.subset}
    left, right = st.columns(2)
    first = next(iter(working))
    name = choice(session.choices, left.selectbox, "Stratum", "stratum", first, options=[*working])
    own = dict(session.spec.stratum_subsets).get(name, ())
    with right:
        control(
            st.selectbox,
            "Its own subset",
            "stratum_subset",
            own,
            partial(_set_subset, session, name),
            options=list(dict.fromkeys([(), *working[name][:MOST_OFFERED], own])),
            format_func=lambda subset: ", ".join(subset) or "As in the sidebar",
            help="Only subsets that are identified in this stratum are offered. Choose by how the "
            "lists were gathered there, never by result.",
        )


def strata_section(session: Session, with_table: bool) -> None:
    """Without the table where the groups above are the strata."""
    model, spec = show.fitted(session), session.spec
    if not model.strata:
        return
    st.subheader("Strata", anchor=False)
    text.small(
        f"Each value of {spec.strata} is estimated by itself, from its own subset of the lists. "
        "One that is not identified adds its documented people and nobody unseen."
    )
    _subset_controls(session, model.strata)
    if with_table:
        found = estimate_groups(model, model.strata.column, spec.epsilon, None, spec.level)
        show.table("strata", tables.group_table(found))
