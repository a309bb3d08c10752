"""``crr report``: one self-contained HTML report."""

import argparse

from crr_core.cli import flags, recipes
from crr_core.cli.data_flags import split_names
from crr_core.cli.output import say, terminal_progress, write_file
from crr_core.cli.rerun import read_analysis, rerun
from crr_core.comparators.comparison import comparison_for
from crr_core.data.source import Source
from crr_core.errors import InputError
from crr_core.messages import LANGUAGES
from crr_core.report.document import REPORT_METHODS, SUPPRESS_BELOW, html_report
from crr_core.report.saved import Scenario
from crr_core.spec import Specification


def register(commands: flags.Commands) -> None:
    """Add the command."""
    parser = flags.add_command(commands, "report", "write a self-contained HTML report", run)
    flags.add_model_flags(parser)
    flags.add_bounds_flags(parser)
    flags.add_claim_flags(parser)
    add = parser.add_argument_group("report").add_argument
    add("--output", required=True, metavar="FILE", help="the HTML file to write")
    add("--analysis", metavar="FILE", help="take all settings and scenarios from a saved analysis")
    add("--language", choices=list(LANGUAGES), default="en", help="default: en")
    add("--title", default="", metavar="TEXT", help="the report's title")
    add(
        "--suppress-below",
        type=int,
        default=SUPPRESS_BELOW,
        metavar="N",
        help=f"hide groups and overlaps smaller than this (default: {SUPPRESS_BELOW}; 0 shows all)",
    )
    add(
        "--methods",
        type=split_names,
        default=REPORT_METHODS,
        metavar="NAMES",
        help=f'other methods to compare, or "" for none (default: {",".join(REPORT_METHODS)})',
    )


def run(args: argparse.Namespace) -> None:
    """Fit, compare, and write the report."""
    scenarios: tuple[Scenario, ...] = ()
    if args.analysis is None:
        dataset, spec = flags.load_from(args)
        model = spec.fit(dataset.data, terminal_progress("Fitting"))
    else:
        if flags.spec_from(args) != Specification():
            raise InputError("--analysis brings its own settings. Leave out the other settings.")
        analysis = read_analysis(args.analysis)
        again = rerun(analysis, analysis.current, [Source.from_path(path) for path in args.files])
        dataset, spec, model = again.dataset, again.found.spec, again.found.model
        scenarios = analysis.scenarios
        if again.differences:
            say("\n".join(again.differences))
    progress = terminal_progress("Comparing")
    comparison = None
    if args.methods:
        comparison = comparison_for(
            dataset.data, spec, args.methods, model=model, progress=progress
        )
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
    write_file(args.output, page.encode(), [*args.files, *filter(None, [args.analysis])])
    say(f"Wrote {args.output}.")
