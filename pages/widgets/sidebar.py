"""The current data and settings, on every page."""

import math
from collections.abc import Iterator
from dataclasses import replace

import streamlit as st

from crr_core import CRRError
from crr_core.data.profiles import MAX_SUBSET
from crr_core.imputation.gaps import gaps_in
from crr_core.learners.settings import LIMITS
from crr_core.messages import ENGLISH
from crr_core.report.sentences import data_summary
from crr_core.spec import Specification, default_epsilon_for
from crr_core.studies.sweeps import EPSILONS
from pages.widgets import text
from pages.widgets.controls import REFUSED, control, setting
from pages.widgets.data_controls import one_of, several
from pages.widgets.session import Session

LEARNER_NAMES = {
    "auto": "Automatic (recommended)",
    "empirical": "Empirical cells",
    "logit": "Multinomial logit",
    "spline": "Logit on splines",
    "forest": "Random forest",
    "xgboost": "XGBoost",
    "ensemble": "Ensemble",
}
TREATMENT_NAMES = {"impute": "Impute (recommended)", "category": "Treat as a category"}
LEVELS = (0.8, 0.9, 0.95, 0.99)


def _default_epsilon(session: Session) -> float:
    def compute() -> float:
        try:
            return default_epsilon_for(session.spec, session.dataset.data)
        except CRRError:
            return 0.0

    return session.cached("default epsilon", None, compute)


def _has_gaps(session: Session) -> bool:
    def compute() -> bool:
        return bool(gaps_in(session.dataset.data, imputed=True).counts)

    return session.cached("gaps", None, compute, Specification(session.spec.reading))


def _model_controls(session: Session) -> None:
    spec, dataset = session.spec, session.dataset
    control(
        st.multiselect,
        "Subset of lists",
        "subset",
        list(spec.subset or ()),
        lambda names: session.update(subset=tuple(names) or (None if spec.strata else ())),
        placeholder="Each stratum's own" if spec.strata else "Choose lists",
        options=dataset.data.lists,
        max_selections=MAX_SUBSET,
        select_all=False,
        wrap=True,
        help="The lists that the assumption is about. The others still count as documentation. "
        "A stratum where they are not identified takes its two largest lists that overlap.",
    )
    several(
        "Covariates",
        "covariates",
        spec.reading.covariates,
        dataset.candidates,
        lambda names: session.update(reading=replace(spec.reading, covariates=names)),
        "What makes some people likelier to be recorded than others, such as place or year.",
    )
    setting(
        session,
        st.selectbox,
        "Learner",
        "learner",
        options=list(LEARNER_NAMES),
        format_func=LEARNER_NAMES.get,
        disabled=not spec.reading.covariates,
        help="Learns each person's chances of being recorded. Without covariates none is needed. "
        "The automatic learner was the most reliable in simulations, so any other is checked "
        "against it, and the verdict says when they disagree.",
    )


def _sliders(session: Session) -> None:
    spec, default = session.spec, _default_epsilon(session)
    epsilon = default if spec.epsilon is None else spec.epsilon
    control(
        st.select_slider,
        "ε, floor on probabilities",
        "epsilon",
        epsilon,
        lambda new: session.update(epsilon=None if new == default else new),
        options=sorted({*EPSILONS, default, epsilon}),
        format_func=lambda value: f"{value:g}" + (" (default)" if value == default else ""),
        help="No learnt probability is taken as smaller than this. A small floor guards against "
        "wild values; a large one decides the answer by itself.",
    )
    delta = float(spec.delta or 0)
    control(
        st.slider,
        "δ, dependence allowed",
        "delta",
        delta,
        lambda new: session.update(delta=round(new, 6)),
        min_value=0.0,
        max_value=max(2.0, delta),
        step=0.05,
        help="How far the assumption may be off. At 0 it holds exactly. For two lists, e^δ is the "
        "largest odds ratio allowed between them.",
    )
    kind = "An odds ratio" if len(spec.subset or ()) == 2 else "An interaction"
    allowed = f"{kind} from {math.exp(-delta):.2f} to {math.exp(delta):.2f} (e^±δ)."
    text.small(allowed if delta else "None: the assumption holds exactly.")


def _pooling_controls(session: Session) -> None:
    spec = session.spec
    if columns := list(dict.fromkeys((*spec.reading.covariates, *session.dataset.candidates))):
        one_of("Strata", "strata", spec.strata, columns, session.stratify, "None")
        text.small("Each value of this column is estimated by itself, and the results are added.")
    if not _has_gaps(session):
        return
    setting(
        session,
        st.selectbox,
        "Unknown values",
        "unknown",
        options=list(TREATMENT_NAMES),
        format_func=TREATMENT_NAMES.get,
        help="Imputing draws each unknown value several times from like people on the same lists. "
        "As a category, people with no value are a kind of their own. They are mostly on one "
        "list, so that can inflate the total.",
    )
    if spec.unknown == "impute":
        least, most, _ = LIMITS["imputations"]
        limits = {"min_value": least, "max_value": most, "value": None, "placeholder": "Default"}
        setting(session, st.number_input, "Imputations", "imputations", **limits)


def _expert_controls(session: Session) -> None:
    spec, number = session.spec, st.number_input
    _pooling_controls(session)
    levels = sorted({*LEVELS, spec.level})
    setting(
        session,
        st.selectbox,
        "Interval level",
        "level",
        options=levels,
        format_func=ENGLISH.percent,
    )
    floor = {"min_value": 0.0, "max_value": 0.999, "step": 0.001, "format": "%g", "value": None}
    control(
        number,
        "Exact ε",
        "exact_epsilon",
        spec.epsilon,
        lambda new: session.update(epsilon=new),
        placeholder="Default",
        **floor,
    )
    setting(
        session,
        number,
        "Floor on γ in the bounds",
        "gamma_floor",
        placeholder="Same as ε",
        help="γ is a person's chance of being on any list. The bounds cap 1/γ at one over this.",
        **floor,
    )
    setting(session, number, "Folds", "folds", min_value=1, help="1 suits empirical cells only.")
    setting(session, number, "Repeats", "repeats", min_value=1, value=None, placeholder="Default")
    setting(session, number, "Seed", "seed", min_value=0)


def _tucked_away(session: Session) -> Iterator[str]:
    """The choices under "More settings" that change what the result means."""
    if session.spec.strata:
        yield f"Strata by {session.spec.strata}."
    for name, subset in session.spec.stratum_subsets:
        yield f"In {name} the subset is {', '.join(subset)}."
    if session.spec.unknown == "category" and _has_gaps(session):
        yield "Unknown values are a category."


def sidebar(session: Session) -> None:
    """Name the data, and offer every setting of the estimate."""
    with st.sidebar:
        summary = " ".join([data_summary(session.dataset), *_tucked_away(session)])
        st.html(text.tag("p", session.title, "heading") + text.tag("p", summary, "small"))
        _model_controls(session)
        _sliders(session)
        more = st.expander("More settings", key="more_settings", on_change="rerun")
        if more.open:
            with more:
                _expert_controls(session)
        if REFUSED in st.session_state:
            text.error(st.session_state.pop(REFUSED))
