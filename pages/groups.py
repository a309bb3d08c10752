"""Estimates by group, and one group against another."""

from dataclasses import replace
from functools import partial

import streamlit as st

from crr_core.estimation.grouping import few_valued
from crr_core.figures.groups import as_timeline, group_bars, group_timeline
from crr_core.figures.sensitivity import contrast_figure
from crr_core.messages import ENGLISH
from crr_core.report import sentences, tables
from crr_core.studies.contrast import contrast_groups, sweep_contrast
from crr_core.studies.groups import Groups, estimate_groups
from crr_core.studies.sweeps import deltas_reaching
from crr_core.studies.tipping import group_tipping_point
from pages.widgets import show, text
from pages.widgets.controls import bound, choice
from pages.widgets.navigation import link
from pages.widgets.strata import strata_section

session = show.page("Groups", "Who was missed? The groups add up to the total.")


def group_by(column: str) -> None:
    """Group by this column, which must then be a covariate."""
    reading = session.spec.reading
    covariates = tuple(dict.fromkeys((*reading.covariates, column)))
    session.update(reading=replace(reading, covariates=covariates), by=column, contrast=None)


def estimates(groups: Groups) -> None:
    text.write(sentences.groups_sentence(groups), style="lead")
    show.verdict_box(show.estimate_of(session))
    line = as_timeline(groups) and choice(session.choices, st.toggle, "As a line", "as_line", True)
    show.chart(
        "groups",
        group_timeline(groups) if line else group_bars(groups),
        lambda: tables.group_table(groups),
        "The documented and the estimated people in each group, with intervals",
    )
    show.table("group-numbers", tables.group_table(groups))
    text.small(ENGLISH("pooling.groups") if any(each.imputed for each in groups) else "")
    flags = [each for group in groups for each in group.warnings]
    if flags:
        with st.expander("Why some groups are flagged"):
            text.notices(flags)


def pick_pair(groups: Groups) -> tuple[str, str]:
    if session.spec.contrast is None:
        largest = sorted(groups, key=lambda group: (not group.identified, -group.observed))[:2]
        ranked = sorted(largest, key=lambda group: -group.raw_estimate)
        session.update(contrast=tuple(group.name for group in ranked))
    first, second = session.spec.contrast or ()

    def pick(old: str, other: str, order: int, new: str) -> None:
        session.update(contrast=(new, old if new == other else other)[::order])

    names = [group.name for group in groups]
    left, right = st.columns(2)
    for column, label, key, own, other, order in (
        (left, "Does this group", "first_group", first, second, 1),
        (right, "exceed this one?", "second_group", second, first, -1),
    ):
        bound(column.selectbox, label, key, own, partial(pick, own, other, order), options=names)
    return first, second


def contrast_section(groups: Groups) -> None:
    st.subheader("One group against another", anchor=False)
    first, second = pick_pair(groups)
    spec = session.spec
    claim, model = (groups.by, first, second), show.fitted(session)
    contrast = contrast_groups(
        model, *claim, spec.epsilon, spec.delta, spec.level, gamma_floor=spec.gamma_floor
    )
    tip = show.studied(session, group_tipping_point, *claim)
    text.write(sentences.contrast_sentence(contrast))
    text.notices(contrast.warnings)
    if tip.outcome == "unavailable":
        return
    text.write(sentences.tipping_sentence(tip), style="heading")
    sweep = show.studied(session, sweep_contrast, *claim, deltas_reaching(spec.delta, tip.delta))
    show.chart(
        "difference",
        contrast_figure(sweep, spec.delta or 0, tip),
        lambda: tables.gap_table(sweep),
        "The difference between the two groups against δ, with its tipping point",
    )
    text.small(
        "Each group may be off by its own δ, in opposite directions: this is the worst case."
    )
    with st.expander("The difference and the ratio in numbers"):
        show.table("contrast", tables.contrast_table(contrast))


data = session.dataset.data
columns = list(dict.fromkeys((*data.covariates, *session.dataset.candidates)))
if session.spec.by is None and data.covariates:
    session.update(by=session.spec.strata or next(iter(few_valued(data)), None))
if not columns:
    text.box("note", "These data have only lists and counts, so there is nothing to group by.")
    link("data", "Choose data with covariates, such as the synthetic example")
else:
    bound(
        st.selectbox,
        "Group by",
        "by",
        session.spec.by,
        group_by,
        options=columns,
        width=320,
        help="The learner must be able to tell the groups apart, so this column joins the "
        "covariates if it is not one already.",
    )
spec = session.spec
if spec.by is not None:
    model, floor = show.fitted(session), spec.gamma_floor
    found = estimate_groups(model, spec.by, spec.epsilon, spec.delta, spec.level, gamma_floor=floor)
    estimates(found)
    strata_section(session, with_table=spec.by != spec.strata)
    if len(found) > 1:
        contrast_section(found)
