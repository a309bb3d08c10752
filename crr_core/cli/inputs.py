"""From parsed flags to the specification and the data."""

import argparse
from dataclasses import fields, replace

from crr_core.data.load import Dataset, load
from crr_core.notices import notice
from crr_core.report.notation import reading_from
from crr_core.spec import Specification


def spec_from(args: argparse.Namespace) -> Specification:
    """The specification that the parsed flags describe."""
    given = {each.name: getattr(args, each.name, None) for each in fields(Specification)}
    given = {name: value for name, value in given.items() if value is not None}
    return Specification(reading_from(vars(args)), **given)  # type: ignore[arg-type]


def load_from(args: argparse.Namespace) -> tuple[Dataset, Specification]:
    """Read the files, and fill the reader's guesses into the specification."""
    spec = spec_from(args)
    reading, added = spec.reading, []
    if spec.by is not None and spec.by not in reading.covariates:
        # The reader matches columns whatever their capitals, so this must not add one twice.
        alike = (name for name in reading.covariates if name.casefold() == args.by.casefold())
        spec = replace(spec, by=next(alike, spec.by))
    if spec.by is not None and spec.by not in reading.covariates:
        reading = replace(reading, covariates=(*reading.covariates, spec.by))
        added.append(notice("grouping_added", "note", column=spec.by))
    dataset = load(args.files, reading)
    data = replace(dataset.data, notices=(*dataset.data.notices, *added))
    return replace(dataset, data=data), replace(spec, reading=dataset.reading)
