"""The ``crr`` command. Each command module has ``register(commands)``, which sets ``run``."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from crr_core.cli import app, compare, curve, estimate, example, report, rerun, sensitivity, studies
from crr_core.cli.output import printable
from crr_core.errors import CRRError, InputError
from crr_core.version import __version__

COMMANDS = (app, estimate, sensitivity, compare, curve, studies, rerun, report, example)
FIRST_STEPS = """first steps:
  crr example kosovo --output kosovo.csv
  crr estimate kosovo.csv --subset EXH,OSCE --delta 0.2
  crr estimate --help"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def build_parser() -> argparse.ArgumentParser:
    """The parser of every command."""
    parser = _Parser(
        prog="crr",
        description="Estimate how many people no list recorded.",
        epilog=FIRST_STEPS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"crr {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in COMMANDS:
        module.register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Bad input or an unidentified model gives one message and exit code 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        args = build_parser().parse_args(argv)
        code = int(args.run(args) or 0)
        sys.stdout.flush()
        return code
    except CRRError as error:
        print(f"crr: {printable(str(error))}", file=sys.stderr)
        return 2
    except MemoryError:
        print("crr: Out of memory. Use fewer covariates, folds or repeats.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
