"""CSV and its relatives. Every cell is read as text, so 007 stays 007."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from crr_core.data import limits
from crr_core.data.account import message_of
from crr_core.data.formats.column import Column, clean
from crr_core.data.formats.encodings import to_utf8
from crr_core.data.formats.header import HEAD_ROWS, find_header, grid_of, header_scores
from crr_core.data.formats.inp import read_inp
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.reading import Reading
from crr_core.errors import InputError
from crr_core.messages import phrase

_SEPARATORS = "\t;|,"
_NONE = "\x1f"
_LONGEST_LINE = 2**21
_BLOCK_CELLS = 500_000


class _Records:
    """The rows of a text, refusing a quotation mark that would swallow the rows below it."""

    def __init__(self, text: bytes, separator: str, label: str) -> None:
        self.stream = io.TextIOWrapper(io.BytesIO(text), encoding="utf-8", newline="")
        self.separator, self.label = separator, label
        self.offset = self.row = 0
        self.lines: list[str] = []
        csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_LINE))

    def _lines(self) -> Iterator[str]:
        while line := self.stream.readline(_LONGEST_LINE):
            if len(line) == _LONGEST_LINE:
                raise InputError(
                    phrase(
                        "Row {row} of {file} is too long to be a row of a table. Check that this "
                        "is the right file.",
                        row=self.row + 1,
                        file=self.label,
                    )
                )
            self.lines.append(line)
            yield line.rstrip() + "\n" if self.separator == " " else line

    def __iter__(self) -> Iterator[list[str]]:
        sign = self.separator
        try:
            for cells in csv.reader(self._lines(), delimiter=sign, skipinitialspace=True):
                if len(self.lines) > 1:
                    closed = [re.sub(r'" +', '"', line) for line in self.lines if sign != " "]
                    list(csv.reader(closed, delimiter=sign, skipinitialspace=True, strict=True))
                self.row += 1
                if self.row <= HEAD_ROWS:
                    self.offset += sum(len(line.encode()) for line in self.lines)
                self.lines.clear()
                yield cells
        except csv.Error:
            raise InputError(
                phrase(
                    'Row {row} of {file} opens a quotation mark (") that is not closed properly. '
                    "Close or remove it.",
                    row=self.row + 1,
                    file=self.label,
                )
            ) from None


def _head(text: bytes, separator: str, label: str, rows: int = HEAD_ROWS) -> list[list[str]]:
    """The first rows, up to any that cannot be read. Reading the body will report that one."""
    head: list[list[str]] = []
    try:
        for cells in islice(_Records(text, separator, label), rows):
            head.append([clean(cell) for cell in cells[: limits.MAX_COLUMNS + 1]])
    except InputError:
        if not any(map(any, head)):
            raise
    return head


def _separator(text: bytes, label: str) -> str:
    scores = {}
    for separator in _SEPARATORS + " ":
        try:
            rows = [row for row in _head(text, separator, label) if any(row)]
        except InputError:
            continue
        widths = [len(row) for row in rows if len(row) > 1]
        if len(widths) < max(1, 0.3 * len(rows)):
            continue
        steady = max(map(widths.count, set(widths))) / len(rows)
        if separator != " ":
            scores[separator] = (max(header_scores(rows)) + 0.1) * steady
        elif not scores and steady > 0.8 and any(cell.isdigit() for cell in rows[-1]):
            return separator
    return max(scores, key=lambda each: scores[each], default=_NONE)


def _regular(body: bytes, separator: str, width: int) -> list[Column] | None:
    """The columns by Arrow's fast reader; None unless every row and quotation is well formed."""
    if separator == " " or body.startswith(b"\xef\xbb\xbf"):
        return None
    if b'"' in body:
        # A cell with a line break in it takes the careful route too.
        sign = f"\\x{ord(separator):02x}"
        cell = rf'(?:"(?:[^"\r\n]|"")*"|[^"{sign}\r\n]*)'
        whole = pa.array([body], pa.large_binary())
        if not pc.match_substring_regex(whole, rf"\A{cell}(?:[{sign}\r\n]{cell})*\z")[0].as_py():
            return None
    names = [str(position) for position in range(width)]
    try:
        read = arrow_csv.read_csv(
            pa.BufferReader(body),
            arrow_csv.ReadOptions(column_names=names, block_size=2**23, use_threads=False),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return [Column.of_text(column) for column in read.columns]


def _careful(records: _Records, width: int) -> tuple[list[Column], list[int], list[int]]:
    """The columns of the unread rows, those that end early, and those that seem to hold more."""
    chunks: list[list[object]] = [[] for _ in range(width)]
    short, swollen = [], []
    skip, rows = records.row, enumerate(records)
    while block := list(islice(rows, _BLOCK_CELLS // width)):
        for at, cells in block:
            if len(cells) > width and any(map(clean, cells[width:])):
                raise InputError(
                    phrase(
                        "Row {at} of {file} has {count} cells, but there are {width} column "
                        "names. Put quotation marks around a value that contains the separator, "
                        "or set the separator (--separator) or header row (--header-row).",
                        at=at + skip + 1,
                        file=records.label,
                        count=len(cells),
                        width=width,
                    )
                )
            if len(cells) < width:
                short.append(at)
            for cell in cells if "\n" in "".join(cells) else ():
                if cell.count(records.separator) == cell.count("\n") * (width - 1) > 0:
                    swollen.append(at)
            cells[:] = cells[:width] + [""] * (width - len(cells))
        for chunk, column in zip(chunks, zip(*(row for _, row in block), strict=True), strict=True):
            chunk.append(pa.array(column, pa.string()))
    columns = [Column.of_text(pa.chunked_array(chunk, pa.string())) for chunk in chunks]
    return columns, short, swollen


def _with_row_names(names: list[str], below: list[list[str]], text: bytes, sign: str) -> list[str]:
    """R's write.table gives no name to its first column, which names or numbers the rows."""
    rows = [row for row in below if any(row)]
    labels = [row[0] for row in rows]
    if any(len(row) != len(names) + 1 for row in rows) or not any(row[-1] for row in rows):
        return names
    quoted = re.match(rb'[^\r\n]*\r?\n"', text)
    counted = labels == [str(number + 1) for number in range(len(rows))]
    distinct = len(set(labels)) == len(labels)
    likely = quoted or (len(rows) > 2 and (counted or sign in " \t"))
    return ["", *names] if distinct and likely else names


def read_delimited(content: bytes, name: str, label: str, reading: Reading) -> RawTable:
    """The one table in a text file."""
    remarks = Remarks()
    text = to_utf8(content, reading.encoding, label, remarks)
    if (marked := read_inp(text, name, label, remarks)) is not None:
        return marked
    declared = re.match(rb'"?sep=([\t!#-~])"?[,;\t]*(?=[\r\n])', text)
    if declared:
        text = text[declared.end() :]
    lines = max(text.count(b"\n"), text.count(b"\r"))
    limits.check_size(lines - HEAD_ROWS, 1, label)
    separator = reading.separator or (declared[1].decode() if declared else _separator(text, label))
    head = _head(text, separator, label, max(HEAD_ROWS, min(reading.header_row or 0, 10_000)))
    limits.check_size(lines - HEAD_ROWS, max(map(len, head), default=0), label)
    grid = grid_of(head) if len(head) < HEAD_ROWS else ()
    try:
        table = _table(text, separator, head, name, label, reading, remarks)
    except InputError as error:
        if not grid:
            raise
        table = RawTable.unusable(name, label, message_of(error))
    return replace(table, grid=grid)


def _table(
    text: bytes, separator: str, head: list[list[str]], name: str, label: str, reading: Reading,
    remarks: Remarks,
) -> RawTable:  # fmt: skip
    at, names = find_header(head, 1, reading.header_row, name, label, remarks)
    names = _with_row_names(names, head[at + 1 :], text, separator)
    records = _Records(text, separator, label)
    list(islice(records, at + 1))
    fast = _regular(text[records.offset :], separator, len(names)) if at < HEAD_ROWS else None
    columns, short, swollen = (fast, [], []) if fast else _careful(records, len(names))
    table = RawTable.of(name, label, names, columns, np.arange(len(columns[0].codes)) + at + 2)
    rows = np.array(short, dtype=np.int64)
    cells = sum(~column.blank[column.codes[rows]] * 1 for column in columns)
    if names[-1]:
        remarks.about(table, rows[cells > 1], "short_rows", "caution", table=name)
    remarks.about(table, np.array(swollen, dtype=np.int64), "rows_in_cell", "serious", table=name)
    return replace(table, separator=separator, remarks=remarks)
