"""The self-contained report."""

from functools import partial

import streamlit as st

from crr_core.comparators import Comparison
from crr_core.comparators.comparison import comparison_for, slow_methods
from crr_core.options import LANGUAGES, REPORT_METHODS, SUPPRESS_BELOW
from crr_core.report import recipes
from crr_core.report.document import html_report
from pages.widgets import results, text
from pages.widgets.controls import choice
from pages.widgets.language import messages, t
from pages.widgets.session import start
from pages.widgets.show import download, working


def _other_methods() -> Comparison:
    """The methods last shown on the Checks page, or else a quick set."""
    session, spec, model = start(), start().spec, results.fitted()
    held: Comparison | None = session.peek("comparison", key := (spec.epsilon, spec.level))
    if held:
        return held
    quick = [name for name in REPORT_METHODS if name not in slow_methods(model.data, spec)]
    with working(t("Comparing methods")) as progress:
        made = comparison_for(model.data, spec, quick, model=model, progress=progress)
    return session.keep("comparison", key, made)


def show() -> None:
    """The report's few options, and its download."""
    session, spec, store, m = start(), start().spec, start().kept, messages()
    text.write(m("ui.report.lead"), style="lead")
    text.write(
        m("ui.report.holds", scenarios=len(session.scenarios))
        + " "
        + m("ui.report.by" if spec.by else "ui.report.no_groups", by=spec.by)
    )
    wide, middle, narrow = st.columns([3, 1.3, 1.7])
    title = choice(
        store, wide.text_input, t("Title"), "report_title", "", placeholder=t("Optional")
    )
    names = {"options": [*LANGUAGES], "format_func": LANGUAGES.get}
    language = choice(
        store, middle.selectbox, t("Language"), "report_language", m.language, **names
    )
    label, least = t("Suppress counts below"), {"min_value": 0, "help": m("help.suppress")}
    smallest = choice(store, narrow.number_input, label, "suppress_below", SUPPRESS_BELOW, **least)
    compared = choice(store, st.checkbox, t("Compare with other methods"), "report_methods", True)
    make = partial(
        html_report,
        session.dataset,
        spec,
        results.checked(),
        language=language,
        title=title,
        suppress_below=smallest,
        comparison=_other_methods() if compared else None,
        scenarios=tuple(session.scenarios.values()),
        recipes=recipes.both,
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        download(
            t("Download the report"), "download_report", "crr-report.html", make, type="primary"
        )
        preview = st.toggle(t("Preview it here"), key="preview_report")
    results.summary()
    if preview:
        st.iframe(make(), height=900)
