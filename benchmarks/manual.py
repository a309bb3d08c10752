"""Tables for the manual."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs" / "reference"


def markdown(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """One table."""
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def write_tables(page: str, tables: Mapping[str, str]) -> None:
    """Put each table after the marker that has its name. The page's other tables stay."""

    def renewed(found: re.Match[str]) -> str:
        return f"<!-- table: {found[1]} -->\n{tables.get(found[1], found[2].strip())}\n<!-- end -->"

    text = (DOCS / page).read_text(encoding="utf-8")
    text = re.sub(r"<!-- table: (\S+) -->(.*?)<!-- end -->", renewed, text, flags=re.DOTALL)
    (DOCS / page).write_text(text, encoding="utf-8")
