"""The ``crr`` command. ``parser.py`` declares the commands, and a module runs each."""

import io
import os
import sys
from collections.abc import Sequence
from pkgutil import resolve_name

from crr_core.cli.output import printable
from crr_core.cli.parser import build_parser
from crr_core.errors import CRRError

__all__ = ["build_parser", "main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Bad input or an unidentified model gives one message and exit code 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    args = None
    try:
        args = build_parser().parse_args(argv)
        code = int(resolve_name(f"crr_core.cli.{args.run}")(args) or 0)
        sys.stdout.flush()
        return code
    except CRRError as error:
        if data := getattr(args, "read", None):
            resolve_name("crr_core.data.account:add_account_of")(error, data)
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
