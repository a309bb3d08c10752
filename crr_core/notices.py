"""Things a reader should know about data or a result, in any catalogue language."""

from dataclasses import dataclass, field
from typing import Literal

from crr_core.messages import ENGLISH, Messages, Phrase

Severity = Literal["note", "caution", "serious"]
Value = str | float | tuple[str, ...]


@dataclass(frozen=True)
class Notice:
    """One warning. Only a "caution" or a "serious" one counts towards the verdict.

    Attributes:
        code: Names the kind of warning, for programs.
        message: What was found, in English.
        severity: "note", "caution" or "serious".
        values: What the catalogue's template is filled with.

    Example:
        >>> notice("imprecise", "caution", share=0.6).advice()
        'Quote the interval, not the single number.'
    """

    code: str
    message: str
    severity: Severity
    values: tuple[tuple[str, Value], ...] = field(default=(), repr=False)

    def text(self, messages: Messages = ENGLISH) -> str:
        """What was found. A saved notice that today's templates do not fit keeps its own words."""
        try:
            return messages(f"notice.{self.code}.message", **dict(self.values))
        except (KeyError, TypeError, ValueError, ArithmeticError):
            return self.message

    def advice(self, messages: Messages = ENGLISH) -> str:
        """What to do next; empty where nothing needs doing."""
        key = f"notice.{self.code}.advice"
        return messages(key, **dict(self.values)) if key in messages else ""


def notice(code: str, severity: Severity, /, **values: Value) -> Notice:
    """Build the notice whose templates are ``notice.<code>.message`` and ``.advice``."""
    key = f"notice.{code}.message"
    message = Phrase(ENGLISH(key, **values))
    message.template, message.values = key, values
    return Notice(code, message, severity, tuple(values.items()))
