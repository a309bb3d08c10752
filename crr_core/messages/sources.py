"""Find every English template, and bring a language's gettext catalogue up to date with them."""

import ast
from collections.abc import Iterator, Sequence
from pathlib import Path

from babel import Locale
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from crr_core.messages import FOLDER, catalogue

MARKERS = ("t", "phrase")
"""The functions whose first argument is a template."""

Entry = tuple[str, str | None]
"""A template, and its key if it has one."""


class _Catalogue(Catalog):
    """A catalogue with no dates or addresses in its header, so that it changes with its entries."""

    @property  # type: ignore[misc]
    def mime_headers(self) -> list[tuple[str, str]]:
        kept = ("Language", "Plural-Forms", "MIME-Version", "Content-Type")
        headers = [each for each in super().mime_headers if each[0] in kept]
        return [*headers, ("Content-Transfer-Encoding", "8bit\n")]


def marked_calls(root: Path) -> Iterator[tuple[Path, ast.Call]]:
    """Every call of a marker in the package and the dashboard."""
    files = [*root.glob("*.py"), *root.glob("pages/**/*.py"), *root.glob("crr_core/**/*.py")]
    for file in sorted(files):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and node.args:
                name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
                if name in MARKERS:
                    yield file.relative_to(root), node


def templates(root: Path = FOLDER.parents[1]) -> list[Entry]:
    """All that has to be translated: the keyed templates, then those written out in the code."""
    keyed = [(text, key) for key, text in catalogue("en").items() if text]
    firsts = (call.args[0] for _, call in marked_calls(root))
    inline = [(str(each.value), None) for each in firsts if isinstance(each, ast.Constant)]
    return list(dict.fromkeys([*keyed, *inline]))


def update(file: Path, entries: Sequence[Entry]) -> int:
    """Rewrite or start a catalogue with just these entries. Gives the number left to translate."""
    name = (Locale.parse(file.stem).display_name or file.stem).capitalize()
    old = Catalog(header_comment=f"# {name}")
    if file.exists():
        with file.open("rb") as stream:
            old = read_po(stream)
    new = _Catalogue(locale=file.stem, header_comment=old.header_comment, fuzzy=False)
    for text, key in entries:
        known = old.get(text, key)
        message = new.add(text, known.string if known else "", context=key)
        message.flags = {"fuzzy"} if known and known.fuzzy else set()
    with file.open("wb") as stream:
        write_po(stream, new, width=100)
    return sum(message.fuzzy or not message.string for message in new if message.id)
