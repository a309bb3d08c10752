"""Writing to the terminal."""

import re
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from crr_core.arrays import Progress
    from crr_core.notices import Notice


def printable(text: str) -> str:
    """Show control characters in users' text, which a terminal would otherwise obey."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def say(*blocks: str) -> None:
    """Print the blocks that are not empty, with a blank line between them."""
    print(printable("\n\n".join(filter(None, blocks))))


def notice_lines(notices: Iterable["Notice"]) -> str:
    """One line a notice, marked with its severity."""
    return "\n".join(f"- {each.severity.capitalize()}: {each.message}" for each in notices)


def terminal_progress(label: str) -> "Progress | None":
    """A counter on standard error, if a person is watching it."""

    def show(done: int, steps: int) -> None:
        text = f"{label}: {done} of {steps}" if done < steps else " " * (len(label) + 20)
        print(text, end="\r", file=sys.stderr, flush=True)

    return show if sys.stderr.isatty() else None
