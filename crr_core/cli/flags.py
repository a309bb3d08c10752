"""The flags that describe an analysis, and their translation to and from a Specification."""

import argparse
from collections.abc import Callable
from dataclasses import fields, replace
from typing import TYPE_CHECKING, TypeAlias

from crr_core.cli.data_flags import add_data_flags, flags_for, join_names, reading_from, split_names
from crr_core.data.load import Dataset, load
from crr_core.learners.crossfit import LEARNERS
from crr_core.notices import notice
from crr_core.spec import Specification

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Commands = argparse._SubParsersAction


def add_command(
    commands: Commands, name: str, summary: str, run: Callable[[argparse.Namespace], int | None]
) -> argparse.ArgumentParser:
    """Register a command. Flags cannot be abbreviated, so that new ones never break a script."""
    parser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    parser.set_defaults(run=run)
    return parser


def numbers(text: str) -> tuple[float, ...]:
    """The numbers in ``0.01,0.02``, as the type of a flag."""
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not numbers such as 0.01,0.02") from None


def add_json_flag(parser: argparse.ArgumentParser) -> None:
    """Add ``--json``."""
    parser.add_argument("--json", action="store_true", help="print strict JSON")


def add_model_flags(parser: argparse.ArgumentParser) -> None:
    """Add the files, the reading choices, and the settings of the fit and the estimate."""
    add_data_flags(parser)
    add = parser.add_argument_group("model").add_argument
    add(
        "--subset",
        type=split_names,
        metavar="A,B",
        help="the lists that the assumption is about (default: the two largest that overlap)",
    )
    add(
        "--learner", choices=LEARNERS, metavar="NAME", help=f"{', '.join(LEARNERS)} (default: auto)"
    )
    add("--folds", type=int, metavar="F", help="folds of the cross-fitting (default: 5)")
    add("--repeats", type=int, metavar="R", help="rounds of it (default: the learner's own)")
    add("--seed", type=int, metavar="S", help="default: 0")
    add(
        "--epsilon", type=float, metavar="E", help="floor on probabilities (default: 0.005 or less)"
    )
    add("--level", type=float, metavar="L", help="confidence level (default: 0.95)")


def add_bounds_flags(parser: argparse.ArgumentParser) -> None:
    """Add δ and the floor on γ."""
    add = parser.add_argument_group("bounds").add_argument
    add("--delta", type=float, metavar="D", help="largest interaction to allow, such as 0.2")
    add("--gamma-floor", type=float, metavar="G", help="floor on γ in the bounds (default: ε)")


def add_claim_flags(parser: argparse.ArgumentParser) -> None:
    """Add groups, their comparison, and the threshold of a tipping point."""
    add = parser.add_argument_group("groups and claims").add_argument
    add("--by", metavar="COL", help="estimate each group of this covariate")
    add("--contrast", type=split_names, metavar="A,B", help="compare group A with group B")
    add("--threshold", type=float, metavar="T", help='tipping point of "the total exceeds T"')


def spec_from(args: argparse.Namespace) -> Specification:
    """The specification that the parsed flags describe."""
    given = {each.name: getattr(args, each.name, None) for each in fields(Specification)}
    given = {name: value for name, value in given.items() if value is not None}
    return Specification(reading_from(args), **given)  # type: ignore[arg-type]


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


def spec_flags(spec: Specification) -> list[str]:
    """The arguments of ``crr estimate`` that give this specification back."""
    flags = flags_for(spec.reading)
    for each in fields(spec):
        value = getattr(spec, each.name)
        if each.name not in ("reading", "alongside") and value != each.default:
            flag = "--" + each.name.replace("_", "-")
            text = join_names(value) if isinstance(value, tuple) else str(value)
            flags += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return flags
