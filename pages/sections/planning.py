"""What more records would do: from the data in use, or from guesses."""

from functools import partial

import streamlit as st

from crr_core.figures.planning import plan_figure
from crr_core.planning import Plan, plan, plan_from_guesses
from crr_core.planning.guesses import guessed_sizes
from crr_core.planning.planner import MOST_PEOPLE, usual_delta
from crr_core.report.planning import plan_limits, plan_summary, plan_table
from pages.widgets import findings, results, text
from pages.widgets.controls import choice
from pages.widgets.language import messages, t
from pages.widgets.session import start
from pages.widgets.show import chart, ready, table


def _planned() -> Plan:
    """The controls, and the plan that they ask for."""
    session, spec = start(), start().spec
    pick, whole = partial(choice, session.kept), {"min_value": 1, "max_value": MOST_PEOPLE}
    sources = {"data": t("The data in use"), "guesses": t("Guesses, with no data")}
    offer = {"options": list(sources), "format_func": sources.get, "required": True}
    source = pick(st.segmented_control, t("Plan from"), "plan_from", "data", **offer)
    row = st.container(horizontal=True)
    if source == "guesses":
        sizes = pick(row.text_input, t("Guessed list sizes"), "plan_sizes", "A=2000, B=800, C=500")
        total = pick(row.number_input, t("Guessed total"), "plan_total", 10_000, step=1000, **whole)
    empty = {"value": None, "placeholder": t("Default"), "step": 100, **whole}
    records = pick(row.number_input, t("More records"), "plan_records", None, **empty)
    limits = {"min_value": 0.0, "max_value": 10.0, "step": 0.1, "format": "%g"}
    limits |= {"help": messages()("compare.page.plan_delta", delta=usual_delta())}
    delta = pick(row.number_input, t("δ to plan for"), "plan_delta", usual_delta(), **limits)
    if source == "guesses":
        return plan_from_guesses(
            guessed_sizes(sizes), total, records, delta, spec.level, direction=spec.direction
        )
    ready(session)
    return plan(results.fitted(), records, delta, spec.epsilon, spec.level, **spec.bounding)


def show() -> None:
    """The best use of more records, beside the width that δ leaves."""
    m, found = messages(), _planned()
    text.write(plan_summary(found, m), style="lead")
    findings.show(found.warnings, "plan", None)
    chart("plan", plan_figure(found, m), lambda: plan_table(found, m), m("compare.page.plan_alt"))
    text.write(plan_limits(found, m))
    table("plan-numbers", plan_table(found, m))
