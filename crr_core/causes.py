"""Warnings that share a cause, as one finding with one remedy.

A code that is not listed here joins the cause of the listed codes that give the same advice.
Failing that, it forms a finding with the warnings that give its advice, under its own words.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal

from crr_core.data.profiles import identified_subsets
from crr_core.data.reading import Missing, Reading
from crr_core.estimation.verdict import THIN
from crr_core.messages import ENGLISH, Messages, catalogue
from crr_core.model import Model
from crr_core.notices import Notice, Severity
from crr_core.spec import Specification
from crr_core.studies.sweeps import FURTHEST

Action = Literal[
    "subset", "delta", "epsilon", "learner", "impute", "imputations",
    "drop_covariate", "drop_list", "declare_unknown", "replicate", "match",
]  # fmt: skip

FIRST = 3
"""How many findings to show before the rest are folded away."""
MOST_IMPUTATIONS = 50

_CODES = {
    "assumption": "held_out_too_low held_out_too_high subsets_disagree subset_disagrees",
    "ids": "ids_row_numbers ids_rounded ids_nearly_equal placeholder_ids blank_ids",
    "unknown": "unknown_no_overlap",
    "covariate": "covariate_one_list covariate_not_recorded covariate_reveals "
    "covariate_counts_lists no_donors value_fixes_pattern",
    "identifier": "covariate_is_id",
    "strata": "strata_uncovered stratum_not_identified strata_thin strata_failed "
    "strata_other_subset",
    "overlap": "thin_profile imprecise sparse_overlap floor_drives floor_matters floor_holds_down "
    "floor_holds_up",
    "floor": "cap_binds bounds_crossed",
    "detail": "below_observed not_finite bounds_failed empty_cells few_records unstable_split "
    "too_narrow noisy_learner plugin_gap overfit",
    "learner": "learner_runs_low learner_runs_high learner_too_sure no_second_opinion",
}
"""Among findings that are equally serious, this is the order."""
_OF_A_COLUMN = ("unknown", "covariate", "identifier")
_FAILURES = ("below_observed", "not_finite")
_SPARSE = ("sparse_overlap", "empty_cells", "too_narrow", "cap_binds")
_SEVERITIES: tuple[Severity, ...] = ("serious", "caution", "note")

_Key = tuple[str, str]
"""A cause, and its column; or "other", and what its warnings have in common."""


@dataclass(frozen=True)
class Remedy:
    """A change of settings that addresses a finding, for a page to offer as a button.

    Attributes:
        action: What to change. Only "match" is no change of settings: it is a step to go to.
        value: The subset, δ, ε, learner or number of imputations to use; the column or list in
            question; for "declare_unknown", the column and its code.
    """

    action: Action
    value: Any = None

    def label(self, m: Messages = ENGLISH) -> str:
        """The words on the button."""
        return m(f"remedy.{self.action}", value=self.value)

    def apply(self, spec: Specification) -> Specification:
        """The settings with this change made. Read the data again if ``reading`` differs."""
        reading, value = spec.reading, self.value
        match self.action:
            case "subset" | "delta" | "learner" | "imputations":
                return replace(spec, **dict.fromkeys([self.action], value))
            case "epsilon":
                return replace(spec, epsilon=None)
            case "impute":
                return replace(spec, unknown="impute")
            case "drop_covariate":
                return _without_covariate(spec, value)
            case "drop_list":
                kept = tuple(name for name in reading.lists or () if name != value)
                spec = replace(spec, subset=None) if value in (spec.subset or ()) else spec
                own = tuple(each for each in spec.stratum_subsets if value not in each[1])
                other = None if value in (spec.alongside or ()) else spec.alongside
                reading = replace(reading, lists=kept or None)
                return replace(spec, reading=reading, stratum_subsets=own, alongside=other)
            case "declare_unknown":
                declared = (*reading.missing_in, Missing(value[0], (value[1],)))
                return replace(spec, reading=replace(reading, missing_in=declared))
            case "replicate":
                spec = _without_covariate(spec, value)
                return replace(spec, reading=replace(spec.reading, replicate=value))
        return spec


def _without_covariate(spec: Specification, column: str) -> Specification:
    old: Reading = spec.reading
    filtered = any(each.column == column for each in old.filters)
    reading = replace(
        old,
        covariates=tuple(name for name in old.covariates if name != column),
        categorical=tuple(name for name in old.categorical if name != column or filtered),
        bins=tuple(each for each in old.bins if each.column != column or filtered),
    )
    if spec.by == column:
        spec = replace(spec, by=None, contrast=None)
    if spec.strata == column:
        spec = replace(spec, strata=None, stratum_subsets=())
    return replace(spec, reading=reading)


@dataclass(frozen=True)
class Finding:
    """The warnings that have one cause, the most serious first.

    Attributes:
        cause: Names the cause, for programs; "other" where only the advice is shared.
        column: The covariate at fault, if one is.
        remedy: None where the remedy is not a single change of settings.
    """

    cause: str
    warnings: tuple[Notice, ...]
    column: str = ""
    remedy: Remedy | None = None

    @property
    def severity(self) -> Severity:
        """That of its most serious warning."""
        return self.warnings[0].severity

    def title(self, m: Messages = ENGLISH) -> str:
        """The cause, in a sentence."""
        if self.cause == "other":
            return self.warnings[0].text(m)
        return m(f"cause.{self.cause}.title", column=self.column)

    def details(self, m: Messages = ENGLISH) -> list[str]:
        """What was measured: each warning that the title does not already give."""
        return [each.text(m) for each in self.warnings[self.cause == "other" :]]

    def advice(self, m: Messages = ENGLISH) -> str:
        """The one thing to do; empty where nothing needs doing."""
        key, alone = f"cause.{self.cause}.advice", len(self.warnings) == 1
        own = next(filter(None, (each.advice(m) for each in self.warnings)), "")
        if key not in m or (own and alone and self.cause in ("overlap", "detail", "covariate")):
            return own
        return m(key, column=self.column)


@cache
def _known() -> tuple[Mapping[str, str], Mapping[str, str]]:
    """The cause of each listed code, and of each advice that those codes give."""
    by_code = {code: cause for cause, codes in _CODES.items() for code in codes.split()}
    advice = ((catalogue("en").get(f"notice.{code}.advice"), c) for code, c in by_code.items())
    return by_code, {text: cause for text, cause in reversed(list(advice)) if text}


def _own_key(warning: Notice) -> _Key:
    by_code, by_advice = _known()
    template = catalogue("en").get(f"notice.{warning.code}.advice", "")
    cause = by_code.get(warning.code) or by_advice.get(template)
    column = str(dict(warning.values).get("column", ""))
    if cause and (column or cause not in _OF_A_COLUMN):
        return cause, column if cause in _OF_A_COLUMN else ""
    remedy = _stated_remedy(warning)
    return "other", repr(remedy) if remedy else (template and warning.advice()) or warning.message


def _key(warning: Notice, roots: Mapping[str, _Key], model: Model | None, high: bool) -> _Key:
    """A symptom goes to the fault that explains it, where that fault was found too."""
    key, floored = _own_key(warning), warning.code.startswith("floor_")
    if floored and high:
        return "floor", ""
    if floored or warning.code in _SPARSE:
        for cause in _OF_A_COLUMN:
            if cause in roots:
                return roots[cause]
    if key[0] == "detail" and "identifier" in roots:
        return roots["identifier"]
    if key[0] == "detail" and model and not model.data.covariates:
        return "overlap", ""
    return key


def _stated_remedy(warning: Notice) -> Remedy | None:
    """The remedy that a warning's own values spell out."""
    values, code = dict(warning.values), warning.code
    if code.startswith("missing_") and {"column", "marker"} <= set(values):
        return Remedy("declare_unknown", (values["column"], str(values["marker"])))
    if code in ("list_is_copy", "list_is_union", "never_alone") and "list" in values:
        return Remedy("drop_list", values["list"])
    if code == "joined_on_names":
        return Remedy("match")
    if code == "replicates_stacked" and "column" in values:
        return Remedy("replicate", values["column"])
    return None


def _better_subset(model: Model) -> Remedy | None:
    """Chosen by its overlap alone, never by its result."""
    supported = {} if model.strata else identified_subsets(model.data)
    own = next((n for each, n in supported.items() if set(each) == set(model.subset)), 0)
    best = next(iter(supported), None)
    return Remedy("subset", best) if best and supported[best] >= max(THIN, 2 * own) else None


def _needed_delta(model: Model) -> Remedy | None:
    if model.pending:
        return None
    evidence = model.evidence()
    sizes = [abs(each.needed_delta) for each in evidence.held_out if each.contradicts]
    sizes += [abs(each.shift) for each in evidence.rivals if each.contradicts]
    delta = math.ceil(10 * max(sizes, default=0)) / 10
    return Remedy("delta", delta) if 0 < delta <= FURTHEST else None


def _remedy(found: Finding, model: Model | None, high: bool) -> Remedy | None:
    first = found.warnings[0]
    if found.cause in ("covariate", "identifier"):
        return Remedy("drop_covariate", found.column)
    if found.cause in ("unknown", "ids"):
        return Remedy("impute" if found.cause == "unknown" else "match")
    if (stated := _stated_remedy(first)) or model is None:
        last_two = model and stated and stated.action == "drop_list" and len(model.data.lists) < 3
        return None if last_two else stated
    if found.cause == "assumption":
        return _needed_delta(model)
    if found.cause == "overlap":
        return _better_subset(model)
    if found.cause == "floor" and high:
        return Remedy("epsilon", model.default_epsilon)
    if found.cause in ("detail", "learner") and model.data.covariates and model.learner != "auto":
        return Remedy("learner", "auto")
    if first.code == "imputations_differ" and 0 < 2 * (model.imputations or 0) <= MOST_IMPUTATIONS:
        return Remedy("imputations", 2 * (model.imputations or 0))
    return None


def _gravity(warning: Notice) -> tuple[int, bool]:
    return _SEVERITIES.index(warning.severity), warning.code not in _FAILURES


def by_cause(
    warnings: Iterable[Notice], model: Model | None = None, epsilon: float | None = None
) -> tuple[Finding, ...]:
    """Group warnings into findings, the most serious first. Nothing is refitted or left out.

    Args:
        warnings: Such as ``estimate.verdict.reasons``. Notes come last, and join no graver finding.
        model: The fit that they are about. Without it, fewer findings have a remedy.
        epsilon: The floor that was used, to tell one set too high from a thin overlap.

    Example:
        >>> from crr_core import example, fit, load
        >>> model = fit(load(example("kosovo").source).data)
        >>> (found,) = by_cause(model.estimate().verdict.reasons, model)
        >>> found.cause, len(found.warnings), found.remedy.label()
        ('assumption', 2, 'Show the bounds for δ = 1.7')
    """
    ranked = sorted(dict.fromkeys(warnings), key=_gravity)
    high = bool(model and epsilon is not None and epsilon > model.default_epsilon)
    grave = (w for w in reversed(ranked) if w.severity == "serious" or w.code == "covariate_is_id")
    roots = {key[0]: key for key in map(_own_key, grave)}
    groups: dict[tuple[_Key, bool], list[Notice]] = {}
    for each in ranked:
        groups.setdefault((_key(each, roots, model, high), each.severity == "note"), []).append(
            each
        )
    found = [
        Finding(cause, tuple(members), "" if cause == "other" else column)
        for ((cause, column), _), members in groups.items()
    ]
    order = ["assumption", "other", *_CODES]
    found.sort(key=lambda each: (_gravity(each.warnings[0]), order.index(each.cause)))
    return tuple(replace(each, remedy=_remedy(each, model, high)) for each in found)
