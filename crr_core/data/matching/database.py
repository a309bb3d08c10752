"""A DuckDB database that lives in memory, for one caller, and can reach nothing outside it.

Only numbers are ever put in it, so none of its errors or Splink's logs can quote a record.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from crr_core.errors import InputError
from crr_core.messages import phrase

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

MEMORY = "1GB"


@contextmanager
def database() -> Iterator["DuckDBPyConnection"]:
    """A new database. It has one thread, so that sums come out the same every time."""
    import duckdb

    settings: dict[str, str | bool | int | float | list[str]] = {
        "temp_directory": "",
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "allow_community_extensions": False,
        "python_enable_replacements": False,
        "memory_limit": MEMORY,
        "threads": 1,
    }
    with duckdb.connect(":memory:", config=settings) as connection:
        connection.execute("SET enable_progress_bar = false")
        connection.execute("SET enable_external_access = false")
        connection.execute("SET lock_configuration = true")
        try:
            yield connection
        except duckdb.OutOfMemoryException:
            raise InputError(
                phrase(
                    "Matching these lists needs more than its limit of {limit} of working memory. "
                    "Split the files by region or period.",
                    limit=MEMORY,
                )
            ) from None
