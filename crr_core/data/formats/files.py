"""From the bytes of one file to its tables. The format is told from the content."""

import re
from dataclasses import replace

from crr_core.data import limits
from crr_core.data.account import message_of
from crr_core.data.formats import archives
from crr_core.data.formats.binary import read_binary
from crr_core.data.formats.delimited import read_delimited
from crr_core.data.formats.table import RawTable
from crr_core.data.reading import Reading
from crr_core.data.source import Source
from crr_core.errors import InputError
from crr_core.messages import phrase

_BINARY = {
    "sheets": re.compile(rb"\xd0\xcf\x11\xe0"),
    "parquet": re.compile(rb"PAR1[\x00-\x08\x15-\x19]"),
    "stata": re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01"),
    "spss": re.compile(rb"\$FL[23]"),
    "r": re.compile(rb"RD[XAB][23]\r?\n|[XB]\n[\x00\x02\x03]\x00\x00|A\r?\n[23]\r?\n\d{6}\r?\n"),
}
_REFUSED = {
    phrase("a Python pickle, which could run code and is never opened"): rb"\x80[\x02-\x05]",
    phrase("a PDF"): rb"%PDF-",
    phrase("a picture"): rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    phrase("a web page or XML"): rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|\?xml|table)",
    "JSON": rb'\s*(?:\[\s*)?\{\s*"',
    phrase("an archive of a kind that cannot be opened"): rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
}
_EXTENSIONS = re.compile(
    r"(?:\.(?:csv|tsv|txt|tab|dat|inp|xls[xmb]?|ods|parquet|pq|dta|z?sav|rds|rda|rdata|gz|bz2|xz|zip))+$",
    re.IGNORECASE,
)
_DEEPEST = 2


def stem(name: str) -> str:
    """A file's name without its folder and extensions."""
    base = re.split(r"[/\\]", name)[-1]
    return _EXTENSIONS.sub("", base) or base


def tables_in(source: Source, reading: Reading) -> list[RawTable]:
    """Every table in a file: one, or one for each sheet, R object or archive member."""
    limits.check_file_size(source.size, source.name)
    name = source.name.encode(errors="replace").decode()
    return _tables(source.content, name, name, reading, archives.Allowance(name), 0)


def _tables(
    content: bytes, name: str, label: str, reading: Reading, room: archives.Allowance, depth: int
) -> list[RawTable]:
    if not content:
        raise InputError(phrase("{file} is empty. Choose a file with a table in it.", file=label))
    if archives.is_workbook(content, label, room):
        return read_binary("sheets", content, stem(name), label, reading)
    if depth > _DEEPEST:
        raise InputError(
            phrase("{file} is an archive inside archives. Unpack it first.", file=label)
        )
    if (unpacked := archives.decompress(content, label, room)) is not None:
        return _tables(unpacked, name, label, reading, room, depth + 1)
    if content.startswith(archives.ZIP):
        tables: list[RawTable] = []
        for member, inner in archives.members(content, label, room):
            where = phrase("{part} in {file}", part=member, file=label)
            try:
                tables += _tables(inner, member, where, reading, room, depth + 1)
            except InputError as error:
                tables.append(RawTable.unusable(stem(member), where, message_of(error)))
            limits.check_tables(len(tables), label, sum(len(t) * len(t.columns) for t in tables))
        names = [table.name for table in tables]
        return [replace(t, name=t.label) if names.count(t.name) > 1 else t for t in tables]
    for kind, signature in _BINARY.items():
        if signature.match(content):
            return read_binary(kind, content, stem(name), label, reading)
    for what, start in _REFUSED.items():
        if re.match(start, content[:1000]):
            raise InputError(
                phrase("{file} is {what}. Save the table as CSV or xlsx.", file=label, what=what)
            )
    return [read_delimited(content, stem(name), label, reading)]
