"""Results as strict JSON values, under the same names as their attributes."""

import dataclasses
import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from crr_core.causes import by_cause
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.estimation.evidence import Evidence, HeldOut
from crr_core.estimation.point import Point
from crr_core.estimation.verdict import Verdict
from crr_core.model import Model
from crr_core.notices import Notice
from crr_core.report.evidence_sentences import claim, needing_more
from crr_core.studies.findings import Findings

_PROPERTIES: dict[type, tuple[str, ...]] = {
    Point: ("failed", "unseen", "inverse_psi", "inverse_psi_plugin"),
    Bounds: ("failed", "odds_ratio"),
    Evidence: ("standing", "rival_range"),
    HeldOut: ("covered",),
}


def plain(value: Any) -> Any:
    """Dataclasses become objects; a number or an interval that does not exist becomes null."""
    if isinstance(value, Notice):
        return {"code": value.code, "message": value.message}
    if isinstance(value, Verdict):
        return {
            "grade": value.grade,
            "headline": value.headline(),
            "reasons": plain(value.reasons),
            "next_steps": list(value.next_steps()),
            "caveat": value.caveat(),
            "calculation": value.calculation,
            "assumption": value.assumption,
        }
    if dataclasses.is_dataclass(value):
        names = [each.name for each in dataclasses.fields(value)]
        names += [
            n for kind, extra in _PROPERTIES.items() if isinstance(value, kind) for n in extra
        ]
        found = {name: plain(getattr(value, name)) for name in names}
        if isinstance(value, Estimate):
            found["benchmark"]["at_least"] = plain(value.benchmark.at_least(value.observed))
            found["benchmark"]["claim"] = claim(value)
        return found
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        items = [plain(item) for item in value]
        return None if isinstance(value, tuple) and items == [None, None] else items
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def plain_causes(model: Model, estimate: Estimate, bounds: Bounds | None = None) -> list[Any]:
    """The warnings behind the verdict, by cause, the most serious first."""
    reasons = (*estimate.verdict.reasons, *(bounds.warnings if bounds else ()))
    return [
        {"cause": each.cause, "severity": each.severity, "title": each.title()}
        | {"advice": each.advice(), "codes": [warning.code for warning in each.warnings]}
        | {"remedy": plain(each.remedy)}
        for each in by_cause(reasons, model, estimate.epsilon)
    ]


def plain_evidence(model: Model, estimate: Estimate) -> dict[str, Any]:
    """The answer and all that bears on its assumption, under the keys of :func:`plain_findings`."""
    whole = plain(estimate)
    names = "observed estimate ci_log level verdict evidence benchmark pooling warnings"
    return {name: whole[name] for name in names.split()} | {
        "subset": list(model.subset),
        "default_subset": model.default_subset,
        "findings": plain_causes(model, estimate),
    }


def plain_findings(found: Findings) -> dict[str, Any]:
    """The estimate's attributes, the settings used, and each further part that was asked for."""
    model = found.model
    result: dict[str, Any] = plain(found.estimate) | {
        "lists": list(model.data.lists),
        "subset": list(model.subset),
        "default_subset": model.default_subset,
        "covariates": list(model.data.covariates),
        "learner": model.learner,
        "folds": model.folds,
        "repeats": model.repeats,
        "seed": model.seed,
        "unknown": model.unknown,
        "imputations": model.imputations,
        "imputed": dict(model.gaps.counts),
        "findings": plain_causes(model, found.estimate, found.bounds),
    }
    for name in ("bounds", "contrast", "tipping_point", "group_tipping_point", "match_error"):
        if getattr(found, name) is not None:
            result[name] = plain(getattr(found, name))
    for name in ("bounds", "tipping_point", "group_tipping_point"):
        if (part := getattr(found, name)) and part.delta is not None and found.estimate.evidence:
            more = needing_more(found.estimate.evidence, part.delta, part.direction)
            result[name]["lists_needing_more"] = more
    if found.bounds:
        result["warnings"] += plain(found.bounds.warnings)
    if found.groups:
        result["by"] = found.groups.by
        result["groups"] = {group.name: plain(group) for group in found.groups}
    if found.strata:
        result["strata_by"] = found.strata.by
        result["strata"] = {each.name: plain(each) for each in found.strata}
    return result


def to_json(value: Any) -> str:
    """Indented, strict JSON."""
    return json.dumps(plain(value), indent=2, allow_nan=False)
