"""The paper's two sensitivity figures, driven by the ε and δ sliders."""

from dataclasses import replace

import streamlit as st

from crr_core.data.profiles import identified_subsets
from crr_core.report import sentences
from crr_core.spec import Specification
from pages.widgets import show, text
from pages.widgets.controls import bound
from pages.widgets.sweeps import delta_chart, epsilon_chart

session = show.page("Sensitivity", "Move the ε and δ sliders in the sidebar. Nothing is refitted.")


def heading(spec: Specification) -> str:
    return sentences.subset_name(spec) if spec.subset else "Each stratum's own subset"


def epsilon_panel(spec: Specification, name: str) -> None:
    text.write(f"{heading(spec)}: the estimate against ε", style="heading")
    epsilon_chart(session, spec, name)
    text.write(sentences.answer(show.estimate_of(session, spec)))


def delta_panel(spec: Specification, name: str) -> None:
    text.write(f"{heading(spec)}: the bounds against δ", style="heading")
    delta_chart(session, spec, name)
    bounds = show.bounds_of(session, spec)
    if bounds.delta == 0 and not bounds.warnings:
        text.write("At δ = 0 the bounds meet at the estimate. Raise δ to allow for dependence.")
    elif not bounds.failed:
        text.write(sentences.bounds_sentence(bounds))
    text.notices(bounds.warnings)


first = session.spec
working = session.cached("subsets", None, lambda: list(identified_subsets(session.dataset.data)))
others = [subset for subset in working[:100] if set(subset) != set(first.subset or ())]
bound(
    st.selectbox,
    "A second subset alongside",
    "alongside",
    first.alongside or (),
    lambda subset: session.update(alongside=subset or None),
    options=list(dict.fromkeys([(), *others, first.alongside or ()])),
    format_func=lambda subset: ", ".join(subset) or "None",
    width=320,
)

show.fitted(session)
if first.alongside is None:
    left, right = st.columns(2, gap="medium")
    with left:
        epsilon_panel(first, "epsilon")
    with right:
        delta_panel(first, "delta")
    show.verdict_box(show.estimate_of(session))
else:
    panels = {"": first, "-second": replace(first, subset=first.alongside)}
    show.fitted(session, panels["-second"])
    rows = [st.columns(2, gap="medium") for _ in range(3)]
    for top, middle, bottom, (suffix, spec) in zip(*rows, panels.items(), strict=True):
        with top:
            epsilon_panel(spec, f"epsilon{suffix}")
        with middle:
            delta_panel(spec, f"delta{suffix}")
        with bottom:
            show.verdict_box(show.estimate_of(session, spec))
