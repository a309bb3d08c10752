"""Finding the row of column names, below any titles."""

import re
from collections import Counter
from collections.abc import Sequence

from crr_core.data.formats.table import Remarks
from crr_core.data.vocabulary import ABSENT, PRESENT, names_count, names_id
from crr_core.errors import InputError
from crr_core.notices import Severity

HEAD_ROWS = 120

_MARK = re.compile(f"{PRESENT}|{ABSENT}", re.IGNORECASE)
_NUMBER = re.compile(r"[-+(]?\d[\d.,:/ T-]*\)?")

Rows = Sequence[Sequence[str]]


def _worth(cell: str) -> float:
    """How much a cell looks like the name of a column."""
    if _MARK.fullmatch(cell):
        return 0.5 if cell in ("n", "N", "y", "Y") else 0
    if _NUMBER.fullmatch(cell):
        return 0.3
    if len(cell) > 60 or cell.endswith(":") or cell.startswith(("#", "(")):
        return 0.4
    worth = 0.8 if any(map(str.isdigit, cell)) else 1
    return worth + 0.5 * (names_id(cell) or names_count(cell)) * cell[0].isalpha()


def header_scores(rows: Rows) -> list[float]:
    """Higher for a row of distinct words that do not come again further down their columns."""
    seen = Counter(cell for row in set(map(tuple, rows)) for cell in enumerate(row))
    scores: list[float] = []
    records = 0
    for at, row in enumerate(rows):
        fresh = {cell for column, cell in enumerate(row) if cell and seen[column, cell] == 1}
        score = sum(map(_worth, fresh)) if records < 3 else 0
        # Titles are usually followed by a gap.
        scores.append(score - 0.1 * (not any(rows[at + 1]) if at + 1 < len(rows) else 0))
        records += sum(bool(_MARK.fullmatch(cell)) for cell in row) >= 2
    return scores


def _is_record(row: Sequence[str]) -> bool:
    cells = [cell for cell in row if cell]
    marks = [cell.lower() for cell in cells if _MARK.fullmatch(cell)]
    if len(marks) > len(set(marks)) or "0" in marks:
        return True
    years = len(cells) > 1 and all(re.fullmatch(r"(?:19|20)\d\d", cell) for cell in cells)
    return all(_NUMBER.fullmatch(cell) for cell in cells) and not years


def find_header(
    rows: Rows, first_row: int, chosen: int | None, name: str, label: str, remarks: Remarks
) -> int:
    """The position of the column names among the first rows, which start at ``first_row``."""
    if chosen is not None:
        if not (0 <= chosen - first_row < len(rows) and any(rows[chosen - first_row])):
            raise InputError(f"Row {chosen} of {label} holds no column names. Choose another row.")
        return chosen - first_row
    filled = [at for at, row in enumerate(rows) if any(row)]
    if not filled:
        raise InputError(f"{label} is empty. Choose a file with a table in it.")
    scores = header_scores(rows)
    best = max(filled, key=lambda at: scores[at])
    # Records with much free text can outscore a header that has an unnamed column.
    width = sum(map(bool, rows[best]))
    for at in filled:
        full = at < best and sum(map(bool, rows[at])) >= max(width - 1, 2)
        if full and any(map(names_id, rows[at])) and not any(map(names_id, rows[best])):
            best = at
    if _is_record(rows[best]):
        raise InputError(
            f"{label} has no row of column names. Add one above the records or, "
            "if there is one, say which row it is (--header-row)."
        )
    if best > filled[0]:
        above = sum(sum(map(bool, rows[at])) >= max(width, 2) for at in filled if at < best)
        severity: Severity = "caution" if above > 2 else "note"
        remarks.say("title_rows", severity, table=name, row=str(best + first_row))
    return best
