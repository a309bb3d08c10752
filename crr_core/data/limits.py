"""How much CRR will read. Each limit is checked before the memory is spent."""

from crr_core.errors import InputError
from crr_core.messages import phrase

MAX_FILE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 200_000_000
MAX_SHEET_CELLS = 20_000_000
MAX_LISTS = 64
MAX_TABLES = 200
MAX_PEOPLE = 10**15
MAX_READER_BYTES = 3 * 2**30
MAX_READER_SECONDS = 300

_SPLIT = phrase("If it holds replicates, give one file for each (--replicates).")
_TRIM = phrase("Remove the columns that are not needed. {split}", split=_SPLIT)
_SHRINK = phrase(
    "Remove the columns that are not needed, or save it as a count table. {split}", split=_SPLIT
)


def check_file_size(size: int, name: str) -> None:
    """Refuse a file that is too large as it stands."""
    if size > (most := MAX_FILE_BYTES):
        raise InputError(
            phrase(
                "{name} is larger than the limit of {most} MB a file. {shrink}",
                name=name,
                most=most >> 20,
                shrink=_SHRINK,
            )
        )


def check_unpacked_size(size: int, name: str) -> None:
    """Refuse a file that would be too large once unpacked."""
    if size > (most := MAX_UNPACKED_BYTES):
        raise InputError(
            phrase(
                "{name} unpacks to more than the limit of {most} MB. {shrink}",
                name=name,
                most=most >> 20,
                shrink=_SHRINK,
            )
        )


def check_size(rows: int, width: int, name: str) -> None:
    """Refuse a table with too many rows, columns or cells."""
    if rows > MAX_ROWS:
        raise InputError(
            phrase(
                "{name} has more than the limit of {most:n} rows. Save it as a count table: one "
                "row for each pattern of lists and covariates, with a count column. {split}",
                name=name,
                most=MAX_ROWS,
                split=_SPLIT,
            )
        )
    if width > MAX_COLUMNS:
        raise InputError(
            phrase(
                "{name} has {width:n} columns and the limit is {most:n}. {trim}",
                name=name,
                width=width,
                most=MAX_COLUMNS,
                trim=_TRIM,
            )
        )
    if (cells := rows * width) > MAX_CELLS:
        raise InputError(
            phrase(
                "{name} has {cells:n} cells and the limit is {most:n}. {trim}",
                name=name,
                cells=cells,
                most=MAX_CELLS,
                trim=_TRIM,
            )
        )


def check_list_count(lists: int) -> None:
    """Refuse fewer lists than the method needs, or more than a pattern holds."""
    if lists > MAX_LISTS:
        raise InputError(
            phrase(
                "There are {lists:n} lists and the limit is {most}. Merge the smallest lists into "
                "one, or choose fewer.",
                lists=lists,
                most=MAX_LISTS,
            )
        )
    if lists < 2:
        found = phrase("there is one") if lists else phrase("there are none")
        raise InputError(
            phrase(
                "The method needs at least two lists, and {found}. Choose more lists, or merge "
                "fewer.",
                found=found,
            )
        )


def check_tables(count: int, name: str, cells: int = 0) -> None:
    """Refuse sheets or files that are too many, or too large together."""
    if count > MAX_TABLES:
        raise InputError(
            phrase(
                "{name} has more than the limit of {most} sheets or files. Keep only those that "
                "hold lists, or give fewer replicates.",
                name=name,
                most=MAX_TABLES,
            )
        )
    if cells > MAX_CELLS:
        raise InputError(
            phrase(
                "{name} has more than the limit of {most:n} cells in all. {trim}",
                name=name,
                most=MAX_CELLS,
                trim=_TRIM,
            )
        )
