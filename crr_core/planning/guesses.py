"""Guessed list sizes, as a user types them."""

import re

from crr_core.errors import InputError
from crr_core.messages import phrase


def guessed_sizes(text: str) -> dict[str, int]:
    """The sizes in ``2000,800`` or ``Police=2000,Church=800``.

    "2,500" could be one list or two, so it is refused.

    Example:
        >>> guessed_sizes("Police=2000, 800")
        {'Police': 2000, 'L2': 800}
    """
    sizes: dict[str, int] = {}
    unclear = re.search(r"\b\d{1,2},\d{3}\b", text)
    for place, part in enumerate(re.split("[,;]", text), 1):
        name, _, size = (each.strip() for each in part.rpartition("="))
        name = name or f"L{place}"
        if unclear or not re.fullmatch("[1-9][0-9]{0,14}", size) or name in sizes:
            raise InputError(
                phrase(
                    "The sizes {text} cannot be read. Give one whole number for each list, with no "
                    "thousands separator, such as '2000, 800' or 'Police=2000, Church=800'.",
                    text=repr(text),
                )
            )
        sizes[name] = int(size)
    return sizes
