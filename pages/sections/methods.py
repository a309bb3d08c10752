"""The total by other methods, beside ours."""

import shlex
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from crr_core import CaptureData, Model, NotIdentifiedError
from crr_core.arrays import Progress
from crr_core.comparators import METHODS, Comparison, MethodResult
from crr_core.comparators.comparison import comparison_for, slow_methods
from crr_core.comparators.two_list import default_first, sides_of, two_list
from crr_core.figures.forest import forest_figure
from crr_core.report import recipes
from crr_core.report.comparison import method_table, methods_summary
from crr_core.report.notation import join_names
from pages.widgets import text
from pages.widgets.controls import choice
from pages.widgets.results import TONES
from pages.widgets.session import start
from pages.widgets.show import chart, table, working

NAMES = {
    "one-step": "CRR one-step",
    "tmle": "CRR targeted",
    "two-list": "Two-list",
    "petersen": "Lincoln–Petersen",
    "chapman": "Chapman",
    "independence": "Independence",
    "pairwise": "All pairs",
    "saturated": "Saturated",
    "loglinear-bic": "Best by BIC",
    "loglinear-aic": "Best by AIC",
    "latent-class": "Latent class",
}


def controls() -> tuple[list[str], tuple[str, ...]]:
    """The chosen methods, and the lists of the two-list method."""
    session = start()
    data, spec = session.dataset.data, session.spec
    left_out = slow_methods(data, spec)
    store, shared = session.choices, {"select_all": False, "wrap": True}
    chosen = choice(
        store,
        st.multiselect,
        "Methods",
        "compare_methods",
        [name for name in METHODS if name not in left_out],
        options=METHODS,
        format_func=lambda name: NAMES.get(name, name),
        wrap=True,
    )
    left, right = st.columns(2)
    first = choice(
        store,
        left.selectbox,
        "Two-list method: first list",
        "compare_first",
        None,
        options=data.lists,
        index=None,
        placeholder="The subset's first" if spec.subset else "The largest",
    ) or default_first(data, spec.subset)
    second: list[str] = choice(
        store,
        right.multiselect,
        "Lists merged into its second list",
        "compare_second",
        [],
        options=[name for name in data.lists if name != first],
        placeholder="All the others",
        **shared,
    )
    return [name for name in METHODS if name in chosen], (first, *second)


def computed(method: str, sides: tuple[str, ...], progress: Progress) -> MethodResult:
    """One method's result. Fits are kept, so that moving ε never repeats one."""
    session = start()
    data, spec = session.dataset.data, session.spec

    def fitter(merged: CaptureData, subset: Sequence[str], learner: Any) -> Model:
        held: Model | None = session.peek("two-list fit", sides)
        own = replace(spec, subset=tuple(subset), learner=learner, stratum_subsets=())
        return session.keep("two-list fit", sides, held or own.fit(merged, progress))

    if method == "two-list":
        return two_list(data, sides_of(data, sides), fitter, spec.learner, spec.epsilon, spec.level)
    model = None
    if method in ("one-step", "tmle"):
        with suppress(NotIdentifiedError):
            model = session.model(progress=progress)
    return comparison_for(data, spec, [method], model=model, progress=progress).methods[method]


def cached_result(method: str, sides: tuple[str, ...], position: str) -> MethodResult:
    """The result, computed again only when a setting that this method uses has changed."""
    session = start()
    spec = session.spec

    def compute() -> MethodResult:
        with working(f"Method {position}, {NAMES.get(method, method)}") as progress:
            return computed(method, sides, progress)

    if method in ("one-step", "tmle", "two-list"):
        return session.cached(method, (spec.epsilon, spec.level, sides), compute)
    subset = spec.subset if method in ("petersen", "chapman") else None
    counts_only = replace(spec, subset=subset, learner="auto", folds=5, repeats=None)
    # With strata, the learner sets how many times a person's unknown stratum is drawn.
    return session.cached(method, spec.level, compute, spec if spec.strata else counts_only)


def method_notes(result: MethodResult) -> None:
    """One method's warnings and particulars, in the tone of its grade."""
    data = start().dataset.data
    own = [each for each in result.warnings if each not in data.notices]
    inner = text.bullets(f"{each.message} {each.advice()}".strip() for each in own)
    inner += text.tag("p", result.particulars(), "small")
    if inner:
        st.html(text.box_html(TONES[result.verdict.grade], result.label(), inner))


def own_settings(result: MethodResult | None) -> str:
    """Where the two-list method did not run with what the sidebar shows, what it ran with."""
    session = start()
    data, spec = session.dataset.data, session.spec
    if not (result and result.details and data.covariates):
        return ""
    if spec.epsilon is not None and spec.learner != "auto":
        return ""
    return (
        "The two-list method has its own defaults until you choose a learner and ε. "
        f"{result.particulars()}"
    )


def compare_line(methods: list[str], sides: tuple[str, ...]) -> str:
    """The ``crr compare`` line that gives these results."""
    session = start()
    data, spec = session.dataset.data, session.spec
    unused: dict[str, Any] = dict.fromkeys(("delta", "gamma_floor", "by", "contrast", "threshold"))
    lines = recipes.command(session.dataset.sources, replace(spec, **unused), "compare")
    more = [] if len(methods) == len(METHODS) else ["--methods", ",".join(methods)]
    if "two-list" in methods and sides != (default_first(data, spec.subset),):
        more.append(f"--two-lists={join_names(sides)}")
    return f"{lines} {shlex.join(more)}".strip()


def show() -> None:
    """The chosen methods, in one figure."""
    session = start()
    data, spec = session.dataset.data, session.spec
    left_out = slow_methods(data, spec)
    with st.expander("Choose the methods"):
        methods, sides = controls()
    if not methods:
        text.box("note", "Choose at least one method above.")
    else:
        results = {
            name: cached_result(name, sides, f"{done} of {len(methods)}")
            for done, name in enumerate(methods, 1)
        }
        comparison = Comparison(results[methods[0]].observed, spec.level, results)
        session.keep("comparison", (spec.epsilon, spec.level), comparison)

        text.write(methods_summary(comparison), style="lead")
        text.small(
            "The methods rest on different assumptions, which these data cannot settle. Where they "
            "disagree, no single interval tells the whole story; where they agree, they may share "
            "a fault. Only the CRR and two-list methods use covariates, and none uses δ.",
            own_settings(results.get("two-list")),
            "Every method runs once in each stratum and version of the data, so the slowest are "
            "left out until you choose them above."
            if set(left_out) - set(methods)
            else "",
        )
        text.notices(each for each in data.notices if each.severity != "note")
        chart(
            "methods",
            forest_figure(comparison, session.true_total),
            lambda: method_table(results.values()),
            "Each method's estimate of the total and its interval, with its assumption",
        )
        marked = [each for each in results.values() if each.verdict.grade != "sound"]
        if marked:
            st.subheader("Why some results are marked", anchor=False)
        for result in marked:
            method_notes(result)
        with st.expander("The numbers, and details of the other results"):
            table("method-numbers", method_table(results.values()))
            for result in results.values():
                if result not in marked:
                    method_notes(result)
        if pairs := [
            pair for each in results.values() if len(each.pairs) > 1 for pair in each.pairs
        ]:
            with st.expander("Every pair of lists"):
                table("pairs", method_table(pairs, reasons=True))
        with st.expander("The command that gives these results"):
            st.code(compare_line(methods, sides), language="bash", wrap_lines=True)
