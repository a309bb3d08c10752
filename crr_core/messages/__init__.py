"""Message catalogues and local number formats.

English templates are written out in the code, as the first argument of ``t`` or ``phrase``, or
under a dotted key in the TOML files of ``en/``. Any other language is one gettext catalogue, such
as ``es.po``, in which a key is the entry's context.

Placeholders use ``str.format`` with these formats: ``n`` whole number, ``pct`` share, ``g`` short
decimal, ``and`` / ``or`` list of names. Text given for a number, such as "fewer than 5", stands as
it is. Values are inserted as plain text and never parsed.

Babel is imported where it is used, because ``crr --help`` imports this module.
"""

import math
import string
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from crr_core.errors import InputError
from crr_core.options import LANGUAGES

FOLDER = Path(__file__).parent
HUGE = 1e18
"""An exploding interval can pass the 28 digits that Babel writes out."""


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


@cache
def keys_of(name: str) -> frozenset[str]:
    """The keys that one file of the catalogue defines, such as "data" for the reader's."""
    text = (FOLDER / "en" / f"{name}.toml").read_text(encoding="utf-8")
    return frozenset(key for key, _ in _flatten(tomllib.loads(text)))


@cache
def translations(language: str) -> Mapping[tuple[str, str | None], str]:
    """A language's finished translations, by English template and key."""
    if language not in LANGUAGES:
        raise InputError(f"There is no language {language!r}. Choose {' or '.join(LANGUAGES)}.")
    if language == "en":
        return {}
    from babel.messages.pofile import read_po

    with (FOLDER / f"{language}.po").open("rb") as file:
        done = [each for each in read_po(file) if each.id and each.string and not each.fuzzy]
    return {(str(each.id), each.context): str(each.string) for each in done}


@cache
def catalogue(language: str) -> Mapping[str, str]:
    """Every keyed template in one language. What is not translated stays in English."""
    translated, templates = translations(language), {}
    for file in sorted((FOLDER / "en").glob("*.toml")):
        for key, text in _flatten(tomllib.loads(file.read_text(encoding="utf-8"))):
            templates[key] = translated.get((text, key), text)
    return templates


class Phrase(str):
    """English text that remembers its template or key, so that it can be said in any language."""

    template: str
    values: Mapping[str, object]


class Messages(string.Formatter):
    """Sentences and numbers in one language: ``Messages("es")("verdict.sound")``."""

    def __init__(self, language: str = "en") -> None:
        self.language = language
        self._templates, self._translated = catalogue(language), translations(language)

    def __call__(self, key: str, /, **values: object) -> str:
        return self.vformat(self._templates[key], (), values)

    def t(self, template: str, /, **values: object) -> str:
        """An English template that is written out in the code, translated and filled."""
        return self.vformat(self._translated.get((template, None), template), (), values)

    def say(self, said: object) -> str:
        """A phrase, or an error that was raised with one, in this language. Other text stays."""
        if isinstance(said, Exception) and len(said.args) == 1:
            said = said.args[0]
        if isinstance(said, Phrase):
            return (self if said.template in self else self.t)(said.template, **said.values)
        return str(said)

    def __contains__(self, key: str) -> bool:
        return key in self._templates

    def number(self, value: float) -> str:
        """A whole number with thousands separators."""
        from babel.numbers import format_decimal, format_scientific

        if not math.isfinite(value):
            return "–"
        if abs(value) >= HUGE:
            return format_scientific(float(value), "0.##E0", locale=self.language)
        return format_decimal(round(value), "#,##0", locale=self.language)

    def decimal(self, value: float) -> str:
        """Three significant digits at most, in scientific notation only beyond all reason."""
        from babel.numbers import format_decimal, format_scientific

        if not abs(value) < HUGE:
            return self.number(value)
        if 0 < abs(value) < 1 / HUGE:
            return format_scientific(value, "0.##E0", locale=self.language)
        return format_decimal(f"{value:.3g}", locale=self.language, decimal_quantization=False)

    def percent(self, share: float) -> str:
        """A share, with a decimal where whole percentages would mislead."""
        from babel.numbers import format_percent

        if not abs(share) < HUGE:
            return self.number(share * 100) + "%" * math.isfinite(share * 100)
        exact = math.isclose(share * 1000, round(share * 1000))
        digits = 3 if exact or share < 0.01 or 0.99 < share < 1 else 2
        # A share that is neither none nor all must not read as 0% or 100%.
        while 0 < share < 1 and round(share, digits) in (0, 1) and digits < 8:
            digits += 1
        return format_percent(
            round(share, digits), locale=self.language, decimal_quantization=False
        )

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec in ("and", "or"):
            from babel.lists import format_list

            style: Any = "standard" if format_spec == "and" else "or"
            locale = "en_GB" if self.language == "en" else self.language
            return format_list([self.say(item) for item in value], style, locale=locale)
        if isinstance(value, Phrase):
            value = self.say(value)
        styles = {"n": self.number, "pct": self.percent, "g": self.decimal}
        if format_spec in styles:
            return value if isinstance(value, str) else styles[format_spec](value)
        return format(value, format_spec)


ENGLISH = Messages()


def phrase(template: str, /, **values: object) -> Phrase:
    """Text for a reader whose language is not known yet, such as the message of an error."""
    said = Phrase(ENGLISH.t(template, **values))
    said.template, said.values = template, values
    return said
