"""Make the self-contained report."""

from functools import partial

import streamlit as st

from crr_core.comparators import Comparison
from crr_core.comparators.comparison import comparison_for, slow_methods
from crr_core.options import REPORT_METHODS, SUPPRESS_BELOW
from crr_core.report import recipes, sentences
from crr_core.report.document import html_report
from pages.widgets import show, text
from pages.widgets.controls import choice, language_choice

session = show.page(
    "Report", "One HTML file that works offline and prints well. It holds no records."
)
model, estimate = show.fitted(session), show.estimate_of(session)
spec, store = session.spec, session.kept


def other_methods() -> Comparison:
    """The methods last shown on their own page, or else a quick set."""
    key = (spec.epsilon, spec.level)
    held: Comparison | None = session.peek("comparison", key)
    if held:
        return held
    quick = [name for name in REPORT_METHODS if name not in slow_methods(model.data, spec)]
    with show.working("Comparing methods") as progress:
        made = comparison_for(model.data, spec, quick, model=model, progress=progress)
        return session.keep("comparison", key, made)


text.write(sentences.answer(estimate), style="heading")
show.verdict_box(estimate)

wide, middle, narrow = st.columns([3, 1.3, 1.7])
title = choice(store, wide.text_input, "Title", "report_title", "", placeholder="Optional")
language = language_choice(session, middle.selectbox, "Language")
smallest = choice(
    store,
    narrow.number_input,
    "Suppress counts below",
    "suppress_below",
    SUPPRESS_BELOW,
    min_value=0,
    help="Smaller groups and strata are pooled and not named, and smaller overlaps are not drawn. "
    "0 shows all.",
)
compared = choice(store, st.checkbox, "Compare with other methods", "report_methods", True)
parts = [
    "The finding, its assumption and every warning",
    "The overlaps, and the figures for ε and δ",
    f"Groups by {spec.by}" if spec.by else "No groups: choose them on the Groups page",
    *([f"The strata of {spec.strata}, with their subsets"] if spec.strata else []),
    f"Pinned scenarios: {len(session.scenarios) or 'none'}",
    "The methods, and how to reproduce the result",
]
st.html(text.tag("p", "The report will hold:") + text.bullets(parts))

make = partial(
    html_report,
    session.dataset,
    spec,
    model,
    language=language,
    title=title,
    suppress_below=smallest,
    comparison=other_methods() if compared else None,
    scenarios=tuple(session.scenarios.values()),
    recipes=recipes.both,
)
with st.container(horizontal=True, vertical_alignment="center"):
    show.download("Download the report", "download_report", "crr-report.html", make, type="primary")
    preview = st.toggle("Preview it here", key="preview_report")
if preview:
    st.iframe(make(), height=900)
