"""What a user can choose from when confirming or correcting how files are read."""

from dataclasses import dataclass

from crr_core.data import limits
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.load import Dataset, Parsed, prepare
from crr_core.data.reading import Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.combinations import regions_of, split
from crr_core.data.shapes.histories import history_column
from crr_core.notices import Notice


@dataclass(frozen=True, eq=False)
class Offers:
    """The options under a reading, even one that fails.

    Attributes:
        table: The table in use; of several lists, the first.
        sheets: The sheets to choose from, where a file has several.
        lists: The columns, sources or files that could be lists.
    """

    table: RawTable
    sheets: tuple[str, ...]
    columns: tuple[str, ...]
    lists: tuple[str, ...]
    listed: str | None = None

    def likely_lists(self) -> tuple[str, ...]:
        """The columns that look like lists."""
        return tuple(guess.list_columns(self.table, (), Remarks(), self.listed))

    def likely_history(self) -> str | None:
        """The column that looks like capture histories, or else the first."""
        return history_column(self.table, ()) or next(iter(self.columns), None)


def offers(parsed: Parsed, reading: Reading) -> Offers:
    """The sheets, columns and lists that the files hold."""
    several = len(parsed.files) > 1
    tables = [table for table in parsed.tables if table.name == reading.sheet]
    joined = (several and not reading.stack) or reading.shape == "joined"
    if joined:
        tables = tables or list(parsed.tables)
    tables = [table.called(reading.columns) for table in tables or [max(parsed.tables, key=len)]]
    table = next((table for table in tables if table.columns), tables[0])
    columns = tuple(dict.fromkeys(name for each in tables for name in each.columns))
    sheets = [each.name for _, held in parsed.files if len(held) > 1 for each in held]
    lists = columns
    if several and joined:
        lists = tuple(name for name, _ in parsed.files)
    elif reading.shape == "joined":
        lists = tuple(sheets)
    elif reading.shape in ("long", "regions"):
        source = table.columns.get(reading.source or "")
        names = source.text[: limits.MAX_COLUMNS].to_pylist() if source else []
        labels, whole = list(filter(None, names)), reading.lists or ()
        named = split(labels, whole) if reading.shape == "long" else regions_of(labels).members
        lists = tuple(sorted({name for own in named.values() for name in own}))
    return Offers(table, tuple(dict.fromkeys(sheets)), columns, lists, reading.listed)


def doubtful_guesses(parsed: Parsed, dataset: Dataset) -> tuple[Notice, ...]:
    """The warnings that stand only because something was guessed, and that confirming ends."""
    loud = [each for each in dataset.data.notices if each.severity != "note"]
    confirmed = prepare(parsed, dataset.reading).data.notices if loud else ()
    return tuple(each for each in loud if each not in confirmed)
