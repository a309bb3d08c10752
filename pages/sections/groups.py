"""Estimates by group, and one group against another."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from crr_core.figures.groups import as_timeline, group_bars, group_timeline
from crr_core.figures.names import group_name
from crr_core.figures.sensitivity import contrast_figure
from crr_core.report import sentences, tables
from crr_core.report.evidence_sentences import tipping_evidence
from crr_core.studies.contrast import contrast_groups, sweep_contrast
from crr_core.studies.groups import Groups, estimate_groups
from crr_core.studies.sweeps import deltas_reaching
from crr_core.studies.tipping import group_tipping_point
from crr_core.workbench.groups import documented_by, imputed_sentence, most_missed
from pages.widgets import findings, results, text
from pages.widgets.controls import bound, choice
from pages.widgets.faults import Halted, explained
from pages.widgets.language import messages, t
from pages.widgets.navigation import link
from pages.widgets.session import start
from pages.widgets.show import chart, table


def offer(column: str | None, label: str, use: Callable[[str], None]) -> None:
    """Suggest a column, with how its documented people divide, and a button that uses it."""
    if column:
        text.write(messages()("ui.groups.suggested", column=column))
        st.button(label, type="primary", on_click=explained()(use), args=(column,))
        table("documented", documented_by(start(), column, messages()), most=12)


def _groups() -> Groups:
    """Ask for the column, and estimate its groups. Without a column, offer the likely ones."""
    session, m = start(), messages()
    if not session.columns:
        text.box("note", m("ui.groups.none"))
        link("data", t("Choose data with covariates, such as the synthetic example"))
        raise Halted
    spec, likely = session.spec, session.likely_group()
    if spec.by is None and likely in spec.reading.covariates:
        session.update(by=likely)
    if (by := session.spec.by) is None:
        text.write(m("ui.groups.choose"), style="lead")
    look = {"options": session.columns, "width": 320, "help": m("help.by")}
    bound(
        st.selectbox,
        t("Group by"),
        "by",
        by,
        session.group_by,
        **look,
        placeholder=t("Choose a column"),
    )
    if by is None:
        offer(likely, t("Group by it"), session.group_by)
        raise Halted
    return estimate_groups(
        results.fitted(), by, spec.epsilon, spec.delta, spec.level, **spec.bounding
    )


def show() -> None:
    """The documented and the estimated in each group."""
    groups, m, store = _groups(), messages(), start().choices
    said = filter(None, (most_missed(groups, m), sentences.groups_sentence(groups, m)))
    results.lead(results.estimate_of(), next(said, ""), *said)
    line = as_timeline(groups) and choice(store, st.toggle, t("As a line"), "as_line", True)
    figure = (group_timeline if line else group_bars)(groups, m)
    chart("groups", figure, lambda: tables.group_table(groups, m), m("report.groups_caption"))
    text.write(imputed_sentence(groups, m))
    with st.expander(t("The groups in numbers")):
        table("group-numbers", tables.group_table(groups, m))
    if flags := sentences.group_warnings(groups):
        with st.expander(t("Why some groups are flagged")):
            findings.show(flags, "groups", None)
    results.verdict_box(results.estimate_of())


def show_contrast() -> None:
    """Whether one group exceeds another, and how much dependence that survives."""
    groups, session, m = _groups(), start(), messages()
    if len(groups) < 2:
        text.box("note", t("This column has only one group. Choose another."))
        return
    pair, spec = session.contrast_in(groups), session.spec
    names = {"options": [g.name for g in groups], "format_func": partial(group_name, messages=m)}
    labels = {"first_group": t("Does this group"), "second_group": t("exceed this one?")}
    for at, (column, key) in enumerate(zip(st.columns(2), labels, strict=True)):
        store = partial(session.set_contrast, at)
        bound(column.selectbox, labels[key], key, pair[at], store, **names)
    claim, model, estimate = (groups.by, pair[0], pair[1]), results.fitted(), results.estimate_of()
    contrast = contrast_groups(model, *claim, spec.epsilon, spec.delta, spec.level, **spec.bounding)
    tip = results.studied(group_tipping_point, *claim)
    said = sentences.tipping_sentence(tip, m), sentences.contrast_sentence(contrast, m)
    results.lead(estimate, *said, tipping_evidence(tip, estimate, m))
    findings.show(contrast.warnings, "contrast")
    if tip.outcome != "unavailable":
        sweep = results.studied(sweep_contrast, *claim, deltas_reaching(spec.delta, tip.delta))
        figure = contrast_figure(sweep, spec.delta or 0, tip, m)
        chart("difference", figure, lambda: tables.gap_table(sweep, m), m("ui.alt.contrast"))
        text.small(m("ui.groups.worst_case"))
        with st.expander(t("The difference and the ratio in numbers")):
            table("contrast", tables.contrast_table(contrast, m))
    results.verdict_box(estimate)
