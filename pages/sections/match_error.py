"""What errors in the matching would do to the estimate."""

import streamlit as st

from crr_core.figures.matching import match_error_figure
from crr_core.report.matching import match_error_sentence, match_error_table
from crr_core.studies.match_error import shares_reaching, sweep_match_error
from pages.widgets import results, text
from pages.widgets.controls import control
from pages.widgets.language import messages, t
from pages.widgets.session import start
from pages.widgets.show import chart


def _slider(label: str, field: str, shares: dict[str, float]) -> None:
    def store(new: float) -> None:
        start().update(**shares | {field: round(new, 4)})

    scale = {"max_value": max(0.3, shares[field]), "step": 0.01, "format": "percent"}
    control(st.slider, label, field, shares[field], store, min_value=0.0, **scale)


def show() -> None:
    """The estimate corrected for the two shares of error, and against the first of them."""
    session, m, estimate, top = start(), messages(), results.estimate_of(), st.container()
    missed, false = session.spec.missed_matches, session.spec.false_matches
    missed, false = 0.05 if missed is false is None else missed or 0.0, false or 0.0
    both = {"missed_matches": missed, "false_matches": false}
    with st.container(horizontal=True, gap="large"):
        _slider(t("True matches missed"), "missed_matches", both)
        _slider(t("Matches that are false"), "false_matches", both)
    shares = [(each, false) for each in (missed, *shares_reaching(missed))]
    chosen, *sweep = sweep_match_error(
        results.fitted(), shares, session.spec.epsilon, estimate.level
    )
    said = match_error_sentence(chosen, m)
    with top:
        own = m("matching.errors_own") if session.dataset.matching else ""
        results.lead(estimate, said, m("matching.errors"), own)
    chart(
        "match-error",
        match_error_figure(sweep, chosen.missed, m),
        lambda: match_error_table(sweep, m),
        said,
    )
    text.small(m("matching.errors_alike"))
    results.verdict_box(estimate)
