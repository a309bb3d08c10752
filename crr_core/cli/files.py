"""Writing the files that the user asked for, and never over a file of another kind."""

from collections.abc import Callable
from pathlib import Path

from crr_core.errors import InputError


def existing(path: str, replaceable: Callable[[bytes], bool], kind: str) -> bytes:
    """What ``path`` holds now, if it may be replaced. Called first, so that no fit is wasted."""
    target = Path(path)
    try:
        if target.is_dir() or not target.parent.is_dir():
            problem = "is a folder" if target.is_dir() else "is in a folder that does not exist"
            raise InputError(f"{path!r} {problem}. Name a file in an existing folder.")
        content = target.read_bytes() if target.is_file() else b""
    except OSError as error:
        raise InputError(f"{path} cannot be used: {error.strerror}. Choose another name.") from None
    if content and not replaceable(content):
        raise InputError(
            f"{path} exists and is not {kind}, so it was left as it is. "
            "Choose another name, or remove it first."
        )
    return content


def write_file(path: str, content: bytes) -> None:
    """Write a file. One that is replaced stays whole until its successor is."""
    target = Path(path)
    try:
        if not target.is_file():
            target.write_bytes(content)
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name}.part")
        try:
            draft.touch(mode=target.stat().st_mode & 0o777)
            draft.write_bytes(content)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Check the folder.") from None
