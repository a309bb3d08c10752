"""``crr example``: write out a built-in example."""

import argparse
import sys

from crr_core.cli import flags
from crr_core.cli.files import existing, write_file
from crr_core.data.examples import example


def register(commands: flags.Commands) -> None:
    """Add the command."""
    parser = flags.add_command(commands, "example", "write a built-in example as CSV", run)
    parser.add_argument("name", metavar="NAME", help="synthetic, peru, kosovo or uk")
    parser.add_argument("--output", metavar="FILE", help="default: standard output")


def run(args: argparse.Namespace) -> None:
    """Write the bytes unchanged, so that a saved analysis recognises them."""
    content = example(args.name).source.content
    if args.output is not None:
        existing(args.output, lambda old: old == content, "this example")
        write_file(args.output, content)
    else:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
