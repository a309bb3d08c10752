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
_RECORD = r"[ \t]*[01.]{2,}(?:[ \t]+-?[\d.]+)+[ \t]*"
_PREAMBLE = re.compile(rf"(?:.*\n){{0,60}}?(?={_RECORD}(?:;[\d\s.;-]*)?$)", re.MULTILINE)
"""Titles, and the PROC statements of the older programs, before the first record."""
_STATED = re.compile(r"groups? ?= ?(\d+)|\b(\d+) groups?\b", re.IGNORECASE)
_WHOLE = re.compile(r"-?\d+")


def _uncommented(text: str) -> str:
    return _COMMENT.sub(lambda found: " " + "\n" * found[0].count("\n"), text)


def _groups(
    histories: tuple[str, ...], numbers: list[tuple[str, ...]], text: str
) -> tuple[int, bool]:
    """How many columns are frequencies, and whether that is plain. MARK asks its user."""
    whole = next((at for at, c in enumerate(numbers) if not all(map(_WHOLE.fullmatch, c))), None)
    leading = numbers[:whole]
    if (said := _STATED.search(text[:2000])) and 0 < int(said[1] or said[2]) <= len(leading):
        return int(said[1] or said[2]), True
    people = np.zeros(len(histories))
    for at, column in enumerate(leading, 1):
        people += np.abs(np.array(column, dtype=float))
        if (people == 1).all():
            return at, True
    if len(leading) < 2:
        return 1, True
    # Where each history comes once, the rows are sums, which have no covariates.
    once = len(set(histories)) == len(histories)
    return (len(leading) if once or "0" in leading[0] else 1), once and whole is None


def read_inp(content: bytes, name: str, label: str, remarks: Remarks) -> RawTable | None:
    """The table in such a file; None for any other text."""
    head = content[:100_000].decode(errors="replace").replace("\r\n", "\n").replace("\r", "\n")
    bare = _uncommented(head)
    start = _PREAMBLE.match(bare, len(bare) - len(bare.lstrip()))
    if not start or not (re.match(f"{_RECORD};", bare[start.end() :]) or head.startswith("/*")):
        return None
    text = content.decode(errors="replace").replace("\r\n", "\n").replace("\r", "\n")
    if text.rfind("/*") > text.rfind("*/"):
        raise InputError(
            phrase("{file} has a comment that is never closed. End it with */.", file=label)
        )
    records: list[list[str]] = []
    rows, row = [], 1 + bare.count("\n", 0, start.end())
    body = _uncommented(text)[start.end() :].replace("\x1a", "")
    for record in body.split(";") if ";" in body else body.splitlines(keepends=True):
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
    groups, plain = _groups(histories, numbers, head)
    names = ["history", *(["count"] if groups == 1 else (f"group {n + 1}" for n in range(groups)))]
    names += [f"covariate {n + 1}" for n in range(len(numbers) - groups)]
    if not plain:
        remarks.say("mark_groups", "caution", columns=tuple(names[1:]))
    # A frequency below zero counts animals that were not released again.
    numbers[:groups] = [tuple(cell.lstrip("-") for cell in cells) for cells in numbers[:groups]]
    columns = [Column.of_text(pa.array(cells, pa.string())) for cells in (histories, *numbers)]
    table = RawTable.of(name, label, names, columns, np.array(rows))
    return replace(table, separator=",", remarks=remarks)
