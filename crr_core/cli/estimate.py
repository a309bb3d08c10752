"""``crr estimate``: the total, with bounds, groups and tipping points on request."""

import argparse

from crr_core.cli import flags
from crr_core.cli.output import notice_lines, say, terminal_progress, write_file
from crr_core.report import sentences, tables
from crr_core.report.plain import plain_findings, to_json
from crr_core.report.saved import saved_analysis
from crr_core.report.saved_format import dumps
from crr_core.studies.findings import Findings, findings


def register(commands: flags.Commands) -> None:
    """Add the command."""
    parser = flags.add_command(commands, "estimate", "estimate the total", run)
    flags.add_model_flags(parser)
    flags.add_bounds_flags(parser)
    flags.add_claim_flags(parser)
    parser.add_argument("--save", metavar="FILE", help="also save the analysis, without records")
    flags.add_json_flag(parser)


def describe(found: Findings) -> list[str]:
    """The findings as blocks of text, the answer first."""
    model, estimate, bounds = found.model, found.estimate, found.bounds
    verdict = estimate.verdict
    blocks = [
        f"{sentences.answer(estimate)}\n{sentences.assumption(model)}",
        sentences.bounds_sentence(bounds) if bounds and not estimate.failed else "",
        f"{verdict.headline()} {verdict.caveat()}",
        notice_lines([*estimate.warnings, *(bounds.warnings if bounds else ())]),
        "\n".join(f"Next: {step}" for step in verdict.next_steps()),
        tables.estimate_table(estimate, bounds).to_text(),
    ]
    if found.groups:
        blocks.append(tables.group_table(found.groups).to_text())
    if found.contrast:
        blocks.append(sentences.contrast_sentence(found.contrast))
    tips = filter(None, (found.tipping_point, found.group_tipping_point))
    return [
        *blocks,
        *map(sentences.tipping_sentence, tips),
        f"Subset {', '.join(model.subset)}; learner {model.learner}; folds {model.folds}; "
        f"repeats {model.repeats}; seed {model.seed}; epsilon {estimate.epsilon:g}.",
    ]


def run(args: argparse.Namespace) -> None:
    """Fit, and print the findings."""
    dataset, spec = flags.load_from(args)
    found = findings(spec.fit(dataset.data, terminal_progress("Fitting")), spec)
    if args.save:
        analysis = saved_analysis(dataset.sources, spec, found.model)
        write_file(args.save, dumps(analysis), args.files)
    if args.json:
        print(to_json(plain_findings(found)))
    else:
        say(*describe(found))
