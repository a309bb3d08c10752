"""The strata, with the choice of a subset for any one of them."""

from functools import partial

import streamlit as st

from crr_core.figures.groups import group_bars
from crr_core.report import tables
from crr_core.studies.groups import estimate_groups
from crr_core.workbench.session import MOST_OFFERED
from pages.sections.groups import offer
from pages.widgets import results, text
from pages.widgets.controls import choice, control
from pages.widgets.data_controls import one_of
from pages.widgets.language import messages, t
from pages.widgets.session import start
from pages.widgets.show import chart, table


def show() -> None:
    """What strata are, the column that defines them, and each one's estimate."""
    session, spec, m = start(), start().spec, messages()
    text.write(m("ui.strata.lead"), style="lead")
    text.write(m("ui.strata.how") if session.columns else m("ui.groups.none"))
    if not session.columns:
        return
    left, middle, right = st.columns(3)
    with left:
        one_of(
            t("Strata"),
            "strata_here",
            spec.strata,
            session.columns,
            session.stratify,
            t("No strata"),
        )
    if not (spec.strata and (strata := results.fitted().strata)):
        offer(session.likely_strata(), t("Use it as strata"), session.stratify)
        return
    working = {each.name: each.working for each in strata.each if each.subset}
    store, names = session.choices, list(working)
    name = choice(store, middle.selectbox, t("Stratum"), "stratum", names[0], options=names)
    own = dict(spec.stratum_subsets).get(name, ())
    with right:
        control(
            st.selectbox,
            t("Its own subset"),
            "stratum_subset",
            own,
            partial(session.set_stratum_subset, name),
            options=list(dict.fromkeys([(), *working[name][:MOST_OFFERED], own])),
            format_func=lambda subset: ", ".join(subset) or m.t("As in the sidebar"),
            help=m("help.stratum_subset"),
        )
    found = estimate_groups(results.fitted(), strata.column, spec.epsilon, None, spec.level)
    results.headline(results.estimate_of(), "text")
    numbers = tables.group_table(found, m)
    chart("strata", group_bars(found, m), lambda: numbers, m("report.groups_caption"))
    with st.expander(t("The strata in numbers")):
        table("strata-numbers", numbers)
    results.verdict_box(results.estimate_of(), full=True)
