"""Errors that say how the file was read, since a misreading shows itself only later."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Protocol

from crr_core.errors import CRRError
from crr_core.messages import ENGLISH, Phrase, phrase
from crr_core.notices import Notice

_GUESSES = frozenset({
    "count_doubtful", "count_guessed", "count_overlooked", "history_guessed", "joined",
    "lists_guessed", "long_guessed", "no_headings", "sheet_doubtful", "sheet_guessed",
    "sheets_hidden", "sheets_stacked", "word_listed", "filled_listed", "regions_guessed",
    "sizes_guessed", "cross_guessed", "ids_guessed", "headings_guessed", "groups_added",
    "sources_split", "flag_not_list", "list_overlooked",
})  # fmt: skip


class Read(Protocol):
    """Data that were read."""

    @property
    def lists(self) -> Sequence[str]: ...
    @property
    def observed(self) -> int: ...
    @property
    def notices(self) -> Sequence[Notice]: ...


def sentences(parts: Iterable[str]) -> str:
    """One sentence after another, each of which can still be translated."""
    first, *rest = [part for part in parts if part] or [""]
    return phrase("{first} {rest}", first=first, rest=sentences(rest)) if rest else first


def message_of(error: Exception) -> str:
    """An error's text, as the phrase that it was raised with if it was."""
    return error.args[0] if error.args and isinstance(error.args[0], str) else str(error)


def keyed(key: str, /, **values: object) -> Phrase:
    """The phrase whose template has this key in the catalogues."""
    said = Phrase(ENGLISH(key, **values))
    said.template, said.values = key, values
    return said


def told(found: Notice) -> str:
    """A notice's message as a phrase. A saved one that no template fits keeps its own words."""
    try:
        said = keyed(f"notice.{found.code}.message", **dict(found.values))
    except (KeyError, TypeError, ValueError, ArithmeticError):
        return found.message
    return said if said == found.message else found.message


def add_account(error: CRRError, notices: Iterable[Notice], summary: str = "") -> None:
    """End an error's message with the guesses and the serious notices, unless it has them."""
    parts = [told(each) for each in notices if each.code in _GUESSES or each.severity == "serious"]
    if (parts or summary) and not hasattr(error, "account"):
        vars(error)["account"] = account = sentences([summary, *parts])
        whole = phrase(
            "{error} How the data were read: {account}", error=message_of(error), account=account
        )
        error.args = (whole,)


def add_account_of(error: CRRError, data: Read) -> None:
    """Likewise, for data that were read to the end."""
    summary = phrase("{people:n} people on {lists:and}.", people=data.observed, lists=data.lists)
    add_account(error, data.notices, summary)


@contextmanager
def noted(notices: Iterable[Notice]) -> Iterator[None]:
    """An error in this block carries the notices, as they stand when it is raised."""
    try:
        yield
    except CRRError as error:
        add_account(error, notices)
        raise


@contextmanager
def accounted(data: Read) -> Iterator[None]:
    """An error in this block says how ``data`` were read."""
    try:
        yield
    except CRRError as error:
        add_account_of(error, data)
        raise
