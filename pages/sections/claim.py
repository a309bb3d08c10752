"""How much dependence a claim about the total survives, set against the evidence."""

import streamlit as st

from crr_core.report.evidence_sentences import tipping_evidence
from crr_core.report.sentences import tipping_sentence
from crr_core.studies.tipping import total_tipping_point
from pages.sections.sweeps import delta_chart
from pages.widgets import results
from pages.widgets.controls import setting
from pages.widgets.language import messages, t
from pages.widgets.session import start


def show() -> None:
    """The tipping point of the user's claim, or of one halfway to the estimate."""
    session, m, estimate = start(), messages(), results.estimate_of()
    halfway = estimate.observed if estimate.failed else estimate.observed + estimate.unseen / 2
    suggested, spec = float(f"{halfway:.2g}"), session.spec
    box = {"min_value": 0.0, "max_value": 1e15, "step": 1000.0, "format": "%.0f", "width": 320}
    hint = {"value": None, "placeholder": t("For example, {number:.0f}", number=suggested)}
    setting(
        session, st.number_input, t("Your claim: the total exceeds"), "threshold", **box, **hint
    )
    threshold = suggested if spec.threshold is None else spec.threshold
    tip = results.studied(total_tipping_point, threshold)
    results.lead(estimate, tipping_sentence(tip, m), tipping_evidence(tip, estimate, m))
    delta_chart(spec, "tipping", tip)
    results.verdict_box(estimate, results.bounds_of().warnings)
