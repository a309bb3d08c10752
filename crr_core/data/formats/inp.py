"""The input files of Program MARK: a history, a frequency for each group, covariates and a ";"."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from crr_core.data import limits
from crr_core.data.formats.column import Column
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.errors import InputError
from crr_core.messages import phrase

GROUP = r"group \d+"
"""The name of a column of frequencies, where there are several."""
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_RECORD = re.compile(r"\s*[01.]{2,}(?:[ \t]+-?[\d.]+)+\s*;")
_WHOLE = re.compile(r"-?\d+")


def _uncommented(text: str) -> str:
    return _COMMENT.sub(lambda found: " " + "\n" * found[0].count("\n"), text)


def _groups(histories: tuple[str, ...], numbers: list[tuple[str, ...]]) -> tuple[int, bool]:
    """How many columns are frequencies, and whether that is plain. MARK asks its user."""
    whole = next((at for at, c in enumerate(numbers) if not all(map(_WHOLE.fullmatch, c))), None)
    leading = numbers[:whole]
    people = np.zeros(len(histories))
    for at, column in enumerate(leading, 1):
        people += np.abs(np.array(column, dtype=float))
        if (people == 1).all():
            return at, True
    if len(leading) < 2:
        return 1, True
    summed = len(set(histories)) == len(histories) or "0" in leading[0]
    return (len(leading) if summed else 1), False


def read_inp(content: bytes, name: str, label: str, remarks: Remarks) -> RawTable | None:
    """The table in such a file; None for any other text."""
    if not _RECORD.match(_uncommented(content[:100_000].decode(errors="replace"))):
        return None
    text = content.decode(errors="replace").replace("\r\n", "\n").replace("\r", "\n")
    if text.rfind("/*") > text.rfind("*/"):
        raise InputError(
            phrase("{file} has a comment that is never closed. End it with */.", file=label)
        )
    records: list[list[str]] = []
    rows, row = [], 1
    for record in _uncommented(text).replace("\x1a", "").split(";"):
        if cells := record.split():
            rows.append(row + record[: record.index(cells[0])].count("\n"))
            if records and len(cells) != len(records[0]):
                raise InputError(
                    phrase(
                        "Row {rows} of {file} does not have as many values as the first record. "
                        "In a MARK file, give every record the same values and end it with a "
                        "semicolon.",
                        rows=rows[-1],
                        file=label,
                    )
                )
            records.append(cells)
        row += record.count("\n")
    limits.check_size(len(records), len(records[0]), label)
    histories, *numbers = zip(*records, strict=True)
    groups, plain = _groups(histories, numbers)
    names = ["history", *(["count"] if groups == 1 else (f"group {n + 1}" for n in range(groups)))]
    names += [f"covariate {n + 1}" for n in range(len(numbers) - groups)]
    if not plain:
        remarks.say("mark_groups", "caution", columns=tuple(names[1:]))
    # A frequency below zero counts animals that were not released again.
    numbers[:groups] = [tuple(cell.lstrip("-") for cell in cells) for cells in numbers[:groups]]
    columns = [Column.of_text(pa.array(cells, pa.string())) for cells in (histories, *numbers)]
    table = RawTable.of(name, label, names, columns, np.array(rows))
    return replace(table, separator=",", remarks=remarks)
