"""The fit and its results at the current settings, and the verdict that goes beside them."""

from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

import streamlit as st

from crr_core import Bounds, CRRError, Estimate, Model, Notice, Specification
from crr_core.causes import by_cause
from crr_core.report import evidence_sentences as evidence
from crr_core.report.sentences import answer, pooling_notes
from crr_core.workbench.session import CHECKS
from pages.widgets import findings, text
from pages.widgets.faults import Halted
from pages.widgets.language import messages, say, t
from pages.widgets.navigation import link
from pages.widgets.session import start
from pages.widgets.show import working

T = TypeVar("T")

TONES: dict[str, text.Tone] = {
    "sound": "note",
    "caution": "caution",
    "doubtful": "serious",
    "failed": "serious",
}


def fitted(spec: Specification | None = None) -> Model:
    """The model of the current settings (or of ``spec``), fitted with progress if it is new."""
    session = start()
    if session.recall(spec):
        return session.model(spec)
    try:
        with working(t("Learning from the covariates")) as progress:
            return session.model(spec, progress)
    except CRRError as error:
        text.error(say(error))
        if spec in (None, session.spec) and (remedy := session.working_subset()):
            findings.button(remedy, "remedy-subset")
            link("estimate", t("See which subsets overlap enough"), "subsets")
        raise Halted from error


def checked() -> Model:
    """The current model, once its checks on the assumption have run."""
    model = fitted()
    if model.pending:
        with working(CHECKS) as progress:
            while steps := start().check(model, 0.2):
                progress(*steps)
    return model


def studied(study: Callable[..., T], *args: Hashable, spec: Specification | None = None) -> T:
    """``study(model, *args)`` at the current floors, level and direction, computed once."""
    s, model = spec or start().spec, fitted(spec)
    settings = {"epsilon": s.epsilon, "level": s.level, **s.bounding}
    key = (args, *settings.values())
    return start().cached(study.__name__, key, lambda: study(model, *args, **settings), s)


def estimate_of(spec: Specification | None = None) -> Estimate:
    """The estimate at the current settings (or at ``spec``), with the checks if they have run."""
    s, model = spec or start().spec, fitted(spec)
    key, floor = (s.epsilon, s.level, s.gamma_floor, model.pending), s.gamma_floor
    return start().cached("estimate", key, lambda: model.estimate(*key[:2], gamma_floor=floor), s)


def bounds_of(spec: Specification | None = None) -> Bounds:
    """The bounds at the current settings (or at ``spec``)."""
    s = spec or start().spec
    return fitted(s).bounds(s.delta or 0, s.epsilon, s.level, **s.bounding)


def headline(estimate: Estimate, style: str = "heading") -> None:
    """The answer, and beneath it the cautious claim."""
    m = messages()
    st.html(text.tag("p", answer(estimate, m), style) + text.tag("p", evidence.claim(estimate, m)))


def lead(estimate: Estimate, sentence: str, *more: str) -> None:
    """A view's answer, which follows from ``estimate`` and so must look as doubtful as it is."""
    found = estimate.verdict
    doubt = text.box_html("serious", found.headline(messages())) * (TONES[found.grade] == "serious")
    st.html(text.tag("p", sentence, "lead") + doubt + "".join(text.tag("p", each) for each in more))


def verdict_box(
    estimate: Estimate, also: Sequence[Notice] = (), key: str = "", full: bool = False
) -> None:
    """The verdict in its two parts, its findings, and what was imputed. Every estimate has it.

    Mild findings are folded away unless ``full``, or the view ``also`` has warnings of its own.
    A ``key`` marks the verdict of a second subset, whose findings offer no change of settings.
    """
    found, m, model = estimate.verdict, messages(), None if key else start().recall()
    tones = {TONES[found.grade], *(each.severity for each in also)}
    tone = next(each for each in ("serious", "caution", "note") if each in tones)
    said = text.tag("p", evidence.verdict_headline(found, m), "box-title")
    said += "".join(text.named(*part) for part in evidence.verdict_parts(found, m))
    if not (full := full or bool(also) or tone == "serious"):
        reasons = (findings.words(each) for each in by_cause(found.reasons))
        said += text.folded(t("Why, and what to do"), "".join(reasons))
    with text.panel(tone, f"verdict{key}"):
        st.html(f'<div role="status">{said}</div>')
        causes = by_cause((*found.reasons, *also), model, estimate.epsilon) if full else ()
        findings.listed(causes, f"verdict{key}", None if key else findings.apply, boxed=False)
    text.small(" ".join(each.text(m) for each in pooling_notes(estimate)))


def summary(full: bool = False) -> None:
    """The current answer with its verdict, for a view that leads with something else."""
    headline(estimate_of(), "text")
    verdict_box(estimate_of(), full=full)
