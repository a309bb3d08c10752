"""Guessed list sizes, as a user types them."""

import re

from crr_core.errors import InputError
from crr_core.messages import phrase


def guessed_sizes(text: str) -> dict[str, int]:
    """The sizes in ``2000,800`` or ``Police=2000,Church=800``.

    "2,000" reads as two lists, so a size with a leading zero is refused.

    Example:
        >>> guessed_sizes("Police=2000, 800")
        {'Police': 2000, 'L2': 800}
    """
    sizes: dict[str, int] = {}
    for place, part in enumerate(re.split("[,;]", text), 1):
        name, _, size = (each.strip() for each in part.rpartition("="))
        name = name or f"L{place}"
        if not re.fullmatch("[1-9][0-9]{0,14}", size) or name in sizes:
            raise InputError(
                phrase(
                    "The sizes {text} cannot be read. Give one whole number for each list, with no "
                    "thousands separator, such as 2000,800 or Police=2000,Church=800.",
                    text=repr(text),
                )
            )
        sizes[name] = int(size)
    return sizes
