"""Reads one binary file from standard input and writes its columns to standard output.

It runs as a process of its own, with capped memory, because a damaged or hostile file can make
a native reader abort. It imports almost nothing, so that it starts quickly. Each message
is one line of JSON, followed by as many raw bytes as it announces.
"""

import contextlib
import datetime
import io
import json
import os
import re
import sys
import zoneinfo
from array import array
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn


class Output:
    """The channel to the parent, and the limits that the parent set."""

    def __init__(self, limits: dict[str, int]) -> None:
        self.limits, self.cells, self.sent = limits, 0, 0
        self.stream = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)

    def send(self, raw: bytes = b"", **message: Any) -> None:
        line = json.dumps({**message, "bytes": len(raw)}, default=_plain).encode() + b"\n"
        self.sent += len(line) + len(raw)
        if self.sent > 2 * self.limits["unpacked"] and "refuse" not in message:
            self.refuse("unpacked")
        self.stream.write(line)
        self.stream.write(raw)
        self.stream.flush()

    def refuse(self, reason: str, **details: Any) -> NoReturn:
        self.send(refuse=reason, **details)
        sys.exit(0)

    def check(self, rows: int, columns: int) -> None:
        self.cells += rows * columns
        most = self.limits
        if rows > most["rows"] or columns > most["columns"] or self.cells > most["cells"]:
            self.refuse("size", rows=rows, columns=columns)

    def column(self, name: str, cells: Iterable[Any], labels: Any = None) -> None:
        levels: dict[Any, int] = {}
        codes = array("i", (levels.setdefault(c, len(levels)) if c == c else -1 for c in cells))
        words = [labels.get(level) for level in levels] if labels else None
        self.send(codes.tobytes(), column=name, levels=list(levels), labels=words)

    def numbers(self, name: str, values: Any) -> None:
        self.send(values.astype("float64").tobytes(), column=name)

    def factor(self, name: str, codes: Any, levels: list[Any], **kind: bool) -> None:
        self.send(codes.astype("int32").tobytes(), column=name, levels=levels, **kind)


def _plain(value: Any) -> Any:
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)


def sheets(content: bytes, out: Output) -> None:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    from crr_core.data.formats import workbooks

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(workbooks.faults_as_text(content)))
    except PasswordError:
        out.refuse("password")
    unseen = dict(zip(book.sheet_names, workbooks.unseen(content), strict=False))
    for each in sorted(book.sheets_metadata, key=lambda s: s.visible != SheetVisibleEnum.Visible):
        if each.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(each.name)
        if not sheet.start:
            continue
        out.check(sheet.height, sheet.width)
        rows, (top, left) = sheet.to_python(), sheet.start
        extra = unseen.get(each.name, workbooks.Unseen())
        for (y, x), text in extra.faults.items():
            if 0 <= y - top < len(rows) and 0 <= x - left < sheet.width:
                rows[y - top][x - left] = text
        # A cell merged down several rows holds for all of them.
        for (first, column), (last, end) in sheet.merged_cell_ranges or extra.merged:
            if column == end and 0 <= column - left < sheet.width and 0 <= first - top < len(rows):
                for row in rows[first - top : last - top + 1]:
                    row[column - left] = rows[first - top][column - left]
        out.send(
            table=each.name, first_row=top + 1, hidden=each.visible != SheetVisibleEnum.Visible
        )
        for column in range(sheet.width):
            out.column("", (row[column] for row in rows))


def _period(field: Any) -> str | None:
    """The frequency of a column of pandas periods, which Parquet holds as plain numbers."""
    about = field.metadata or {}
    if about.get(b"ARROW:extension:name") == b"pandas.period":
        return str(json.loads(about[b"ARROW:extension:metadata"])["freq"])
    return getattr(field.type, "freq", None)


def parquet(content: bytes, out: Output) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    meta = pq.read_metadata(pa.BufferReader(content))
    out.check(meta.num_rows, meta.num_columns)
    groups = [meta.row_group(group) for group in range(meta.num_row_groups)]
    if sum(group.total_byte_size for group in groups) > out.limits["unpacked"]:
        out.refuse("unpacked")
    file = pq.ParquetFile(pa.BufferReader(content))
    out.send(table=None)
    for field in file.schema_arrow:
        if pa.types.is_nested(field.type) or field.name.startswith("__index_level_"):
            continue
        cells, kind = file.read([field.name], use_threads=False)[0], field.type
        if frequency := _period(field):
            import pandas as pd

            ordinals = cells.combine_chunks()
            ordinals = getattr(ordinals, "storage", ordinals).fill_null(-(2**63)).to_numpy()
            starts = pd.PeriodIndex.from_ordinals(ordinals, freq=frequency).start_time
            out.column(field.name, starts.to_numpy("datetime64[s]").tolist())
        elif pa.types.is_floating(kind) or pa.types.is_decimal(kind):
            # By way of text, so that a single-precision 0.1 stays 0.1.
            exact = cells if kind == pa.float64() else cells.cast(pa.string()).cast(pa.float64())
            out.numbers(field.name, exact.to_numpy())
        elif pa.types.is_null(kind):
            out.column(field.name, [None] * len(cells))
        else:
            factor = pa.types.is_dictionary(kind)
            encoded = (cells if factor else cells.dictionary_encode()).combine_chunks()
            codes = encoded.indices.cast(pa.int32()).fill_null(-1).to_numpy()
            levels = encoded.dictionary.to_pylist()
            out.factor(field.name, codes, levels, factor=factor, ordered=factor and kind.ordered)


def _dated(value: Any, form: str) -> Any:
    """The date that a number stands for under a Stata or SPSS display format, or the value."""
    if not isinstance(value, int | float) or value != value:
        return value
    stata, day = datetime.datetime(1960, 1, 1), datetime.timedelta(days=1)
    unit = found[1] if (found := re.match(r"%-?(?:t|(?=d))([dcCwmqh])", form)) else None
    with contextlib.suppress(OverflowError, ValueError):
        if re.match(r"[AEJS]?DATE|MOYR|QYR|WKYR|YMDHMS", form):
            return datetime.datetime(1582, 10, 14) + datetime.timedelta(seconds=value)
        if unit in ("d", "c", "C"):
            return stata + day * (value if unit == "d" else value // 1000 / 86_400)
        if unit:
            periods = {"w": 52, "m": 12, "q": 4, "h": 2}[unit]
            years, part = divmod(int(value), periods)
            if unit == "w":
                return stata.replace(year=1960 + years) + 7 * part * day
            return stata.replace(year=1960 + years, month=1 + part * 12 // periods)
    return value


def stata_or_spss(content: bytes, out: Output) -> None:
    from pyreadstat import read_dta, read_sav

    read: Any = read_sav if content.startswith(b"$FL") else read_dta
    meta = read(io.BytesIO(content), metadataonly=True, output_format="dict")[1]
    out.check(meta.number_rows or 0, meta.number_columns)
    most = 0 if meta.number_rows else out.limits["rows"] + 1
    columns, meta = read(io.BytesIO(content), output_format="dict", row_limit=most)
    out.send(table=None)
    for name, cells in columns.items():
        form = meta.original_variable_types.get(name) or ""
        values = list(cells)
        if _dated(0, form) != 0:
            values = [_dated(value, form) for value in values]
        out.column(name, values, meta.variable_value_labels.get(name))


def _pairs(node: Any) -> dict[str, Any]:
    """An R pairlist, such as a workspace or an object's attributes."""
    found = {}
    while node is not None and node.info.type.name == "LIST":
        symbol = node.tag.referenced_object or node.tag
        found[_r_text(symbol.value) or ""], node = node.value
    return found


def _r_text(char: Any) -> str | None:
    if char.value is None:
        return None
    try:
        return str(char.value.decode())
    except UnicodeDecodeError:
        return str(char.value.decode("cp1252", errors="replace"))


def _r_values(node: Any) -> Any:
    import numpy as np

    if node is None:
        return []
    if node.info.type.name == "STR":
        return [_r_text(char) for char in node.value]
    return np.ma.filled(np.ma.asarray(node.value).astype(float), np.nan)


def _in_zone(stamps: list[Any], zone: str | None) -> list[Any]:
    """Times in UTC, as the clocks of a zone showed them."""
    try:
        local = zoneinfo.ZoneInfo(zone or "UTC")
    except (KeyError, ValueError, OSError):
        return stamps
    shown = {}
    for stamp in set(stamps):
        with contextlib.suppress(AttributeError, OverflowError):
            shown[stamp] = stamp.replace(tzinfo=datetime.UTC).astimezone(local).replace(tzinfo=None)
    return [shown.get(stamp, stamp) for stamp in stamps]


def _r_column(name: str, node: Any, out: Output, part: slice = slice(None)) -> None:
    import numpy as np

    about = _pairs(node.attributes)
    classes, values = _r_values(about.get("class")), _r_values(node)[part]
    if "na_values" in about:
        declared = set(_r_values(about["na_values"]))
        gone = [value in declared for value in values]
        values = np.where(gone, None if isinstance(values, list) else np.nan, values)
    if "na_range" in about:
        low, high = _r_values(about["na_range"])
        values = np.where((values >= low) & (values <= high), np.nan, values)
    if "factor" in classes:
        codes, levels = np.nan_to_num(values) - 1, _r_values(about["levels"])
        out.factor(name, codes, levels, factor=True, ordered="ordered" in classes)
    elif "Date" in classes or "POSIXct" in classes:
        stamps = (values * (86400 if "Date" in classes else 1)).astype("datetime64[s]")
        out.column(name, _in_zone(stamps.tolist(), next(iter(_r_values(about.get("tzone"))), "")))
    elif "yearmon" in classes or "yearqtr" in classes:
        months = np.round((values - 1970) * 12).astype("datetime64[M]")
        out.column(name, months.astype("datetime64[D]").tolist())
    elif "integer64" in classes:
        out.column(name, [None if n == -(2**63) else n for n in values.view("int64").tolist()])
    elif "labels" in about:
        words = _r_values(_pairs(about["labels"].attributes).get("names"))
        out.column(name, list(values), dict(zip(_r_values(about["labels"]), words, strict=True)))
    elif isinstance(values, list) or values.dtype == object:
        out.column(name, values)
    else:
        out.numbers(name, values)


def _r_object(name: str | None, node: Any, out: Output, top: bool = True) -> None:
    """Send data frames, matrices and number vectors. Functions and the rest are passed over."""
    kind, plain = node.info.type.name, ("LGL", "INT", "REAL", "STR")
    about = _pairs(node.attributes) if kind in (*plain, "VEC") else {}
    named = list(zip(_r_values(about.get("names")), node.value, strict=False)) if about else []
    if kind == "VEC" and "data.frame" in _r_values(about.get("class")):
        columns = [
            (title, each)
            for title, each in named
            if each.info.type.name in plain
            and len(_r_values(_pairs(each.attributes).get("dim"))) < 2
        ]
        out.check(len(columns[0][1].value) if columns else 0, len(columns))
        out.send(table=name)
        for title, each in columns:
            _r_column(title or "", each, out)
    elif kind == "VEC" and top:
        for title, each in named:
            _r_object(title, each, out, top=False)
    elif kind in plain and "dim" in about and len(about["dim"].value) == 2:
        rows, width = map(int, about["dim"].value)
        out.check(rows, width)
        titles = about["dimnames"].value[1] if "dimnames" in about else None
        out.send(table=name)
        for at in range(width):
            title = _r_text(titles.value[at]) if titles and titles.value else f"V{at + 1}"
            _r_column(title or "", node, out, slice(at * rows, (at + 1) * rows))
    elif kind in plain[:3] and name and top and len(node.value) <= out.limits["rows"]:
        out.send(table=name, vector=True)
        _r_column(name, node, out)


def r(content: bytes, out: Output) -> None:
    from rdata.parser import parse_data

    sys.setrecursionlimit(20_000)
    workspace = content.startswith(b"RD")
    root = parse_data(content, extension=".rda" if workspace else ".rds").object
    for name, node in _pairs(root).items() if workspace else [(None, root)]:
        _r_object(name, node, out)


def main() -> None:
    """Read the format named by the first argument, within the limits in the second."""
    out = Output(json.loads(sys.argv[2]))
    if sys.platform != "win32":
        import resource

        # A core dump would put the records on disk.
        for what, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_DATA, out.limits["memory"])):
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(what, (most, most))
    readers = {
        "sheets": sheets,
        "parquet": parquet,
        "stata": stata_or_spss,
        "spss": stata_or_spss,
        "r": r,
    }
    try:
        readers[sys.argv[1]](sys.stdin.buffer.read(), out)
    except ImportError as error:
        out.send(refuse="import", module=error.name)
    else:
        out.send(done=True)


if __name__ == "__main__":
    # This copy of the package, whether or not it is installed.
    sys.path.insert(0, str(Path(__file__).resolve().parents[3]))
    main()
