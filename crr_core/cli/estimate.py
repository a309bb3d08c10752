"""``crr estimate``: the total, with bounds, groups and tipping points on request."""

import argparse

from crr_core.cli.files import existing, write_file
from crr_core.cli.inputs import load_from
from crr_core.cli.match import threshold_blocks
from crr_core.cli.output import notice_lines, say
from crr_core.cli.verdict import answer_blocks, checked_fit, lines, verdict_blocks
from crr_core.data.load import Dataset
from crr_core.errors import InputError
from crr_core.model import Model
from crr_core.report import evidence_sentences, sentences, tables
from crr_core.report.matching import match_error_sentence
from crr_core.report.plain import plain_findings, to_json
from crr_core.report.saved import Scenario, saved_analysis, scenario
from crr_core.report.saved_format import FORMAT, dumps, loads
from crr_core.studies.findings import Findings, findings

MOST_SUGGESTED = 12


def settings_line(model: Model, epsilon: float) -> str:
    """The settings as they were really used."""
    parts = [f"Subset {', '.join(model.subset)}"]
    if model.strata:
        parts = [f"Strata by {model.strata.column}"]
    if model.data.covariates:
        parts += [f"{name} {getattr(model, name)}" for name in ("learner", "folds", "repeats")]
        parts += [f"imputations {model.imputations}"] * bool(model.imputations)
        parts += ["unknown values as a category"] * (model.unknown == "category")
    parts += [f"{model.data.versions_are} {len(model.data.replicates)}"] * bool(
        model.data.replicates
    )
    parts.append(f"seed {model.seed}" if model.data.covariates else "no covariates")
    return f"{'; '.join(parts)}; epsilon {epsilon:g}."


def _strata_blocks(found: Findings) -> list[str]:
    if not found.strata or (found.groups and found.groups.by == found.strata.by):
        return []
    return [f"Strata by {found.strata.by}.", tables.narrow_group_table(found.strata).to_text()]


def _group_blocks(found: Findings) -> list[str]:
    if not found.groups:
        return []
    blocks = [
        f"Groups by {found.groups.by}. {sentences.groups_caveat(found.estimate)}".strip(),
        tables.narrow_group_table(found.groups).to_text(),
        notice_lines(sentences.group_warnings(found.groups, found.contrast)),
    ]
    if found.contrast and found.group_tipping_point:
        tip = sentences.weighed_tipping(found.group_tipping_point, found.estimate)
        blocks.append(f"{sentences.contrast_sentence(found.contrast)}\n{tip}")
        if found.contrast.delta and found.group_tipping_point.outcome != "unavailable":
            blocks.append(tables.contrast_table(found.contrast).to_text())
    return blocks


def describe(found: Findings) -> list[str]:
    """The findings as blocks of text, the answer first."""
    model, estimate, bounds = found.model, found.estimate, found.bounds
    tip, evidence = found.tipping_point, estimate.evidence
    verdict, causes = verdict_blocks(model, estimate, bounds.warnings if bounds else ())
    checks = evidence_sentences.held_out_sentence(evidence) if evidence else ""
    return [
        *answer_blocks(model, estimate),
        sentences.weighed_bounds(bounds, estimate) if bounds and not estimate.failed else "",
        sentences.weighed_tipping(tip, estimate) if tip else "",
        match_error_sentence(found.match_error) if found.match_error else "",
        lines(verdict, f"{checks} See crr evidence for the checks and the track record.".strip()),
        causes,
        tables.estimate_table(estimate, bounds).to_text(),
        *_strata_blocks(found),
        *_group_blocks(found),
        settings_line(model, estimate.epsilon),
    ]


def _hint(dataset: Dataset) -> str:
    """The covariates that could be used, if none is."""
    if dataset.data.covariates or not dataset.candidates:
        return ""
    names = ", ".join(dataset.candidates[:MOST_SUGGESTED])
    more = ", …" if len(dataset.candidates) > MOST_SUGGESTED else ""
    return f"Columns that --covariates could use: {names}{more}."


def _already_pinned(args: argparse.Namespace) -> dict[str, Scenario]:
    """Saving over an analysis keeps its scenarios."""
    if args.pin is not None and (args.save is None or not args.pin.strip()):
        raise InputError('--pin needs a name and a file, as in --save analysis.json --pin "Main".')
    if args.save is None:
        return {}
    content = existing(args.save, lambda old: FORMAT.encode() in old, "a saved analysis")
    return {each.name: each for each in loads(content, args.save).scenarios} if content else {}


def run(args: argparse.Namespace) -> None:
    """Fit, and print the findings."""
    pinned = _already_pinned(args)
    dataset, spec = load_from(args)
    found = findings(checked_fit(dataset, spec), spec)
    saved = ""
    if args.save is not None:
        if args.pin:
            pinned[args.pin] = scenario(args.pin, dataset.sources, spec, found.model)
        analysis = saved_analysis(dataset.sources, spec, found.model, list(pinned.values()))
        write_file(args.save, dumps(analysis))
        saved = f"Saved {args.save}." + (f" Scenarios: {'; '.join(pinned)}." if pinned else "")
    if args.json:
        print(to_json(plain_findings(found)))
    else:
        matching = threshold_blocks(dataset, found.model.subset, spec.level)
        say(*describe(found), *matching, _hint(dataset), saved)
