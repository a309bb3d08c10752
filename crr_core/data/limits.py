"""How much CRR will read. Each limit is checked before the memory is spent."""

from crr_core.errors import InputError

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

_SPLIT = "If it holds replicates, give one file for each (--replicates)."
_TRIM = f"Remove the columns that are not needed. {_SPLIT}"
_SHRINK = f"Remove the columns that are not needed, or save it as a count table. {_SPLIT}"


def check_file_size(size: int, name: str) -> None:
    """Refuse a file that is too large as it stands."""
    if size > (most := MAX_FILE_BYTES):
        raise InputError(f"{name} is larger than the limit of {most >> 20} MB a file. {_SHRINK}")


def check_unpacked_size(size: int, name: str) -> None:
    """Refuse a file that would be too large once unpacked."""
    if size > (most := MAX_UNPACKED_BYTES):
        raise InputError(f"{name} unpacks to more than the limit of {most >> 20} MB. {_SHRINK}")


def check_size(rows: int, width: int, name: str) -> None:
    """Refuse a table with too many rows, columns or cells."""
    if rows > MAX_ROWS:
        raise InputError(
            f"{name} has more than the limit of {MAX_ROWS:,} rows. Save it as a count table: "
            f"one row for each pattern of lists and covariates, with a count column. {_SPLIT}"
        )
    for found, what, most in ((width, "columns", MAX_COLUMNS), (rows * width, "cells", MAX_CELLS)):
        if found > most:
            raise InputError(f"{name} has {found:,} {what} and the limit is {most:,}. {_TRIM}")


def check_list_count(lists: int) -> None:
    """Refuse fewer lists than the method needs, or more than a pattern holds."""
    if lists > MAX_LISTS:
        raise InputError(
            f"There are {lists:,} lists and the limit is {MAX_LISTS}. "
            "Merge the smallest lists into one, or choose fewer."
        )
    if lists < 2:
        raise InputError(
            f"The method needs at least two lists, and there {'is one' if lists else 'are none'}. "
            "Choose more lists, or merge fewer."
        )


def check_tables(count: int, name: str, cells: int = 0) -> None:
    """Refuse sheets or files that are too many, or too large together."""
    if count > MAX_TABLES:
        raise InputError(
            f"{name} has more than the limit of {MAX_TABLES} sheets or files. "
            "Keep only those that hold lists, or give fewer replicates."
        )
    if cells > MAX_CELLS:
        raise InputError(f"{name} has more than the limit of {MAX_CELLS:,} cells in all. {_TRIM}")
