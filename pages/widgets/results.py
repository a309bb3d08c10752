"""The fit and its results at the current settings, and the verdict that goes beside them."""

from collections.abc import Callable, Hashable
from typing import TypeVar

import streamlit as st

from crr_core import Bounds, Estimate, Model, Specification
from crr_core.causes import by_cause
from crr_core.report import evidence_sentences as evidence
from crr_core.report.sentences import answer, pooling_notes
from crr_core.workbench.session import CHECKS
from pages.widgets import findings, text
from pages.widgets.language import messages, t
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
    if start().recall(spec):
        return start().model(spec)
    with working(t("Learning from the covariates")) as progress:
        return start().model(spec, progress)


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


def verdict_box(estimate: Estimate, key: str = "") -> None:
    """The verdict in its two parts, its findings, and what was imputed. Every estimate has it.

    A ``key`` marks the verdict of a second subset, whose findings offer no change of settings.
    """
    found, m, model = estimate.verdict, messages(), None if key else start().recall()
    title = text.tag("p", evidence.verdict_headline(found, m), "box-title")
    parts = "".join(text.named(*part) for part in evidence.verdict_parts(found, m))
    with text.panel(TONES[found.grade], f"verdict{key}"):
        st.html(f'<div role="status">{title}{parts}</div>')
        causes = by_cause(found.reasons, model, estimate.epsilon)
        findings.listed(causes, f"verdict{key}", None if key else findings.apply, boxed=False)
    text.small(" ".join(each.text(m) for each in pooling_notes(estimate)))
