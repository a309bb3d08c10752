"""``crr compare``: the total by other methods, beside ours."""

import argparse

from crr_core.cli import flags
from crr_core.cli.data_flags import split_names
from crr_core.cli.output import notice_lines, say, terminal_progress
from crr_core.comparators import METHODS, Comparison
from crr_core.comparators.comparison import check_methods, comparison_for
from crr_core.messages import ENGLISH
from crr_core.report.comparison import method_table, plain_result, summary
from crr_core.report.plain import to_json


def register(commands: flags.Commands) -> None:
    """Add the command."""
    parser = flags.add_command(commands, "compare", "estimate the total by other methods too", run)
    flags.add_model_flags(parser)
    add = parser.add_argument_group("methods").add_argument
    add(
        "--methods",
        nargs="+",
        action="extend",
        metavar="NAME",
        help=f"separated by commas or spaces (default: all): {', '.join(METHODS)}",
    )
    add(
        "--two-lists",
        type=split_names,
        metavar="A,B,C",
        help="for two-list: A against B and C merged; A alone is against all the others "
        "(default: the subset's first list, or else the largest)",
    )
    flags.add_json_flag(parser)


def describe(comparison: Comparison) -> list[str]:
    """The table, then each method's assumption and warnings."""
    results = comparison.methods.values()
    blocks = [
        summary(comparison),
        method_table(results).to_text(),
        f"Intervals are at the {ENGLISH.percent(comparison.level)} level.",
    ]
    for result in results:
        lines = [
            f"{result.label()} [{result.method}]",
            result.assumption(),
            result.particulars(),
            notice_lines(result.warnings),
        ]
        if 1 < len(result.pairs) <= 15:
            lines.append(method_table(result.pairs).to_text())
        elif len(result.pairs) > 1:
            lines.append(f"--json gives all {len(result.pairs):,} pairs.")
        blocks.append("\n".join(filter(None, lines)))
    return blocks


def run(args: argparse.Namespace) -> None:
    """Run the methods, and print their results."""
    names = args.methods and [name for text in args.methods for name in split_names(text)]
    methods = check_methods(names)
    dataset, spec = flags.load_from(args)
    progress = terminal_progress("Comparing")
    found = comparison_for(dataset.data, spec, methods, args.two_lists, progress=progress)
    if args.json:
        results = {name: plain_result(each) for name, each in found.methods.items()}
        shared = {"observed": found.observed, "level": found.level}
        print(to_json(shared | {"warnings": dataset.data.notices, "methods": results}))
    else:
        shown = {each for result in found.methods.values() for each in result.warnings}
        say(*describe(found), notice_lines(n for n in dataset.data.notices if n not in shown))
