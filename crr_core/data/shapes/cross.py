"""A two-by-two table: one list down the side, the other along the top, and perhaps totals."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from crr_core.data.formats.column import Column
from crr_core.data.formats.header import GRID_ROWS
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.reading import Reading
from crr_core.data.shapes.columns import read_columns
from crr_core.data.shapes.proposal import Proposal
from crr_core.data.shapes.roster import Roster
from crr_core.data.vocabulary import EVERYONE, OFF_WORDS, ON_WORDS, TOTAL
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import notice

_NUMBER = re.compile(r"\d[\d.,' ]*(?:[eE]\+?\d+)?")
_MARGIN = re.compile(f"{TOTAL}|{EVERYONE}|", re.IGNORECASE)


@dataclass(frozen=True)
class _Cross:
    """The two lists' names, and the cells of people on both, the first, the second and neither."""

    names: tuple[str, str]
    cells: tuple[str, ...]
    rows: tuple[int, ...]
    worded: bool


def _opposed(one: str, other: str) -> tuple[str, bool] | None:
    """If two labels are "on" and "not on" one list: its name, and whether "on" comes first."""
    words = [
        re.findall(r"[^\s:=(),_]+", re.sub(r"(?<=\w)([+-])$", r" \1", n)) for n in (one, other)
    ]
    shared = {word.casefold() for word in words[0]} & {word.casefold() for word in words[1]}
    own = [" ".join(w for w in each if w.casefold() not in shared) for each in words]
    off = [bool(re.fullmatch(f"(?:{OFF_WORDS}|not|non|sin)(?: .*)?", n, re.I)) for n in own]
    on = [bool(re.fullmatch(f"(?:{ON_WORDS})(?: .*)?|", n, re.I)) for n in own]
    if not (one and other) or off[0] == off[1] or not on[off[0]]:
        return None
    name = [word for word in words[off[0]] if word.casefold() in shared]
    while name and re.fullmatch(f"{ON_WORDS}|by|en|por", name[0], re.I) and len(name[0]) > 1:
        name.pop(0)
    return " ".join(name), off[1]


def _grid(table: RawTable) -> list[list[str]]:
    grid: Sequence[Sequence[str]] = table.grid
    if not grid and 0 < len(table) < GRID_ROWS:
        grid = [list(table.columns), *table.show(np.arange(len(table))).to_numpy().tolist()]
        if table.index is not None and len(table.index) == len(table):
            labels = [table.index.name or "", *table.index]
            grid = [[str(label), *row] for label, row in zip(labels, grid, strict=True)]
    width = max(map(len, grid), default=0)
    return [[*row, *[""] * (width - len(row))] for row in grid] if width < GRID_ROWS else []


def _at(grid: list[list[str]], top: int, left: int) -> _Cross | None:
    """The table whose two column labels start at this cell."""
    body = [at for at in range(top + 1, len(grid)) if any(map(_NUMBER.fullmatch, grid[at][left:]))]
    body = [at for at in body if not all(map(_MARGIN.fullmatch, grid[at][:left]))]
    across = _opposed(*grid[top][left : left + 2])
    # Beside labels that are only 0 and 1, other columns would make it a table of records.
    worded = len(grid[top][left]) > 1 and not _NUMBER.fullmatch(grid[top][left])
    alone = all(map(_MARGIN.fullmatch, grid[top][left + 2 :]))
    if not across or len(body) != 2 or not (alone or (worded and across[0])):
        return None
    down = _opposed(*(grid[at][left - 1] for at in body))
    if not down or any(_NUMBER.fullmatch(cell) for row in grid[:top] for cell in row[left:]):
        return None
    (on, off), (yes, no) = (
        body[:: 1 if down[1] else -1],
        (left, left + 1)[:: 1 if across[1] else -1],
    )
    cells = grid[on][yes], grid[on][no], grid[off][yes], grid[off][no]
    if not (across[0] or all(map(_NUMBER.fullmatch, cells[:3]))) or set(cells[:3]) <= {"0", "1"}:
        return None
    corner = [part for part in re.split(r" ?[\\/] ?", grid[top][left - 1]) if part]
    corner = [] if re.fullmatch(r"column \d+", "".join(corner)) else corner
    side = next((grid[at][left - 2] for at in body if left > 1 and grid[at][left - 2]), "")
    # Printed by pandas or R, the corner names the columns and the cell below it names the rows.
    if top + 1 < body[0] and grid[top + 1][left - 1] and len(corner) == 1:
        corner.insert(0, grid[top + 1][left - 1])
    above = grid[top - 1][left] if top else ""
    first = down[0] or side or (corner[0] if corner else "")
    names = first or "L1", across[0] or above or (corner[1] if len(corner) > 1 else "L2")
    return _Cross(
        names if names[0] != names[1] else ("L1", "L2"), cells, (on, on, off, off), worded
    )


def _find(table: RawTable) -> _Cross | None:
    grid = _grid(table)
    corners = (
        (top, left) for top, row in enumerate(grid) for left, _ in pairwise(range(1, len(row)))
    )
    return next((found for top, left in corners if (found := _at(grid, top, left))), None)


def propose(table: RawTable, reading: Reading) -> list[Proposal]:
    """The reading of a small table whose rows and columns are labelled yes and no."""
    if reading.shape or reading.count or not (found := _find(table)):
        return []
    title = phrase("It is a two-by-two table of {lists:and}.", lists=found.names)
    evidence = [
        (7 if found.worded else 3, phrase("Its rows and its columns are labelled yes and no."))
    ]
    said = notice("cross_guessed", "note", lists=found.names)
    return [
        Proposal(title, replace(reading, shape="cross"), evidence, partial(read_cross, table), said)
    ]


def read_cross(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """Read the three cells that can be known. A number in the fourth is set aside."""
    if not (found := _find(table)) or len(reading.lists or "12") != 2:
        raise InputError(
            phrase(
                "{file} is not a two-by-two table of two lists. Label its rows and its columns "
                "yes and no, or choose another shape.",
                file=table.label,
            )
        )
    names = found.names if set(reading.lists or found.names) == set(found.names) else reading.lists
    marks = [Column.of_numbers(np.array(each)) for each in ([1.0, 1, 0, 0], [1.0, 0, 1, 0])]
    counts = RawTable.of(table.name, table.label, names or (), marks, np.array(found.rows) + 1)
    counts, name = counts.adding("count", Column.of_levels(np.arange(4), found.cells))
    inner = replace(reading, shape="counts", count=name, lists=reading.lists or names, listed=None)
    people = read_columns(replace(counts, separator=table.separator), inner, remarks)
    return replace(people, reading=replace(reading, shape="cross", lists=people.reading.lists))
