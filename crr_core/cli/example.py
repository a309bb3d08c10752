"""``crr example``: write out a built-in example."""

import argparse
import shlex
import sys
from pathlib import Path

from crr_core.cli.files import existing, write_file
from crr_core.cli.output import say
from crr_core.data.examples import example
from crr_core.data.examples.names import named_lists
from crr_core.errors import InputError


def _write_lists(folder: Path) -> None:
    """The lists of names are three files, so they go in a folder."""
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The example is three files, and {folder} cannot be their folder: {error.strerror}. "
            "Choose another name."
        ) from None
    files = {str(folder / source.name): source.content for source in named_lists()}
    for path, content in files.items():
        existing(path, content.__eq__, "this example")
    for path, content in files.items():
        write_file(path, content)
    say(f"Wrote three invented lists. Try: {shlex.join(['crr', 'match', *files])}")


def run(args: argparse.Namespace) -> None:
    """Write the bytes unchanged, so that a saved analysis recognises them."""
    if args.name == "names":
        _write_lists(Path(args.output or "."))
        return
    content = example(args.name).source.content
    if args.output is not None:
        existing(args.output, lambda old: old == content, "this example")
        write_file(args.output, content)
    else:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
