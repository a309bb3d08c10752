"""A file's name and bytes, held in memory or read again when they are wanted."""

import hashlib
import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from crr_core.data import limits
from crr_core.errors import InputError
from crr_core.messages import phrase


@dataclass(frozen=True)
class Source:
    """One file. Its format is told from its content; its name only labels it.

    Attributes:
        name: What messages call the file. Among several files, it also names the list.
        content: The file's bytes.

    Example:
        >>> Source("police.csv", b"id,year")
        Source(name='police.csv')
    """

    name: str
    content: bytes = field(repr=False)

    @cached_property
    def sha256(self) -> str:
        """The content's SHA-256, in hexadecimal."""
        return hashlib.sha256(self.content).hexdigest()

    @property
    def size(self) -> int:
        """How many bytes the file has."""
        return len(self.content)

    def named(self, name: str) -> "Source":
        """The same file under another name.

        Args:
            name: What messages are to call it.

        Example:
            >>> Source("a.csv", b"id,year").named("police.csv")
            Source(name='police.csv')
        """
        return Source(name, self.content)

    @classmethod
    def from_path(cls, path: str | os.PathLike[str]) -> "Source":
        """Read a file, unless it is past the size limit.

        Args:
            path: Where the file is.

        Example:
            >>> import tempfile
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     _ = Path(folder, "police.csv").write_text("id,year")
            ...     Source.from_path(Path(folder, "police.csv"))
            Source(name='police.csv')
        """
        file = Path(path)
        try:
            limits.check_file_size(file.stat().st_size, file.name)
            with file.open("rb") as stream:
                # A pipe has no size to check beforehand.
                content = stream.read(None if file.is_file() else limits.MAX_FILE_BYTES + 1)
        except OSError as error:
            raise InputError(
                phrase(
                    "{file} cannot be read: {strerror}. Check its name and folder.",
                    file=file,
                    strerror=error.strerror,
                )
            ) from None
        return cls(file.name, content)


class _OnDisk(Source):
    """A file of which only the fingerprint is held, so that many need little memory."""

    _path: Path
    _size: int

    def __init__(self, name: str, path: Path, sha256: str, size: int) -> None:
        vars(self).update(name=name, _path=path, sha256=sha256, _size=size)

    @property
    def content(self) -> bytes:
        now = Source.from_path(self._path)
        if now.sha256 != self.sha256:
            raise InputError(
                phrase(
                    "{name} has changed since it was opened. Load it again.", name=self._path.name
                )
            )
        return now.content

    @property
    def size(self) -> int:
        return self._size

    def named(self, name: str) -> Source:
        return _OnDisk(name, self._path, self.sha256, self._size)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Source) and (self.name, self.sha256) == (other.name, other.sha256)

    def __hash__(self) -> int:
        return hash((self.name, self.content))

    def __repr__(self) -> str:
        return f"Source(name={self.name!r})"


def on_disk(path: str | os.PathLike[str]) -> Source:
    """A file whose bytes are read each time that they are wanted. A pipe's have to be kept."""
    source, file = Source.from_path(path), Path(path)
    return (
        _OnDisk(source.name, file.resolve(), source.sha256, source.size)
        if file.is_file()
        else source
    )
