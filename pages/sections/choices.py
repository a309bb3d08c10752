"""The specification curve: every combination of the analyst's choices at once."""

from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any

import streamlit as st

from crr_core.figures.curve import curve_figure
from crr_core.options import LEARNERS
from crr_core.report import study_sentences as words
from crr_core.report import study_tables as tables
from crr_core.studies.curve import Plan
from crr_core.studies.sweeps import EPSILONS
from crr_core.workbench.plan import covariate_sets, growing_curve, worth_adding
from pages.widgets import results, text
from pages.widgets.controls import choice
from pages.widgets.language import messages, t
from pages.widgets.session import start
from pages.widgets.show import chart, table, working


def _also(
    label: str,
    key: str,
    options: Sequence[Any],
    usual: Sequence[Any],
    name: Callable[[Any], str] = str,
) -> list[Any]:
    look = {"format_func": name, "placeholder": t("No others"), "select_all": False, "wrap": True}
    store, key = start().choices, f"curve_{key}"
    return choice(store, st.multiselect, label, key, list(usual), options=options, **look)


def _plan() -> Plan:
    """The current settings come first; the controls add alternatives to each."""
    session, spec, m = start(), start().spec, messages()
    now, others, epsilon = (
        spec.reading.covariates,
        session.other_subsets,
        results.estimate_of().epsilon,
    )
    left, right = st.columns(2)
    with left:
        # Without covariates a fit costs nothing, and the subset is the choice that matters.
        subsets = _also(
            t("Other subsets"), "subsets", others, others[: 1 if now else 10], ", ".join
        )
        names = {name: m(f"ui.learner.{name}") for name in LEARNERS if name != spec.learner}
        learners = _also(t("Other learners"), "learners", [*names], ["logit"], names.__getitem__)
        floors, usual = [each for each in EPSILONS if each != epsilon], [0.01, 0.02] * bool(now)
        floors = _also(t("Other values of ε"), "epsilons", floors, usual, m.decimal)
    with right:
        spare = [name for name in session.columns if name not in now]
        added = _also(t("Add these covariates, together"), "added", spare, worth_adding(session))
        more = _also(t("Then add these too"), "more", [n for n in spare if n not in added], [])
        optional = [name for name in now if name != spec.strata]
        dropped = _also(t("Leave out each of these in turn"), "dropped", optional, [])
        label = m("ui.choices.bare_strata" if spec.strata else "ui.choices.bare")
        bare = choice(session.choices, st.checkbox, label, "curve_bare", True)
    sets = covariate_sets(session, added, more, dropped, bare)
    return Plan(
        (session.subset, *subsets), sets, (spec.learner, *learners), (spec.epsilon, *floors)
    )


def show() -> None:
    """The curve, computed on request."""
    session, m, _ = start(), messages(), results.fitted()
    text.write(m("ui.choices.lead"), style="lead")
    text.write(m("ui.choices.how"))
    plan = _plan()
    steps, button = len(plan.combinations), st.empty()
    curve = session.peek("curve", (plan, session.spec.level))
    label = t("Compute {steps:n} estimates", steps=steps) if curve is None else t("Continue")
    if not (curve and curve.complete) and button.button(label, type="primary", key="compute_curve"):
        button.empty()
        with (
            working(t("Estimating"), True) as progress,
            closing(growing_curve(session, plan)) as grown,
        ):
            for curve in grown:
                progress(len(curve.points), steps)
    if curve is None:
        return
    if not curve.complete:
        text.box("caution", m("ui.choices.stopped", done=len(curve.points), steps=steps))
    text.write(words.curve_sentence(curve, m), style="heading")
    if moves := words.move_sentences(curve, m):
        st.html(text.tag("p", t("Starting from your settings:")) + text.bullets(moves[:6]))
    if curve.ranked:
        chart(
            "curve", curve_figure(curve, m), lambda: tables.curve_table(curve, m), m("ui.alt.curve")
        )
    missing = len(curve.points) - len(curve.ranked)
    text.small(m("ui.choices.reading"), m("ui.choices.missing", count=missing) if missing else "")
    if curve.influence:
        with st.expander(t("How far each choice moves the answer")):
            table("influence", tables.influence_table(curve, m))
    with st.expander(t("Every estimate")):
        table("curve-numbers", tables.curve_table(curve, m))
    results.summary()
