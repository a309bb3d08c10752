"""Bring the gettext catalogues up to date with the code, or start one for a new language."""

import argparse

from babel import localedata

from crr_core.messages import FOLDER
from crr_core.messages.sources import templates, update
from crr_core.options import LANGUAGES


def main() -> None:
    """Rewrite each catalogue, and say how much of it is left to translate."""
    parser = argparse.ArgumentParser(prog="python -m crr_core.messages", description=__doc__)
    parser.add_argument("languages", nargs="*", metavar="CODE", help="such as fr (default: all)")
    codes = parser.parse_args().languages or [code for code in LANGUAGES if code != "en"]
    for code in codes:
        if code == "en" or not localedata.exists(code):
            parser.error(f"{code} is not the code of another language. Give one such as fr")
    entries = templates()
    for file in (FOLDER / f"{code}.po" for code in codes):
        print(f"{file}: {update(file, entries)} of {len(entries)} left to translate")


if __name__ == "__main__":
    main()
