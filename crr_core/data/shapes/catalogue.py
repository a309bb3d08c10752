"""The shapes that one table can have. Several tables have one shape, in ``joined.py``."""

from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.reading import Reading
from crr_core.data.shapes.columns import read_columns
from crr_core.data.shapes.histories import read_histories
from crr_core.data.shapes.long import read_long
from crr_core.data.shapes.roster import Roster
from crr_core.errors import InputError

READERS = (read_long, read_histories, read_columns)
"""In the order in which they are tried. Each gives None for a table that is not of its shape."""


def read_table(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """Read a table in the first shape that fits. The last shape takes any table, or refuses it."""
    if table.problem or not len(table):
        raise InputError(table.problem or f"There are no records in {table.label}. Add the rows.")
    remarks.update(table.remarks)
    return next(people for read in READERS if (people := read(table, reading, remarks)))
