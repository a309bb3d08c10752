"""A view for a projector: large type, one slider, no jargon, and the warnings still there."""

import math

import streamlit as st

from crr_core.figures.answer import answer_figure
from crr_core.figures.lesson import lesson_figure
from crr_core.messages import Messages
from crr_core.report import sentences, tables
from crr_core.studies.two_list_lesson import lesson
from pages.widgets import show, text
from pages.widgets.controls import bound, choice, language_choice

STEPS = (0.0, 0.2, 0.4, 0.7, 1.1)
LARGE = {"font": {"size": 19}, "legend": {"font": {"size": 17}}}
LARGE_AXIS = {"tickfont": {"size": 18}, "title": {"font": {"size": 18}}}

session = show.page()


def step_name(delta: float, m: Messages) -> str:
    if delta in STEPS:
        return m(f"present.step_{STEPS.index(delta)}")
    return m("present.custom", factor=math.exp(delta))


def the_estimate(m: Messages) -> None:
    model, estimate = show.fitted(session), show.estimate_of(session)
    bounds, verdict = show.bounds_of(session), estimate.verdict
    source = m(f"example.{session.example.key}") if session.example else f"{session.title}:"
    text.small(f"{source} {sentences.data_summary(session.dataset, m)}")
    text.write(*sentences.plain_answer(estimate, m), style="lead")
    warnings = (*verdict.reasons, *bounds.warnings)
    if warnings:
        plain = dict.fromkeys(sentences.plain_warning(each, m) for each in warnings)
        grade = "caution" if verdict.grade == "sound" else verdict.grade
        text.box(show.TONES[grade], m(f"verdict.{grade}"), plain)
    if not estimate.failed:
        left, right = st.columns([2, 3], gap="large", vertical_alignment="center")
        bound(
            left.select_slider,
            m("present.question"),
            f"dependence_{m.language}",
            bounds.delta,
            lambda delta: session.update(delta=delta),
            options=sorted({*STEPS, bounds.delta}),
            format_func=lambda delta: step_name(delta, m),
        )
        with right:
            text.write(sentences.plain_range(bounds, m))
    figure = answer_figure(estimate, bounds, session.true_total, m, height=320)
    figure.update_layout(LARGE, xaxis=LARGE_AXIS, yaxis=LARGE_AXIS).update_shapes(
        label_font_size=16
    )
    alt = m("report.answer_caption")
    show.chart("present", figure, lambda: tables.estimate_table(estimate, bounds, m), alt, m)
    assumed = f"{sentences.assumption(model, m)} {verdict.caveat(m)}"
    text.small(sentences.plain_pooling(estimate, m), assumed)
    with st.expander(m("present.details")):
        text.notices((*estimate.warnings, *bounds.warnings), m)
        text.small(sentences.methods_paragraph(model, session.spec, m))


def the_lesson(m: Messages) -> None:
    text.write(m("lesson.intro", total=lesson(0.3).true_total))
    reach, copying = (
        choice(
            session.kept,
            column.select_slider,
            m(f"lesson.{name}"),
            f"lesson_{name}",
            start,
            m.language,
            options=[tenth / 10 for tenth in tenths],
            format_func=m.percent,
        )
        for column, name, start, tenths in zip(
            st.columns(2, gap="large"),
            ("reach", "copying"),
            (0.3, 0.0),
            (range(2, 7), range(7)),
            strict=True,
        )
    )
    found = lesson(reach, copying)
    total = round(found.documented + found.unseen, -2)
    numbers = {"share": found.first_share, "estimate": total, "total": found.true_total}
    text.write(m("lesson.argument", **numbers), style="lead")
    figure = lesson_figure(found, m).update_layout(LARGE)
    show.chart("lesson", figure, lambda: tables.lesson_table(found, m), m("present.lesson_tab"), m)
    text.write(m("lesson.dependent" if copying else "lesson.independent"))


with st.container(key="crr-projector"):
    plain_choice = {"required": True, "label_visibility": "collapsed"}
    left, right = st.columns([3, 1])
    with right.container(horizontal_alignment="right"):
        language = language_choice(
            session, st.segmented_control, "Language / Idioma", "projector", **plain_choice
        )
    messages = Messages(language)
    view = choice(
        session.kept,
        left.segmented_control,
        "View / Vista",
        "projector_view",
        "estimate",
        language,
        options=["estimate", "lesson"],
        format_func=lambda name: messages(f"present.{name}_tab"),
        **plain_choice,
    )
    (the_estimate if view == "estimate" else the_lesson)(messages)
