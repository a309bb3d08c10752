"""``crr example``: write out a built-in example."""

import argparse
import sys

from crr_core.cli.files import existing, write_file
from crr_core.data.examples import example


def run(args: argparse.Namespace) -> None:
    """Write the bytes unchanged, so that a saved analysis recognises them."""
    content = example(args.name).source.content
    if args.output is not None:
        existing(args.output, lambda old: old == content, "this example")
        write_file(args.output, content)
    else:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
