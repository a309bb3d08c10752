"""Every command and its own flags.

A command is one line of ``COMMANDS``: its summary, the function that runs it, and its flags. That
function is imported only when it is called, so nothing here may import NumPy, pandas or the like.
"""

import argparse
from typing import NoReturn

from crr_core.cli.flags import (
    add_bounds,
    add_claims,
    add_data,
    add_match_errors,
    add_model,
    numbers,
)
from crr_core.errors import InputError
from crr_core.options import LANGUAGES, METHODS, MORE_RECORDS, REPORT_METHODS, SUPPRESS_BELOW
from crr_core.report.notation import split_names
from crr_core.version import __version__

FIRST_STEPS = """first steps:
  crr example kosovo --output kosovo.csv
  crr estimate kosovo.csv --subset EXH,OSCE --delta 0.2
  crr estimate --help"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def _json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print strict JSON")


def _app(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="default: 8501, or the next free one")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _saving(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("saving").add_argument
    add("--save", metavar="FILE", help="save the analysis, without records, for crr run")
    add("--pin", metavar="NAME", help="also keep this result in that file as a named scenario")


def _sweeps(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("values to try").add_argument
    add("--epsilons", type=numbers, metavar="E,E", help="default: from 0 to 0.1")
    add("--deltas", type=numbers, metavar="D,D", help="default: as far as the evidence reaches")


def _compare(parser: argparse.ArgumentParser) -> None:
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


def _evidence(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--methods",
        type=split_names,
        metavar="NAMES",
        help=f'also check these other methods, or "all" (default: none): {", ".join(METHODS)}',
    )
    parser.add_argument("--figure", metavar="FILE", help="also draw the checks in this HTML file")


def _plan(parser: argparse.ArgumentParser) -> None:
    files = next(each for each in parser._actions if each.dest == "files")
    files.nargs, files.required = "*", False
    add = parser.add_argument_group("plan").add_argument
    add(
        "--records",
        type=int,
        metavar="N",
        help=f"how many more records, or the size of a new list (default: {MORE_RECORDS}, "
        "or fewer for a small total)",
    )
    add(
        "--sizes", metavar="N,N", help="without data: guessed list sizes, as 900,400 or A=900,B=400"
    )
    add("--total", type=int, metavar="N", help="without data: the guessed number of people")


def _curve(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("choices to try beside the baseline above").add_argument
    many = "; repeatable"
    add("--also-subset", type=split_names, action="append", metavar="A,B", help=f"a subset{many}")
    add(
        "--also-covariates",
        type=split_names,
        action="append",
        metavar="x,y",
        help=f'a whole covariate set, or "" for none{many}',
    )
    add("--also-learners", type=split_names, action="extend", metavar="A,B", help="learners")
    add("--also-epsilons", type=numbers, action="extend", metavar="E,E", help="values of ε")


def _check(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--draws", type=int, default=40, help="simulated data sets (default: 40)")


def _simulate(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--draws", type=int, default=100, help="default: 100; the paper: 1000")
    parser.add_argument("--seed", type=int, default=0, help="default: 0")


def _run(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("analysis", metavar="ANALYSIS.json", help="a saved analysis")
    parser.add_argument("files", nargs="+", metavar="DATA", help="its data")


def _report(parser: argparse.ArgumentParser) -> None:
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


def _match(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("results").add_argument
    add("--output", metavar="FILE", help="write a row for each person as CSV, without names")
    add("--review", type=int, default=0, metavar="N", help="show N doubtful pairs side by side")
    add("--save-decisions", metavar="FILE", help="write the decisions in use, for --decisions")


def _example(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="synthetic, peru, kosovo, uk or names")
    parser.add_argument(
        "--output", metavar="FILE", help="default: standard output; for names, a folder"
    )


_ANALYSIS = (add_model, add_bounds, add_claims, add_match_errors)
COMMANDS = {
    "app": ("open the dashboard in a browser", "app:run", [_app]),
    "match": ("match lists of names into people", "match:run", [add_data, _match, _json]),
    "estimate": ("estimate the total", "estimate:run", [*_ANALYSIS, _saving, _json]),
    "sensitivity": (
        "vary ε, δ and the errors of matching",
        "sensitivity:run",
        [add_model, add_bounds, add_match_errors, _sweeps, _json],
    ),
    "evidence": (
        "check the assumption against your own lists",
        "evidence:run",
        [add_model, _evidence, _json],
    ),
    "compare": (
        "estimate the total by other methods too",
        "compare:run",
        [add_model, _compare, _json],
    ),
    "plan": (
        "see what more records would do, with data or without",
        "plan:run",
        [add_model, add_bounds, _plan, _json],
    ),
    "curve": ("estimate under many choices at once", "curve:run", [add_model, _curve, _json]),
    "subsets": ("list the candidate subsets", "studies:run_subsets", [add_data, _json]),
    "check": (
        "measure coverage on data like yours",
        "studies:run_check",
        [add_model, _check, _json],
    ),
    "simulate": ("run the paper's simulation", "studies:run_simulate", [_simulate, _json]),
    "run": ("run a saved analysis again", "rerun:run", [_run, _json]),
    "report": ("write a self-contained HTML report", "report:run", [*_ANALYSIS, _report]),
    "example": ("write a built-in example as CSV", "example:run", [_example]),
}


def build_parser() -> argparse.ArgumentParser:
    """The parser of every command. No flag can be abbreviated, so new ones never break a script."""
    parser = _Parser(
        prog="crr",
        description="Estimate how many people no list recorded.",
        epilog=FIRST_STEPS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"crr {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (summary, run, flags) in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(run=run)
        for add_flags in flags:
            add_flags(command)
    return parser
