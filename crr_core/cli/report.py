"""``crr report``: one self-contained HTML report."""

import argparse
from dataclasses import fields

from crr_core.cli.files import existing, write_file
from crr_core.cli.inputs import load_from
from crr_core.cli.output import say, terminal_progress
from crr_core.cli.rerun import rerun_files
from crr_core.cli.verdict import checked_fit, lines, verdict_blocks
from crr_core.comparators.comparison import check_methods, comparison_for
from crr_core.data.reading import Reading
from crr_core.errors import InputError
from crr_core.report import recipes
from crr_core.report.document import GENERATOR, html_report
from crr_core.report.evidence_sentences import claim
from crr_core.report.saved import Scenario
from crr_core.report.sentences import answer
from crr_core.report.suppression import check_limit
from crr_core.spec import Specification

SINGULAR = {"merges": "merge", "filters": "filter", "bins": "bin"}


def run(args: argparse.Namespace) -> None:
    """Fit, compare, and write the report."""
    existing(args.output, lambda old: GENERATOR.encode() in old[:1000], "a CRR report")
    check_limit(args.suppress_below)
    methods = args.methods and check_methods(args.methods)
    scenarios: tuple[Scenario, ...] = ()
    changes: tuple[str, ...] = ()
    if args.analysis is None:
        dataset, spec = load_from(args)
        model = checked_fit(dataset, spec)
    elif given := [
        each.name
        for each in (*fields(Specification), *fields(Reading))
        if (value := getattr(args, SINGULAR.get(each.name, each.name), None)) is not None
        and value is not False
    ]:
        flag = SINGULAR.get(given[0], given[0]).replace("_subsets", "_subset").replace("_", "-")
        raise InputError(f"--analysis brings its own settings. Leave out --{flag}.")
    else:
        again = rerun_files(args.analysis, args.files)
        dataset, spec, model = again.dataset, again.found.spec, again.found.model
        scenarios, changes = again.scenarios, again.differences
    comparison = None
    if methods:
        progress = terminal_progress("Comparing")
        comparison = comparison_for(dataset.data, spec, methods, model=model, progress=progress)
    page = html_report(
        dataset,
        spec,
        model,
        language=args.language,
        title=args.title,
        suppress_below=args.suppress_below,
        comparison=comparison,
        scenarios=scenarios,
        recipes=recipes.both,
    )
    write_file(args.output, page.encode())
    estimate = model.estimate(spec.epsilon, spec.level)
    say(
        "\n".join(changes),
        lines(answer(estimate), claim(estimate)),
        verdict_blocks(model, estimate)[0],
        f"Wrote {args.output}.",
    )
