"""``crr compare``: the total by other methods, beside ours."""

import argparse
import math
from collections.abc import Iterable, Sequence
from typing import Any

from crr_core.arrays import Progress
from crr_core.cli import flags
from crr_core.cli.data_flags import split_names
from crr_core.cli.output import notice_lines, say, terminal_progress
from crr_core.comparators import METHODS, Comparison, MethodResult, compare
from crr_core.comparators.comparison import check_methods
from crr_core.data.capture import CaptureData
from crr_core.estimation.rounding import rounded
from crr_core.messages import ENGLISH, Messages
from crr_core.model import Model
from crr_core.report.plain import plain, to_json
from crr_core.report.table import Cell, People, Table
from crr_core.spec import Specification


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


def comparison_for(
    data: CaptureData,
    spec: Specification,
    methods: Sequence[str] | None = None,
    two_lists: Sequence[str] | None = None,
    model: Model | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Compare the methods under a specification's settings."""
    return compare(
        data,
        methods,
        model=model,
        subset=spec.subset,
        two_lists=two_lists,
        learner=spec.learner,
        folds=spec.folds,
        repeats=spec.repeats,
        seed=spec.seed,
        epsilon=spec.epsilon,
        level=spec.level,
        progress=progress,
    )


def summary(comparison: Comparison, messages: Messages = ENGLISH) -> str:
    """The range of the estimates that are not doubtful, in a sentence."""
    totals = [
        rounded(each.estimate, each.spread, each.observed)
        for each in comparison.methods.values()
        if each.estimate is not None and each.verdict.grade != "doubtful"
    ]
    low, high = min(totals, default=0), max(totals, default=0)
    return messages(
        f"compare.summary.{'none' if not totals else 'one' if low == high else 'range'}",
        observed=comparison.observed,
        usable=len(totals),
        count=len(comparison.methods),
        low=low,
        high=high,
    )


def method_table(
    results: Iterable[MethodResult], messages: Messages = ENGLISH, reasons: bool = False
) -> Table:
    """One row a method or a pair, with its grade, or else with the ``reasons`` for it."""

    def row(result: MethodResult) -> dict[str, Cell]:
        values = (result.estimate or math.nan, *(result.interval or (math.nan, math.nan)))
        grade = "label.no_estimate" if result.reason else f"grade.{result.verdict.grade}"
        why = " ".join(each.text(messages) for each in result.verdict.reasons)
        return {
            messages("compare.method"): result.label(messages),
            **{
                messages(f"label.{name}"): People(value, result.spread, result.observed)
                for name, value in zip(("estimate", "low", "high"), values, strict=True)
            },
            messages("label.note"): why if reasons or not why else messages(grade).lower(),
        }

    return Table.of(map(row, results), messages)


def plain_result(result: MethodResult) -> dict[str, Any]:
    """The result's attributes, with the method's own figures beside them."""
    shared = ("estimate", "interval", "se", "lists", "reason", "warnings")
    found = {name: plain(getattr(result, name)) for name in shared}
    found |= {"label": result.label(), "assumption": result.assumption()}
    found |= {"grade": result.verdict.grade, **plain(result.details)}
    return found | (
        {"pairs": [plain_result(pair) for pair in result.pairs]} if result.pairs else {}
    )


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
