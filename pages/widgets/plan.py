"""The controls that lay out a specification curve around the current settings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from crr_core import CRRError
from crr_core.data.profiles import identified_subsets
from crr_core.estimation.grouping import few_valued
from crr_core.studies.curve import Plan
from crr_core.studies.sweeps import EPSILONS
from pages.widgets.controls import choice
from pages.widgets.session import Session
from pages.widgets.sidebar import LEARNER_NAMES


def _suggested(session: Session, spare: Sequence[str]) -> list[str]:
    """Unused columns with a handful of values, such as the perpetrator. Never other lists."""

    def compute() -> list[str]:
        try:
            data = session.dataset_for(replace(session.spec.reading, covariates=tuple(spare))).data
        except CRRError:
            return []
        return [name for name in few_valued(data, 6) if data.rows[name].dtype == "category"][:4]

    return session.cached("suggested covariates", None, compute)


def plan_controls(session: Session, subset: tuple[str, ...], epsilon: float) -> Plan:
    """The current settings come first; the controls add alternatives to each."""
    spec, dataset = session.spec, session.dataset
    current = spec.reading.covariates

    def also(
        label: str,
        key: str,
        options: Sequence[Any],
        default: Sequence[Any],
        name: Callable[[Any], str] = str,
    ) -> list[Any]:
        return choice(
            session.choices,
            st.multiselect,
            label,
            f"curve_{key}",
            list(default),
            options=options,
            format_func=name,
            placeholder="None",
            select_all=False,
            wrap=True,
        )

    working = session.cached("subsets", None, lambda: list(identified_subsets(dataset.data)))
    others = [each for each in working[:100] if set(each) != set(subset)]
    spare = [name for name in dataset.candidates if name not in current]
    optional = [name for name in current if name != spec.strata]
    learners = [name for name in LEARNER_NAMES if name != spec.learner]
    floors = [value for value in EPSILONS if value != epsilon]
    left, right = st.columns(2)
    with left:
        # Without covariates a fit costs nothing, and the subset is the choice that matters.
        usual = others[: 1 if current else 10]
        subsets = also("Other subsets", "subsets", others, usual, ", ".join)
        learners = also(
            "Other learners", "learners", learners, ["logit"], LEARNER_NAMES.__getitem__
        )
        floors = also(
            "Other values of ε", "epsilons", floors, [0.01, 0.02] * bool(current), "{:g}".format
        )
    with right:
        added = also("Add these covariates, together", "added", spare, _suggested(session, spare))
        more = also("Then add these too", "more", [n for n in spare if n not in added], [])
        dropped = also("Leave out each of these in turn", "dropped", optional, [])
        label = (
            "Also try the strata with no other covariate"
            if spec.strata
            else "Also try no covariates"
        )
        bare = choice(session.choices, st.checkbox, label, "curve_bare", True)
    sets = [current, (*current, *added), (*current, *added, *more)]
    sets += [tuple(name for name in current if name != gone) for gone in dropped]
    sets += [(spec.strata,) if spec.strata else ()] * bare
    epsilons = (spec.epsilon, *floors)
    return Plan((subset, *subsets), tuple(sets), (spec.learner, *learners), epsilons)
