"""``crr evidence``: the assumption against held-out lists, other subsets and the track record."""

import argparse

from crr_core.cli.estimate import settings_line
from crr_core.cli.files import existing, write_file
from crr_core.cli.inputs import load_from
from crr_core.cli.output import say, terminal_progress
from crr_core.cli.verdict import answer_blocks, checked_fit, lines, verdict_blocks
from crr_core.comparators.comparison import check_methods
from crr_core.comparators.known_truth import HeldOutComparison, compare_held_out
from crr_core.estimation.estimate import Estimate
from crr_core.estimation.evidence import Evidence
from crr_core.figures.evidence import held_out_figure
from crr_core.messages import ENGLISH
from crr_core.model import Model
from crr_core.report import comparison
from crr_core.report import evidence_sentences as words
from crr_core.report.evidence_tables import held_out_table, rival_table
from crr_core.report.figure_page import FIGURE_GENERATOR, figure_page
from crr_core.report.plain import plain, plain_evidence, to_json


def held_out_blocks(model: Model, evidence: Evidence) -> list[str]:
    """Each list's check, or why it has none."""
    unchecked = words.unchecked_sentences(evidence)
    if not evidence.held_out:
        return [lines("Held-out lists", words.held_out_sentence(evidence), *unchecked)]
    return [
        lines("Held-out lists", ENGLISH("evidence.how"), words.checked_data_sentence(model)),
        held_out_table(evidence, narrow=True).to_text(),
        lines(words.held_out_sentence(evidence), *unchecked, ENGLISH("evidence.scope")),
    ]


def _rival_blocks(model: Model, evidence: Evidence) -> list[str]:
    if not evidence.rivals:
        return [lines("Other subsets", ENGLISH("evidence.no_rivals"))] * (len(model.data.lists) > 2)
    table = rival_table(evidence, narrow=True).to_text()
    return [lines("Other subsets", ENGLISH("evidence.rivals_how")), table]


def _record_block(estimate: Estimate) -> str:
    limits = (f"- {each}" for each in words.benchmark_limits())
    said = words.benchmark_sentence(estimate), words.record_sentence(estimate)
    return lines("The track record", *said, *limits)


def _method_blocks(found: HeldOutComparison | None) -> list[str]:
    if found is None:
        return []
    table = comparison.held_out_table(found).to_text() if found.best else ""
    return [lines("Other methods on the same checks", comparison.held_out_summary(found)), table]


def run(args: argparse.Namespace) -> None:
    """Run the checks, and print them."""
    methods = args.methods and check_methods(None if "all" in args.methods else args.methods)
    if args.figure is not None:
        existing(args.figure, lambda old: FIGURE_GENERATOR.encode() in old[:1000], "a CRR figure")
    dataset, spec = load_from(args)
    model = checked_fit(dataset, spec)
    estimate, evidence = model.estimate(spec.epsilon, spec.level), model.evidence(spec.level)
    others = None
    if methods:
        others = compare_held_out(model, methods, spec.level, terminal_progress("Comparing"))
    if args.figure is not None:
        figure = held_out_figure(evidence, estimate.benchmark.record)
        caption = [ENGLISH("evidence.how"), words.held_out_sentence(evidence)]
        caption += words.unchecked_sentences(evidence)
        write_file(args.figure, figure_page(figure, ENGLISH("report.evidence"), caption))
    if args.json:
        extra = {"methods": plain(comparison.plain_held_out(others))} if others else {}
        print(to_json(plain_evidence(model, estimate) | extra))
        return
    say(
        *answer_blocks(model, estimate),
        *verdict_blocks(model, estimate),
        *held_out_blocks(model, evidence),
        *_rival_blocks(model, evidence),
        _record_block(estimate),
        *_method_blocks(others),
        settings_line(model, estimate.epsilon),
        "" if args.figure is None else f"Wrote {args.figure}.",
    )
