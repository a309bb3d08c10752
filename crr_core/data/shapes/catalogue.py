"""The shapes that one table can have. Each proposes its readings, and the evidence decides."""

import re
from dataclasses import replace

from crr_core.data.formats.table import RawTable, Remarks, expand, quoted, some
from crr_core.data.reading import Reading
from crr_core.data.shapes import beside, columns, cross, histories, long, regions, wide
from crr_core.data.shapes.matched import taken_by
from crr_core.data.shapes.proposal import SOLID, Proposal, choose
from crr_core.data.shapes.roster import Roster
from crr_core.data.vocabulary import names_times
from crr_core.errors import InputError
from crr_core.messages import phrase

PROPOSERS = (
    columns.propose, histories.propose, long.propose, regions.propose, wide.propose,
    beside.propose,
)  # fmt: skip
"""Among close readings that give the same numbers, the earliest names the lists."""
READERS = {
    "long": long.read_long,
    "regions": regions.read_regions,
    "ids": beside.read_beside,
    "wide": wide.read_wide,
    "sizes": wide.read_sizes,
    "cross": cross.read_cross,
}
"""For the shapes that leave nothing to weigh once they are chosen."""


def _usable(table: RawTable) -> bool:
    return not table.problem and len(table) > 0


def proposals(table: RawTable, reading: Reading) -> list[Proposal]:
    """Every reading of a table that the choices so far leave open."""
    found = [p for propose in PROPOSERS for p in propose(table, reading)] if _usable(table) else []
    return [*found, *cross.propose(table, reading)]


def holds_lists(table: RawTable, reading: Reading) -> bool:
    """Whether a table plainly says, by itself, who is on which of several lists."""
    return any(each.score >= SOLID for each in proposals(table, _expanded(table, reading)))


def _expanded(table: RawTable, reading: Reading) -> Reading:
    if reading.lists is None or reading.source is not None:
        return reading
    free = [name for name in table.columns if name not in taken_by(reading)]
    return replace(reading, lists=expand(reading.lists, free))


def _no_lists(table: RawTable, reading: Reading) -> InputError:
    """The likeliest cause, where no shape fits."""
    columns.refuse_marks(table, reading)
    times = [n for n in table.columns if names_times(n) or re.fullmatch(r"f_?[12]", n, re.I)]
    if times:
        return InputError(
            phrase(
                "No lists were found in {file}. {times} seems to hold the number of times that "
                "people were seen, which does not show which lists saw a person. Give a column "
                "for each list, or histories such as 0110.",
                file=table.label,
                times=quoted(times[0]),
            )
        )
    return InputError(
        phrase(
            "No lists were found in {file}, whose columns are {names}. CRR needs two or more "
            "columns of 1/0 or yes/no; or a column of histories such as 0110; or an id and a "
            "source column; or one file for each list. Choose the columns (--lists) and the word "
            "that means on the list (--listed), or check the separator and the header row.",
            file=table.label,
            names=some(table.columns),
        )
    )


def read_table(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """Read a table in the shape that was chosen, or else in the one that clearly fits best."""
    reading, shape = _expanded(table, reading), reading.shape
    if reading.source is not None and shape in ("records", "counts"):
        shape = "long" if reading.id is not None else "regions"
    found = [] if shape in READERS else proposals(table, reading)
    if not (found or _usable(table) or shape == "cross"):
        raise InputError(
            table.problem
            or phrase("There are no records in {file}. Add the rows.", file=table.label)
        )
    if _usable(table) and shape != "cross" and not cross.propose(table, reading):
        remarks.update(table.remarks)
    if shape in READERS:
        return READERS[shape](table, reading, remarks)
    if found:
        return choose(found, table.label, remarks)
    # What the user named is refused by the reader that it belongs to.
    if reading.history is not None:
        return histories.read_histories(table, reading, remarks)
    if reading.source is not None:
        return long.read_long(table, reading, remarks)
    if reading.lists is not None:
        return columns.read_columns(table, reading, remarks)
    raise _no_lists(table, reading)
