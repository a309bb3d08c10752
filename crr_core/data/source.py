"""A file's name and bytes, held in memory."""

import hashlib
import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from crr_core.data import limits
from crr_core.errors import InputError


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
                f"{file} cannot be read: {error.strerror}. Check its name and folder."
            ) from None
        return cls(file.name, content)
