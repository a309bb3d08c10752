"""``crr compare``: the total by other methods, beside ours."""

import argparse
import sys
from collections.abc import Collection

from crr_core.cli.inputs import load_from
from crr_core.cli.output import notice_lines, say, terminal_progress
from crr_core.comparators import MethodResult
from crr_core.comparators.comparison import check_methods, comparison_for
from crr_core.messages import ENGLISH
from crr_core.notices import Notice
from crr_core.report.comparison import (
    method_table,
    methods_summary,
    plain_result,
    record_note,
    result_line,
)
from crr_core.report.notation import split_names
from crr_core.report.plain import to_json


def describe(result: MethodResult, shared: Collection[Notice] = ()) -> str:
    """One method's total, assumption and warnings, less those that are ``shared`` by all."""
    lines = [
        f"{result.label()} [{result.method}]: {result_line(result)}",
        result.assumption(),
        result.particulars(),
        notice_lines(each for each in result.warnings if each not in shared),
    ]
    if 1 < len(result.pairs) <= 15:
        lines.append(method_table(result.pairs).to_text())
    elif len(result.pairs) > 1:
        lines.append(f"--json gives all {len(result.pairs):,} pairs.")
    return "\n".join(filter(None, lines))


def run(args: argparse.Namespace) -> None:
    """Print each method as it finishes, and then all of them in one table."""
    names = args.methods and [name for text in args.methods for name in split_names(text)]
    methods = check_methods(names)
    dataset, spec = load_from(args)
    data, progress = dataset.data, terminal_progress("Comparing")

    def finished(result: MethodResult) -> None:
        if progress:
            progress(1, 1)  # Wipes the counter.
        say(describe(result, data.notices) + "\n")
        sys.stdout.flush()

    each = None if args.json else finished
    found = comparison_for(data, spec, methods, args.two_lists, progress=progress, finished=each)
    if args.json:
        results = {name: plain_result(result) for name, result in found.methods.items()}
        shared = {"observed": found.observed, "level": found.level}
        print(to_json(shared | {"warnings": data.notices, "methods": results}))
    else:
        table = method_table(found.methods.values()).to_text()
        level = f"Intervals are at the {ENGLISH.percent(found.level)} level."
        say(methods_summary(found), table, f"{level} {record_note()}", notice_lines(data.notices))
