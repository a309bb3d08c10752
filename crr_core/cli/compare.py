"""``crr compare``: the total by other methods, beside ours."""

import argparse

from crr_core.cli.inputs import load_from
from crr_core.cli.output import notice_lines, say, terminal_progress
from crr_core.comparators import Comparison
from crr_core.comparators.comparison import check_methods, comparison_for
from crr_core.messages import ENGLISH
from crr_core.report.comparison import method_table, methods_summary, plain_result
from crr_core.report.notation import split_names
from crr_core.report.plain import to_json


def describe(comparison: Comparison) -> list[str]:
    """The table, then each method's assumption and warnings."""
    results = comparison.methods.values()
    blocks = [
        methods_summary(comparison),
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
    dataset, spec = load_from(args)
    progress = terminal_progress("Comparing")
    found = comparison_for(dataset.data, spec, methods, args.two_lists, progress=progress)
    if args.json:
        results = {name: plain_result(each) for name, each in found.methods.items()}
        shared = {"observed": found.observed, "level": found.level}
        print(to_json(shared | {"warnings": dataset.data.notices, "methods": results}))
    else:
        shown = {each for result in found.methods.values() for each in result.warnings}
        say(*describe(found), notice_lines(n for n in dataset.data.notices if n not in shown))
