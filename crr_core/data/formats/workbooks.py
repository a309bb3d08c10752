"""What the spreadsheet library does not report: error cells, formulas with no value, and the
merged cells of an ods file. It gives a blank for each, and a blank means "not on the list".

This runs in the worker process, so it imports only the standard library and the vocabulary.
"""

import io
import re
import struct
import zipfile
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from crr_core.data.vocabulary import UNCOMPUTED

Cell = tuple[int, int]

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_FORMULA = re.compile(
    rb"<c\b([^<>]*)>\s*<f\b[^<>]*(?:/>|>[^<]*</f>)\s*(?:<v\s*/>|<v>([^<]*)</v>)?\s*</c>"
)
_MOST_FAULTS = 100_000


@dataclass
class Unseen:
    """Of one sheet: the text of its faulty cells, and the corners of its merged ones."""

    faults: dict[Cell, str] = field(default_factory=dict)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)


def _as_text(sheet: bytes, stale: bool) -> bytes:
    # Some libraries write 0 as the value of every formula, and ask for it to be computed.
    zeros = stale and b"<f" in sheet and {each[2] for each in _FORMULA.finditer(sheet)} == {b"0"}

    def marked(cell: re.Match[bytes]) -> bytes:
        if not zeros and (cell[2] or (b'"str"' in cell[1] and b"<v" in cell[0])):
            return cell[0]
        place = re.sub(rb' t="\w+"', b"", cell[1])
        return b'<c%s t="str"><v>%s</v></c>' % (place, UNCOMPUTED.encode())

    sheet = sheet.replace(b' t="e">', b' t="str">').replace(b' t="e" ', b' t="str" ')
    return _FORMULA.sub(marked, sheet) if b"<f" in sheet else sheet


def faults_as_text(content: bytes) -> bytes:
    """An xlsx file in which the faulty cells hold text. Any other file is given back."""
    if not content.startswith(b"PK"):
        return content
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(copy, "w") as new:
        parts = {each.filename: old.open(each).read(each.file_size + 1) for each in old.infolist()}
        stale = b'fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", b"")
        for name, part in parts.items():
            sheet = name.startswith("xl/worksheets/") and name.endswith(".xml")
            new.writestr(name, _as_text(part, stale) if sheet else part)
    return copy.getvalue()


def _ods(xml: bytes) -> list[Unseen]:
    sheets: list[Unseen] = []
    row = height = column = 0
    open_errors: list[Cell] = []

    def start(tag: str, about: dict[str, str]) -> None:
        nonlocal row, height, column
        if tag == "table:table":
            sheets.append(Unseen())
            row = height = 0
        elif tag == "table:table-row":
            row, height, column = row + height, int(about.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            width, sheet = int(about.get("table:number-columns-repeated", 1)), sheets[-1]
            down = int(about.get("table:number-rows-spanned", 1)) - 1
            across = int(about.get("table:number-columns-spanned", 1)) - 1
            if down:
                sheet.merged.append(((row, column), (row + down, column + across)))
            error = about.get("calcext:value-type") == "error"
            open_errors.clear()
            if error or ("table:formula" in about and "office:value-type" not in about):
                room = range(min(height * width, max(_MOST_FAULTS - len(sheet.faults), 0)))
                open_errors.extend((row + at // width, column + at % width) for at in room)
                sheet.faults |= dict.fromkeys(open_errors, "#N/A" if error else UNCOMPUTED)
            column += width
        elif tag == "text:p":
            # A formula whose value is empty text has no type, but it has a paragraph.
            for cell in open_errors:
                if sheets[-1].faults.get(cell) == UNCOMPUTED:
                    del sheets[-1].faults[cell]

    def text(shown: str) -> None:
        if shown.startswith(("#", "Err:")):
            sheets[-1].faults |= dict.fromkeys(open_errors, shown)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.CharacterDataHandler = lambda shown: text(shown) if open_errors else None
    parser.Parse(xml, True)
    return sheets


def _chain(start: int, table: "array[int]", space: bytes, size: int) -> bytes:
    pieces: list[bytes] = []
    while 0 <= start < len(table) and len(pieces) <= len(space) // size:
        pieces.append(space[start * size : (start + 1) * size])
        start = table[start]
    return b"".join(pieces)


def _workbook_stream(content: bytes) -> bytes:
    """The records of an xls file, out of its container (Microsoft's compound file format)."""
    size = 1 << content[30]
    directory, _, small, small_table, _, more = struct.unpack_from("<6i", content, 48)
    space, places = content[size:], array("i", content[76:512])
    while more >= 0 and len(places) <= len(content) // 4:
        *further, more = array("i", space[more * size : (more + 1) * size])
        places.extend(further)
    table = array("i", b"".join(space[at * size : (at + 1) * size] for at in places if at >= 0))
    entries = _chain(directory, table, space, size)
    for at in range(0, len(entries), 128):
        name = entries[at : at + 64].decode("utf-16-le", "replace").split("\0")[0]
        if name.lower() in ("workbook", "book"):
            start, length = struct.unpack_from("<iI", entries, at + 116)
            if length >= small:
                return _chain(start, table, space, size)[:length]
            inner = _chain(struct.unpack_from("<i", entries, 116)[0], table, space, size)
            return _chain(start, array("i", _chain(small_table, table, space, size)), inner, 64)
    return b""


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of one part of an xls file. A chart inside a sheet is a part within it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        depth += (kind == 0x809) - (kind == 0x0A)
        if depth < 1:
            return
        yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _xls(stream: bytes) -> Iterator[Unseen]:
    for start in [struct.unpack_from("<I", b)[0] for k, b in _records(stream, 0) if k == 0x85]:
        sheet = Unseen()
        for kind, body in _records(stream, start):
            typed = kind == 0x205 and body[7:8] == b"\x01"
            if typed or (kind == 0x06 and body[6:7] == b"\x02" and body[12:14] == b"\xff\xff"):
                row, column = struct.unpack_from("<HH", body)
                sheet.faults[row, column] = _ERRORS.get(body[6 if typed else 8], "#N/A")
        yield sheet


def unseen(content: bytes) -> list[Unseen]:
    """For each sheet of an xls or ods file, in order."""
    if not content.startswith(b"PK"):
        return list(_xls(_workbook_stream(content)))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" not in archive.namelist():
            return []
        xml = archive.read("content.xml")
    return _ods(xml) if re.search(rb'table:formula|rows-spanned|"error"', xml) else []
