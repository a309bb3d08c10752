"""The total by other methods, beside ours."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import streamlit as st

from crr_core import compare_held_out
from crr_core.arrays import Progress
from crr_core.comparators import METHODS, Comparison, MethodResult
from crr_core.comparators.comparison import WAITS, quick_first, slow_methods
from crr_core.comparators.result import method_name
from crr_core.comparators.two_list import default_first
from crr_core.figures.forest import forest_figure
from crr_core.figures.posterior import posterior_figure
from crr_core.report import comparison as words
from crr_core.workbench.methods import Sides, compare_line, method_result
from pages.widgets import findings, results, text
from pages.widgets.controls import choice
from pages.widgets.language import messages, t
from pages.widgets.session import start
from pages.widgets.show import chart, detail, table, working


def _controls() -> tuple[list[str], Sides]:
    """The chosen methods, and the lists of the two-list method."""
    session, name_of = start(), partial(method_name, messages=messages())
    data, spec, pick = session.dataset.data, session.spec, partial(choice, session.choices)
    usual = [name for name in METHODS if name not in slow_methods(data, spec)]
    offer = {"options": METHODS, "format_func": name_of, "placeholder": "", "wrap": True}
    chosen = pick(st.multiselect, t("Methods"), "compare_methods", usual, **offer)
    (left, right), first = st.columns(2), default_first(data, spec.subset)
    offer = {"options": data.lists, "index": None, "placeholder": first}
    label = t("Two-list method: first list")
    first = pick(left.selectbox, label, "compare_first", None, **offer) or first
    offer = {"options": [name for name in data.lists if name != first], "select_all": False}
    offer |= {"placeholder": t("All the others"), "wrap": True}
    label = t("Lists merged into its second list")
    second: list[str] = pick(right.multiselect, label, "compare_second", [], **offer)
    return [name for name in METHODS if name in chosen], (first, *second)


def _compared(methods: list[str], sides: Sides) -> Comparison:
    """Run the methods, the quick ones first. While a slow one runs, those that are done show."""
    session, m, bar, so_far = start(), messages(), st.container(), st.empty()
    done: dict[str, MethodResult] = {}

    def finished() -> Comparison:
        found = {name: done[name] for name in methods if name in done}
        return Comparison(next(iter(found.values())).observed, session.spec.level, found)

    @contextmanager
    def waiting(name: str) -> Iterator[Progress]:
        if done and (name in WAITS or slow_methods(session.dataset.data, session.spec)):
            figure = forest_figure(finished(), session.true_total, m)
            so_far.plotly_chart(figure, key=f"so-far-{name}", config={"displayModeBar": False})
        with bar, working(method_name(name, m)) as progress:
            yield progress

    for name in quick_first(methods):
        done[name] = method_result(session, name, sides, partial(waiting, name))
    so_far.empty()
    return session.keep("comparison", (session.spec.epsilon, session.spec.level), finished())


def _notes(result: MethodResult) -> None:
    """One method's warnings and particulars, in the tone of its grade."""
    m, data = messages(), start().dataset.data
    own = [each for each in result.warnings if each not in data.notices]
    inner = text.bullets(f"{each.text(m)} {each.advice(m)}".strip() for each in own)
    if inner := inner + text.tag("p", result.particulars(m), "small"):
        st.html(text.box_html(results.TONES[result.verdict.grade], result.label(m), inner))


def _on_own_lists(methods: list[str]) -> None:
    """The chosen methods, ranked on the user's own held-out lists."""
    session, m, model = start(), messages(), results.checked()
    key = tuple(methods), session.spec.level
    if not (found := session.peek("methods held out", key)):
        with working(t("Holding out each list")) as progress:
            found = session.keep("methods held out", key, compare_held_out(model, *key, progress))
    text.write(words.held_out_summary(found, m))
    if found.best:
        table("methods-held-out", words.held_out_table(found, m))


def show() -> None:
    """The chosen methods in one figure, and then their warnings and details."""
    session, m = start(), messages()
    data, spec = session.dataset.data, session.spec
    with st.expander(t("Choose the methods")):
        methods, sides = _controls()
    if not methods:
        text.box("note", t("Choose at least one method above."))
        return
    comparison = _compared(methods, sides)
    found = comparison.methods.values()
    text.write(words.methods_summary(comparison, m), style="lead")
    left_out = set(slow_methods(data, spec)) - set(methods)
    text.small(m("compare.page.differ"), m("compare.page.left_out") if left_out else "")
    findings.show([n for n in data.notices if n.severity != "note"], "methods-data", None)
    figure = forest_figure(comparison, session.true_total, m)
    chart("methods", figure, lambda: words.method_table(found, m), m("compare.page.alt"))
    two = comparison.methods.get("two-list")
    defaults = spec.epsilon is None or spec.learner == "auto"
    own = two and two.details and data.covariates and defaults and two.particulars(m)
    text.small(words.record_note(m), m("compare.page.own_defaults", settings=own) if own else "")
    if box := detail(t("Which method does best on your own lists?"), "methods_held_out"):
        with box:
            _on_own_lists(methods)
    if (average := comparison.methods.get("model-average")) and "posterior" in average.details:
        with st.expander(t("The model average: its posterior and leading graphs")):
            numbers, alt = partial(words.posterior_table, average, m), m("compare.page.posterior")
            chart("posterior", posterior_figure(average, m), numbers, alt)
            text.write(average.particulars(m))
    if marked := [each for each in found if each.verdict.grade != "sound"]:
        st.subheader(t("Why some results are marked"), anchor=False)
    for result in marked:
        _notes(result)
    with st.expander(t("The numbers, and details of the other results")):
        table("method-numbers", words.method_table(found, m))
        for result in (each for each in found if each not in marked):
            _notes(result)
    if pairs := [pair for each in found if len(each.pairs) > 1 for pair in each.pairs]:
        with st.expander(t("Every pair of lists")):
            table("pairs", words.method_table(pairs, m, reasons=True))
    with st.expander(t("The command that gives these results")):
        st.code(compare_line(session, methods, sides), language="bash", wrap_lines=True)
