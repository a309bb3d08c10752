"""The report: one HTML file that works offline, prints well and holds no records."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from importlib import resources
from typing import Any

import jinja2
from babel.dates import format_date
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from crr_core.causes import FIRST, by_cause
from crr_core.comparators import Comparison
from crr_core.data.examples import example_of
from crr_core.data.load import Dataset
from crr_core.data.source import Source
from crr_core.estimation.grouping import POOLED, UNKNOWN
from crr_core.messages import Messages
from crr_core.model import Model
from crr_core.options import SUPPRESS_BELOW
from crr_core.report import (
    evidence_sentences,
    evidence_tables,
    matching,
    sentences,
    small_strata,
    tables,
)
from crr_core.report.charts import charts
from crr_core.report.comparison import method_table, methods_summary, record_note
from crr_core.report.figure_page import POLICY
from crr_core.report.saved import Scenario, check_names, library_versions
from crr_core.report.small_checks import check_step, discreet_evidence
from crr_core.report.suppression import UNNAMED, SuppressingMessages, check_limit, size_step
from crr_core.spec import Specification
from crr_core.studies.findings import findings
from crr_core.studies.groups import Group, Groups
from crr_core.studies.match_thresholds import match_thresholds
from crr_core.studies.summary import SMALLEST_SAVED_GROUP

REPORT_DELTA = 0.2
GENERATOR = '<meta name="generator" content="CRR">'

Recipes = Callable[[Sequence[Source], Specification], Sequence[str]]


def _translated(group: Group, m: Messages) -> Group:
    """The two groups that CRR names itself, in the report's language."""
    key = {POOLED: "groups.pooled", UNKNOWN: "groups.unknown"}.get(group.name)
    if key is None:
        return group
    warnings = tuple(
        replace(each, values=tuple((dict(each.values) | {"group": m(key)}).items()))
        for each in group.warnings
    )
    return replace(group, name=m(key), warnings=warnings)


def _shown(groups: Groups | None, limit: int, m: Messages) -> Groups | None:
    if groups is None:
        return None
    groups = small_strata.with_rounded_imputed(groups, small_strata.imputed_step(groups, limit))
    return replace(groups, groups=tuple(_translated(group, m) for group in groups))


def _unnamed(scenario: Scenario) -> Scenario:
    """A scenario may name strata that are small by a higher limit than it was saved with."""
    own = tuple((UNNAMED, subset) for _, subset in scenario.spec.stratum_subsets)
    warnings = small_strata.naming_only((), scenario.results.warnings)
    spec = replace(scenario.spec, stratum_subsets=own)
    return replace(scenario, spec=spec, results=replace(scenario.results, warnings=warnings))


def _template() -> jinja2.Template:
    source = (resources.files(__package__) / "report.html").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    return environment.from_string(source)


def html_report(
    dataset: Dataset,
    spec: Specification,
    model: Model,
    *,
    language: str = "en",
    title: str = "",
    suppress_below: int = SUPPRESS_BELOW,
    comparison: Comparison | None = None,
    scenarios: Sequence[Scenario] = (),
    recipes: Recipes = lambda *_: (),
) -> str:
    """The report of ``spec``, whose fit is ``model``. Without a δ, it shows δ = 0.2.

    Args:
        dataset, spec, model: The data, the choices, and ``spec.fit(dataset.data)``.
        language: "en" or "es".
        title: By default a general one.
        comparison: Other methods' results, from :func:`crr_core.compare`.
        scenarios: Pinned results to set beside this one.
        suppress_below: Smaller groups and strata are pooled, smaller overlaps are left out, and
            warnings give no smaller count.
        recipes: Gives the blocks of code that reproduce the result.

    Example:
        >>> from crr_core import Specification, example, load
        >>> dataset = load(example("peru").source)
        >>> spec = Specification(dataset.reading, subset=("CVR", "DP"))
        >>> model = spec.fit(dataset.data)
        >>> "24,692" in html_report(dataset, spec, model)
        True
    """
    step, example = size_step(model.data, check_limit(suppress_below)), example_of(dataset.sources)
    m = SuppressingMessages(language, suppress_below, hidden=step > 1)
    delta = REPORT_DELTA if spec.delta is None else spec.delta
    shown = replace(spec, reading=dataset.reading, delta=delta)
    shown.check_fit(model)
    check_names(scenarios)
    found = small_strata.discreet(findings(model, shown, suppress_below))
    if comparison and suppress_below > 1:
        comparison = small_strata.discreet_comparison(comparison, found)
    if suppress_below > SMALLEST_SAVED_GROUP:
        scenarios = [_unnamed(each) for each in scenarios]
    parts = {"groups": found.groups, "strata": found.strata}
    steps = {name: small_strata.imputed_step(each, suppress_below) for name, each in parts.items()}
    groups, strata = (_shown(each, suppress_below, m) for each in parts.values())
    found = replace(found, groups=groups, strata=strata)
    withheld = small_strata.names_small_stratum(found.spec, model, suppress_below)
    truth = example.true_total if example and not dataset.reading.filters else None
    checks = discreet_evidence(model, model.evidence(spec.level), suppress_below)
    figures = charts(found, checks, comparison, scenarios, truth, suppress_below, m)
    reasons = (*found.estimate.verdict.reasons, *(found.bounds.warnings if found.bounds else ()))
    thresholds = match_thresholds(dataset, model.subset, spec.level) if dataset.matching else None
    context: dict[str, Any] = {
        "matching": matching,
        "thresholds": thresholds,
        "m": m,
        "say": sentences,
        "weigh": evidence_sentences,
        "tables": tables,
        "check_tables": evidence_tables,
        "record_note": record_note,
        "policy": POLICY,
        "method_table": method_table,
        "methods_summary": methods_summary,
        "generator": GENERATOR,
        "title": title.strip() or m("report.title"),
        "today": format_date(date.today(), "long", "en_GB" if language == "en" else language),
        "dataset": dataset,
        "credit": m(f"example.{example.key}") if example else "",
        "synthetic": bool(example and example.true_total),
        "asked": spec,
        "found": found,
        "causes": by_cause(reasons, model, found.estimate.epsilon),
        "first": FIRST,
        "checks": checks,
        "check_step": check_step(model, suppress_below),
        "comparison": comparison,
        "scenarios": scenarios,
        "suppress_below": suppress_below,
        "size_step": step,
        "figures": figures,
        "figure_data": to_json_plotly(figures).replace("<", "\\u003c"),
        "recipes": recipes(dataset.sources, found.spec) if dataset.sources and not withheld else (),
        "recipes_withheld": withheld,
        "imputed_steps": steps,
        "versions": ", ".join(" ".join(pair) for pair in library_versions().items()),
        "plotly": get_plotlyjs(),
    }
    # A file name or a title may hold bytes that are not text.
    return _template().render(context).encode(errors="replace").decode()
