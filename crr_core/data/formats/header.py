"""Finding the row of column names, below any titles."""

import re
from collections import Counter
from collections.abc import Sequence

from crr_core.data.formats.table import Remarks
from crr_core.data.vocabulary import ABSENT, PRESENT, names_count, names_id
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import Severity

HEAD_ROWS = 120

_MARK = re.compile(f"{PRESENT}|{ABSENT}", re.IGNORECASE)
_NUMBER = re.compile(r"[-+(]?\d[\d.,:/ T-]*\)?")

_HISTORY = re.compile(r"[01]{2,}")
GRID_ROWS = 12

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


def _comes_again(rows: Rows, at: int) -> bool:
    """Whether a row's cells are values of their columns, and not only of a repeated heading."""
    below = {cell for row in rows[at + 1 :] if row != rows[at] for cell in enumerate(row)}
    cells = [cell for cell in enumerate(rows[at]) if cell[1]]
    again = [cell for cell in cells if cell in below]
    marks = sum(len(text) > 1 and bool(_MARK.fullmatch(text)) for _, text in again)
    return marks > 1 or len(again) == len(cells) > 1


def _first_history(rows: Rows, filled: Sequence[int]) -> int | None:
    """Where the records start, if they hold capture histories and nothing names the columns."""
    for at in filled[:5]:
        for column, cell in enumerate(rows[at]):
            if not _HISTORY.fullmatch(cell):
                continue
            cells = [rows[each][column : column + 1] for each in filled if each >= at]
            alike = [
                c[0] for c in cells if c and len(c[0]) == len(cell) and _HISTORY.fullmatch(c[0])
            ]
            if len(set(alike)) > 2 and len(alike) > 0.9 * len(cells):
                above = [sum(map(bool, rows[each])) for each in filled if each < at]
                width = sum(map(bool, rows[at]))
                named = bool(above) and (above[-1] >= width - 1 > 0 or len(rows[at]) == 1)
                return None if named else at
    return None


def _histories_as_names(rows: Rows, filled: Sequence[int]) -> int | None:
    """The row of names, if they are histories. A spreadsheet may have made 001 the number 1."""
    for at in filled[:-1][:5]:
        cells = [cell for cell in rows[at] if re.fullmatch("[01]+", cell)]
        whole = (
            len(set(map(len, cells))) == 1 or len(cells) >= 2 ** max(map(len, cells), default=0) - 1
        )
        widest = all(sum(map(bool, rows[above])) < len(cells) for above in filled if above < at)
        if len(set(cells)) == len(cells) > 2 and whole and widest:
            return at
        if len(cells) > 1:
            break
    return None


def _labels_and_counts(rows: Rows, filled: Sequence[int], best: int) -> int | None:
    """Where the records start, if they are labels with counts and the best heading is one too."""
    pairs = [
        at
        for at in filled
        if re.fullmatch(r".*[^\W\d].*\t\d+", "\t".join(filter(None, rows[at])))
        and sum(map(bool, rows[at])) == 2
    ]
    named = any(sum(map(bool, rows[at])) > 1 for at in filled if pairs and at < pairs[0])
    if (
        len(pairs) < 3
        or best not in pairs
        or named
        or re.fullmatch(r"(?:19|20)\d\d", rows[pairs[0]][-1])
    ):
        return None
    return pairs[0]


def grid_of(rows: Rows) -> Rows:
    """The filled rows, if they are few enough to be a cross table."""
    filled = [row for row in rows if any(row)]
    return filled if len(filled) <= GRID_ROWS else ()


def find_header(
    rows: Rows, first_row: int, chosen: int | None, name: str, label: str, remarks: Remarks
) -> tuple[int, list[str]]:
    """The column names, and their position among the first rows, which start at ``first_row``.

    Histories and labelled counts need none: the position is then just before the first record.
    """
    if chosen is not None:
        if not (0 <= chosen - first_row < len(rows) and any(rows[chosen - first_row])):
            raise InputError(
                phrase(
                    "Row {chosen} of {file} holds no column names. Choose another row.",
                    chosen=chosen,
                    file=label,
                )
            )
        return chosen - first_row, list(rows[chosen - first_row])
    filled = [at for at, row in enumerate(rows) if any(row)]
    if not filled:
        raise InputError(phrase("{file} is empty. Choose a file with a table in it.", file=label))
    scores = header_scores(rows)
    best = max(filled, key=lambda at: scores[at])
    # Records with much free text can outscore a header that has an unnamed column.
    width = sum(map(bool, rows[best]))
    for at in filled:
        full = at < best and sum(map(bool, rows[at])) >= max(width - 1, 2)
        if full and any(map(names_id, rows[at])) and not any(map(names_id, rows[best])):
            best = at
    start = _first_history(rows, filled)
    start = _labels_and_counts(rows, filled, best) if start is None else start
    # A last row with full rows above it heads nothing.
    last = best == filled[-1] and sum(sum(map(bool, rows[at])) > 1 for at in filled) > 2
    if (named := _histories_as_names(rows, filled)) is not None:
        best = named
    elif start is not None and not (best < start and width > 1):
        remarks.say("no_headings", "note", table=name, row=str(start + first_row))
        return start - 1, [""] * max(map(len, rows[start:]))
    elif last or _is_record(rows[best]) or _comes_again(rows, best):
        raise InputError(
            phrase(
                "{file} has no row of column names. Add one above the records or, if there is "
                "one, say which row it is (--header-row).",
                file=label,
            )
        )
    if best > filled[0]:
        above = sum(sum(map(bool, rows[at])) >= max(width, 2) for at in filled if at < best)
        severity: Severity = "caution" if above > 2 else "note"
        remarks.say("title_rows", severity, table=name, row=str(best + first_row))
    return best, list(rows[best])
