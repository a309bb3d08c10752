"""``crr plan``: what more records would do, from data or from guesses."""

import argparse
from dataclasses import replace

from crr_core.cli.inputs import load_from, spec_from
from crr_core.cli.output import notice_lines, say, terminal_progress
from crr_core.errors import InputError
from crr_core.planning import Plan, plan, plan_from_guesses
from crr_core.planning.guesses import guessed_sizes
from crr_core.report.plain import to_json
from crr_core.report.planning import plain_plan, plan_limits, plan_summary, plan_table
from crr_core.spec import Specification

WITH_GUESSES = ("subset", "delta", "level", "direction")


def _from_guesses(args: argparse.Namespace) -> Plan:
    if args.files:
        raise InputError("Give either data or guesses (--sizes and --total), not both.")
    if args.sizes is None or args.total is None:
        raise InputError(
            "Give a file of data, or guesses such as --sizes 2000,800,500 --total 10000."
        )
    spec = spec_from(args)
    if spec != Specification(**{name: getattr(spec, name) for name in WITH_GUESSES}):
        flags = ", ".join(f"--{name}" for name in ("records", *WITH_GUESSES))
        raise InputError(f"Guesses take only these further flags: {flags}. The others need data.")
    settings = args.records, spec.delta, spec.level
    sizes = guessed_sizes(args.sizes)
    return plan_from_guesses(
        sizes, args.total, *settings, subset=spec.subset, direction=spec.direction
    )


def _from_data(args: argparse.Namespace) -> Plan:
    dataset, spec = load_from(args)
    model = spec.fit(dataset.data, terminal_progress("Fitting"))
    found = plan(model, args.records, spec.delta, spec.epsilon, spec.level, **spec.bounding)
    return replace(found, warnings=tuple(dict.fromkeys((*found.warnings, *dataset.data.notices))))


def run(args: argparse.Namespace) -> None:
    """Make the plan, and print it."""
    with_data = args.files and args.sizes is None and args.total is None
    found = _from_data(args) if with_data else _from_guesses(args)
    if args.json:
        print(to_json(plain_plan(found)))
    else:
        table = plan_table(found).to_text()
        say(plan_summary(found), table, plan_limits(found), notice_lines(found.warnings))
