"""Compressed files, measured before they are unpacked, and unpacked in memory only."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from crr_core.data import limits
from crr_core.errors import InputError
from crr_core.messages import phrase

_STREAMS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_DAMAGE = (
    OSError, EOFError, ValueError, OverflowError, NotImplementedError, MemoryError, zlib.error,
    lzma.LZMAError, zipfile.BadZipFile,
)  # fmt: skip
_MOST_MEMBERS = 10_000
ZIP = (b"PK\x03\x04", b"PK\x05\x06")
"""How a zip archive starts, as xlsx and ods files do too."""


@dataclass
class Allowance:
    """What one file has unpacked to so far, over all its members and layers."""

    name: str
    spent: int = 0

    def spend(self, size: int) -> None:
        """Count more bytes, and refuse past the limit."""
        self.spent += size
        limits.check_unpacked_size(self.spent, self.name)


@contextmanager
def _damage(label: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(
            phrase(
                "{file} is damaged or incomplete, and cannot be unpacked. Save or copy it again.",
                file=label,
            )
        ) from None


def decompress(content: bytes, label: str, room: Allowance) -> bytes | None:
    """The content of a gzip, bzip2 or xz file; None for any other."""
    for signature, opener in _STREAMS.items():
        if re.match(signature, content):
            with _damage(label):
                # The size that such a file states cannot be trusted, so measure it first.
                with opener(io.BytesIO(content)) as stream:
                    while block := stream.read(2**20):
                        room.spend(len(block))
                with opener(io.BytesIO(content)) as stream:
                    return bytes(stream.read())
    return None


def _open(content: bytes, label: str) -> zipfile.ZipFile:
    if content.count(b"PK\x01\x02") > _MOST_MEMBERS:
        raise InputError(
            phrase("{file} holds too many files. Keep only those that hold lists.", file=label)
        )
    return zipfile.ZipFile(io.BytesIO(content))


def is_workbook(content: bytes, label: str, room: Allowance) -> bool:
    """Is this an xlsx, xlsb or ods file? Refuses one that would unpack to too much."""
    if not content.startswith(ZIP):
        return False
    with _damage(label), _open(content, label) as archive:
        names = set(archive.namelist())
        if "word/document.xml" in names:
            raise InputError(
                phrase("{file} is a Word document. Save the table as CSV or xlsx.", file=label)
            )
        if names.isdisjoint({"xl/workbook.xml", "xl/workbook.bin", "content.xml"}):
            return False
        room.spend(sum(member.file_size for member in archive.infolist()))
    return True


def members(content: bytes, label: str, room: Allowance) -> Iterator[tuple[str, bytes]]:
    """The name and content of each file in a zip archive, leaving out the system's own."""
    with _damage(label), _open(content, label) as archive:
        hidden = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^./]|~\$|Thumbs\.db$)|/$")
        files = [each for each in archive.infolist() if not hidden.search(each.filename)]
        if not files:
            raise InputError(
                phrase("{file} holds no files. Choose a file with a table in it.", file=label)
            )
        limits.check_tables(len(files), label)
        room.spend(sum(member.file_size for member in files))
        for member in files:
            if member.flag_bits & 1:
                raise InputError(
                    phrase("{file} is protected by a password. Unpack it first.", file=label)
                )
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(
                    phrase("{file} is packed in an unusual way. Unpack it first.", file=label)
                )
            with archive.open(member) as stream:
                # Asking for the stated size keeps a member that lies about it from growing.
                yield member.filename, stream.read(member.file_size + 1)
