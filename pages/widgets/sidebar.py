"""The current data and the one set of controls, on every page."""

import math
from functools import lru_cache, partial

import streamlit as st

from crr_core.data.profiles import MAX_SUBSET
from crr_core.learners.settings import LIMITS
from crr_core.messages import Messages
from crr_core.options import DIRECTIONS, LANGUAGES, LEARNERS, TREATMENTS
from crr_core.report.sentences import data_summary
from crr_core.studies.sweeps import EPSILONS
from pages.widgets import data_draft, text
from pages.widgets.controls import bound, control, setting
from pages.widgets.data_controls import one_of, several
from pages.widgets.language import messages, set_language, t
from pages.widgets.session import Session
from pages.widgets.show import detail

LEVELS = (0.8, 0.9, 0.95, 0.99)


@lru_cache(maxsize=1024)
def _decimal(language: str, value: float) -> str:
    """Every run words each step of both sliders twice, and Babel is slow."""
    return Messages(language).decimal(value)


def _pick(session: Session, label: str, field: str, options: tuple[str, ...]) -> None:
    m = messages()
    look = {"format_func": lambda name: m(f"ui.{field}.{name}"), "help": m(f"help.{field}")}
    setting(session, st.selectbox, label, field, options=options, **look)


def _model_controls(session: Session) -> None:
    spec, m = session.spec, messages()
    control(
        st.multiselect,
        t("Subset of lists"),
        "subset",
        list(session.subset),
        lambda names: session.update(subset=tuple(names) or (None if spec.strata else ())),
        placeholder=t("Each stratum's own") if spec.strata else t("Choose lists"),
        options=session.dataset.data.lists,
        max_selections=MAX_SUBSET,
        select_all=False,
        wrap=True,
        help=m("help.subset"),
    )
    if session.columns:
        among = spec.reading.covariates, session.dataset.candidates
        several(t("Covariates"), "covariates", *among, session.set_covariates, m("help.covariates"))
    if spec.reading.covariates:
        _pick(session, t("Learner"), "learner", LEARNERS)


def _sliders(session: Session) -> None:
    spec, default, m = session.spec, session.default_epsilon, messages()
    epsilon, delta = default if spec.epsilon is None else spec.epsilon, float(spec.delta or 0)
    names = {value: _decimal(m.language, value) for value in sorted({*EPSILONS, default, epsilon})}
    names[default] = t("{epsilon:g} (default)", epsilon=default)
    control(
        st.select_slider,
        t("ε, floor on probabilities"),
        "epsilon",
        epsilon,
        lambda new: session.update(epsilon=None if new == default else new),
        options=list(names),
        format_func=names.get,
        help=m("help.epsilon"),
    )
    control(
        st.select_slider,
        t("δ, dependence allowed"),
        "delta",
        delta,
        lambda new: session.update(delta=new),
        options=sorted({*(n / 20 for n in range(round(20 * session.delta_reach) + 1)), delta}),
        format_func=partial(_decimal, m.language),
        help=m("help.delta"),
    )
    factor = {"factor": math.exp(delta)}
    text.small(m(f"ui.allowed.{spec.direction if delta else 'none'}", **factor))
    _pick(session, t("The true total may be"), "direction", DIRECTIONS)


def _expert_controls(session: Session) -> None:
    spec, number, m = session.spec, st.number_input, messages()
    empty = {"value": None, "placeholder": t("Default")}
    if session.columns:
        one_of(
            t("Strata"), "strata", spec.strata, session.columns, session.stratify, t("No strata")
        )
    if session.has_gaps:
        _pick(session, t("Unknown values"), "unknown", TREATMENTS)
    if session.has_gaps and spec.unknown == "impute":
        limits = dict(zip(("min_value", "max_value"), LIMITS["imputations"], strict=False))
        setting(session, number, t("Imputations"), "imputations", **limits, **empty)
    levels = {"options": sorted({*LEVELS, spec.level}), "format_func": m.percent}
    setting(session, st.selectbox, t("Interval level"), "level", **levels)
    floor = {"min_value": 0.0, "max_value": 0.999, "step": 0.001, "format": "%g", **empty}
    setting(session, number, t("Exact ε"), "epsilon", "exact_epsilon", **floor)
    floor |= {"placeholder": t("Same as ε"), "help": m("help.gamma_floor")}
    setting(session, number, t("Floor on γ in the bounds"), "gamma_floor", **floor)
    setting(session, number, t("Folds"), "folds", min_value=1, help=m("help.folds"))
    setting(session, number, t("Repeats"), "repeats", min_value=1, **empty)
    setting(session, number, t("Seed"), "seed", min_value=0)


def language_switch(key: str) -> None:
    """The choice of the dashboard's language."""
    m, look = messages(), {"label_visibility": "collapsed", "required": True}
    names = {"options": [*LANGUAGES], "format_func": LANGUAGES.get}
    bound(st.segmented_control, t("Language"), key, m.language, set_language, **names, **look)
    text.small(m("ui.translated") if m.language != "en" else "")


def sidebar(session: Session) -> None:
    """Name the data, and offer every setting of the estimate."""
    m = messages()
    with st.sidebar:
        language_switch("language")
        if session.lost or data_draft.pending(session):
            text.small(t("The settings appear here once your data are in use."))
            return
        summary = " ".join([data_summary(session.dataset, m), *session.tucked_away(m)])
        st.html(text.tag("p", session.name(m), "heading") + text.tag("p", summary, "small"))
        _model_controls(session)
        _sliders(session)
        if more := detail(t("More settings"), "more_settings"):
            with more:
                _expert_controls(session)
