"""From parsed flags to the specification and the data."""

import argparse
import os
import shlex
from dataclasses import fields, replace
from typing import Any, cast

from crr_core.cli.output import terminal_progress
from crr_core.data.load import Dataset, load
from crr_core.data.matching.decisions import latest, load_decisions
from crr_core.data.reading import AUTO, Reading
from crr_core.data.shapes.proposal import UnclearReadingError
from crr_core.data.source import Source
from crr_core.errors import InputError
from crr_core.notices import notice
from crr_core.report.notation import flags_for, reading_from, stratum_subset
from crr_core.spec import Specification


def _reading(args: argparse.Namespace) -> Reading:
    if args.match and "." in args.match and os.path.isfile(args.match):  # noqa: PTH113 - it takes any text
        # A bare --match before the files takes the first of them for its fields.
        args.files, args.match = [args.match, *args.files], AUTO
    reading = reading_from(vars(args))
    if args.decisions is None:
        return reading
    saved = load_decisions(Source.from_path(args.decisions).content)
    return replace(reading, decisions=latest([*saved, *reading.decisions]))


def spec_from(args: argparse.Namespace) -> Specification:
    """The specification that the parsed flags describe."""
    given: dict[str, Any] = {
        each.name: getattr(args, each.name, None) for each in fields(Specification)
    }
    given = {name: value for name, value in given.items() if value is not None}
    given["stratum_subsets"] = tuple(map(stratum_subset, given.get("stratum_subsets") or ()))
    return Specification(_reading(args), **given)


def load_from(args: argparse.Namespace) -> tuple[Dataset, Specification]:
    """Read the files, and fill the reader's guesses into the specification."""
    spec = spec_from(args)
    reading, added = spec.reading, []
    for setting in ("strata", "by"):
        if (column := getattr(spec, setting)) is None or column in reading.covariates:
            continue
        # The reader matches columns whatever their capitals, so this must not add one twice.
        alike = [name for name in reading.covariates if name.casefold() == column.casefold()]
        if alike:
            spec = replace(spec, **dict.fromkeys([setting], cast(Any, alike[0])))
            continue
        reading = replace(reading, covariates=(*reading.covariates, column))
        added += [notice("grouping_added", "note", column=column)] * (setting == "by")
    try:
        dataset = load(args.files, reading, terminal_progress("Reading"))
    except UnclearReadingError as error:
        raise InputError(error.worded(lambda choices: shlex.join(flags_for(choices)))) from None
    # Whichever command then fails, ``main`` says how the files were read.
    args.read = data = replace(dataset.data, notices=(*dataset.data.notices, *added))
    return replace(dataset, data=data), replace(spec, reading=dataset.reading)
