"""Views for a projector: large type, one slider, no jargon, and the warnings still there."""

import math

import streamlit as st

from crr_core.figures.answer import answer_figure
from crr_core.figures.lesson import lesson_figure
from crr_core.report import evidence_sentences, sentences, tables
from crr_core.studies.two_list_lesson import lesson
from pages.widgets import results, text
from pages.widgets.controls import bound, choice
from pages.widgets.language import messages
from pages.widgets.look import PROJECTOR, rule
from pages.widgets.navigation import link
from pages.widgets.session import start
from pages.widgets.show import chart
from pages.widgets.sidebar import language_switch

STEPS = (0.0, 0.2, 0.4, 0.7, 1.1)
LARGE = {"font": {"size": 19}, "legend": {"font": {"size": 17}}}
LARGE_AXIS = {"tickfont": {"size": 18}, "title": {"font": {"size": 18}}}


def _slider(delta: float) -> None:
    """Five steps in words, and beyond them whole steps as far as the evidence reaches."""
    session, m = start(), messages()
    further = (*map(float, range(2, int(session.delta_reach))), session.delta_reach, delta)
    names = {each: m("ui.times", factor=round(math.exp(each), 1)) for each in further}
    names |= {each: m(f"present.step_{at}") for at, each in enumerate(STEPS)}
    look = {"options": sorted(names), "format_func": names.get}
    label = m("present.question")
    bound(
        st.select_slider, label, "dependence", delta, lambda new: session.update(delta=new), **look
    )


def show() -> None:
    """The estimate, for an audience."""
    session, m, model = start(), messages(), results.fitted()
    estimate, bounds = results.estimate_of(), results.bounds_of()
    verdict, warnings = estimate.verdict, (*estimate.verdict.reasons, *bounds.warnings)
    with st.container(key="crr-projector"):
        st.html(rule(PROJECTOR))
        source = m(f"example.{session.example.key}") if session.example else f"{session.name(m)}:"
        text.small(f"{source} {sentences.data_summary(session.dataset, m)}")
        text.write(*sentences.plain_answer(estimate, m), style="lead")
        text.write(evidence_sentences.claim(estimate, m))
        if plain := dict.fromkeys(sentences.plain_warning(each, m) for each in warnings):
            grade = "caution" if verdict.grade == "sound" else verdict.grade
            text.box(results.TONES[grade], m(f"verdict.{grade}"), plain)
        if not estimate.failed:
            left, right = st.columns([2, 3], gap="large", vertical_alignment="center")
            with left:
                _slider(bounds.delta)
            right.html(text.tag("p", sentences.plain_range(bounds, m)))
        figure = answer_figure(estimate, bounds, session.true_total, m, height=320)
        figure.update_layout(LARGE, xaxis=LARGE_AXIS, yaxis=LARGE_AXIS).update_shapes(
            label_font_size=16
        )
        alt = m("report.answer_caption")
        chart("present", figure, lambda: tables.estimate_table(estimate, bounds, m), alt)
        assumed = f"{sentences.assumption(model, m)} {verdict.caveat(m)}"
        text.small(sentences.plain_pooling(estimate, m), assumed)
        with st.expander(m("present.details")):
            text.notices((*estimate.warnings, *bounds.warnings))
            text.small(sentences.methods_paragraph(model, session.spec, m))
        link("method", m("present.lesson_tab"), "lesson")
        language_switch("projector_language")


def show_lesson() -> None:
    """Two invented lists, with sliders for their reach and for how far one follows the other."""
    m, store = messages(), start().kept
    with st.container(key="crr-projector"):
        st.html(rule(PROJECTOR))
        text.write(m("lesson.intro", total=lesson(0.3).true_total))
        left, right = (column.select_slider for column in st.columns(2, gap="large"))
        tenths, look = [n / 10 for n in range(7)], {"format_func": m.percent}
        reach = choice(
            store, left, m("lesson.reach"), "lesson_reach", 0.3, options=tenths[2:], **look
        )
        copying = choice(
            store, right, m("lesson.copying"), "lesson_copying", 0.0, options=tenths, **look
        )
        found = lesson(reach, copying)
        total = round(found.documented + found.unseen, -2)
        numbers = {"share": found.first_share, "estimate": total, "total": found.true_total}
        text.write(m("lesson.argument", **numbers), style="lead")
        figure = lesson_figure(found, m).update_layout(LARGE)
        chart("lesson", figure, lambda: tables.lesson_table(found, m), m("present.lesson_tab"))
        text.write(m("lesson.dependent" if copying else "lesson.independent"))
        language_switch("projector_language")
