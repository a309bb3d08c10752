"""One column of any format: its distinct values, and which of them each row holds.

Everything that interprets cells works on the distinct values, so its cost rarely grows with rows.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from crr_core.arrays import Bools, Floats, Ints

Codes = NDArray[np.integer[Any]]

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]")
# Full-width, Arabic and Persian digits, and other forms of the minus and the point.
_DIGITS = {zero + digit: str(digit) for zero in (0xFF10, 0x660, 0x6F0) for digit in range(10)}
_PLAIN = _DIGITS | {0x2212: "-", 0xFF0D: "-", 0xFF0E: "."}


def clean(text: str) -> str:
    """Text without the differences that nobody can see: stray spaces, and how accents are coded."""
    visible = _INVISIBLE.sub("", text).translate(_PLAIN)
    return " ".join(unicodedata.normalize("NFC", visible).split())


def matches(words: Any, pattern: str) -> Bools:
    """Which of these Arrow strings match the whole pattern, in any case."""
    if len(words) > 1000 and not pc.max(pc.binary_length(words)).as_py():
        return np.repeat(matches(words[:1], pattern), len(words))
    found = pc.match_substring_regex(words, f"(?i)^(?:{pattern})$")
    return np.array(found.to_numpy(zero_copy_only=False), dtype=bool)


def _narrow(codes: Codes, levels: int) -> Codes:
    return codes.astype(np.int8 if levels < 128 else np.int32, copy=False)


def _cell(value: object) -> tuple[str, float]:
    if isinstance(value, str):
        return clean(value), np.nan
    if isinstance(value, bool | np.bool_):
        return str(value).upper(), np.nan
    if isinstance(value, Integral) and abs(int(value)) > 2**53:
        return str(value), np.nan
    if isinstance(value, Real | Decimal):
        return "", float(value)
    if value is None or value is pd.NA or value is pd.NaT:
        return "", np.nan
    if isinstance(value, bytes):
        return clean(value.decode(errors="backslashreplace")), np.nan
    text = value.isoformat().removesuffix("T00:00:00") if isinstance(value, date) else str(value)
    return clean(text), np.nan


@dataclass(frozen=True, eq=False, repr=False)
class Column:
    """Cells as the file had them.

    Attributes:
        codes: For each row, its level.
        words: For each level, its text, as Arrow strings. Empty for a blank or a bare number.
        native: For each level, its number where the format stored one, else NaN.
        factor, ordered: The format declared these to be categories, and to be in order.
    """

    codes: Codes
    words: Any
    native: Floats
    factor: bool = False
    ordered: bool = False

    @classmethod
    def of_text(cls, cells: Any) -> "Column":
        """From Arrow strings, whole or in chunks."""
        encoded = pc.dictionary_encode(cells.fill_null(""))
        if isinstance(encoded, pa.ChunkedArray):
            encoded = encoded.combine_chunks()
        codes, words = encoded.indices.to_numpy(), encoded.dictionary.cast(pa.large_string())
        untidy = ~matches(words, r"(?-i:[!-~]+(?: [!-~]+)*)?")
        if untidy.any():
            tidy = pa.array([clean(word) for word in words.filter(untidy).to_pylist()], words.type)
            merged = pc.replace_with_mask(words, untidy, tidy).dictionary_encode()
            codes, words = merged.indices.to_numpy()[codes], merged.dictionary
        return cls(_narrow(codes, len(words)), words, np.full(len(words), np.nan))

    @classmethod
    def of_numbers(cls, values: Floats) -> "Column":
        """From numbers, with NaN for a blank."""
        # R's NA is a signalling NaN, and −0 must not be a level of its own.
        with np.errstate(invalid="ignore"):
            codes, levels = pd.factorize(values + 0.0, use_na_sentinel=False)
        words = pa.repeat(pa.scalar("", pa.large_string()), len(levels))
        return cls(_narrow(codes, len(levels)), words, np.asarray(levels, dtype=float))

    @classmethod
    def of_levels(cls, codes: Codes, levels: Sequence[object]) -> "Column":
        """From Python values of any kind. A code of −1 is a blank."""
        words, native = zip(*map(_cell, [*levels, None]), strict=True)
        codes = np.where(codes < 0, len(levels), codes)
        return cls(codes, pa.array(words, pa.large_string()), np.array(native)).take(slice(None))

    @classmethod
    def of_series(cls, series: "pd.Series[Any]") -> "Column":
        """From a pandas column of any type."""
        kind = series.dtype
        if isinstance(kind, pd.CategoricalDtype):
            column = cls.of_levels(series.cat.codes.to_numpy(), list(kind.categories))
            return replace(column, factor=True, ordered=bool(kind.ordered))
        if isinstance(kind, pd.StringDtype) and kind.storage == "pyarrow":
            return cls.of_text(pa.array(series))
        if isinstance(kind, pd.PeriodDtype):
            return cls.of_series(series.dt.start_time)
        if kind.kind == "m":
            series = series.dt.total_seconds() / 86_400
        if kind.kind in "fium":
            values = series.to_numpy(dtype=float, na_value=np.nan)
            if kind.kind == "f" or not (np.abs(values) >= 2**53).any():
                return cls.of_numbers(values)
        if kind.kind == "M":
            local = series.dt.tz_localize(None) if series.dt.tz else series
            stamps = pa.array(local.to_numpy("datetime64[s]")).cast(pa.string())
            return cls.of_text(pc.replace_substring(stamps, " 00:00:00", ""))
        try:
            codes, levels = pd.factorize(series)
        except (TypeError, NotImplementedError):
            codes, levels = pd.factorize(series.map(str))
        return cls.of_levels(codes, list(levels))

    @classmethod
    def stack(cls, parts: Sequence["Column"]) -> "Column":
        """One column after another. Equal values may then be several levels."""
        starts = np.cumsum([0, *(len(part.native) for part in parts)])
        codes = [part.codes + start for part, start in zip(parts, starts, strict=False)]
        return cls(
            _narrow(np.concatenate(codes), starts[-1]),
            pa.concat_arrays([part.words for part in parts]),
            np.concatenate([part.native for part in parts]),
            any(part.factor for part in parts),
        )

    def merged(self) -> "Column":
        """With one level for each value."""
        values = pd.DataFrame({"words": self.words.to_pandas(), "native": self.native})
        level = values.groupby(["words", "native"], sort=False, dropna=False).ngroup().to_numpy()
        first = np.unique(level, return_index=True)[1]
        codes = _narrow(level, len(first))[self.codes]
        return replace(self, codes=codes, words=self.words.take(first), native=self.native[first])

    def take(self, rows: Bools | Ints | slice) -> "Column":
        """Some of the rows, without the levels that then go unused."""
        codes = self.codes[rows]
        used = np.bincount(codes, minlength=len(self.native)) > 0
        if used.all():
            return replace(self, codes=_narrow(codes, len(used)))
        codes = _narrow(np.cumsum(used) - 1, int(used.sum()))[codes]
        words = self.words.filter(pa.array(used, pa.bool_()))
        return replace(self, codes=codes, words=words, native=self.native[used])

    @cached_property
    def sizes(self) -> Ints:
        """How many rows hold each level."""
        return np.bincount(self.codes, minlength=len(self.native))

    @cached_property
    def wordless(self) -> Bools:
        """Which levels have no text."""
        return np.array(pc.equal(self.words, "").to_numpy(zero_copy_only=False), dtype=bool)

    @cached_property
    def blank(self) -> Bools:
        """Which levels are empty."""
        return self.wordless & np.isnan(self.native)

    @cached_property
    def text(self) -> Any:
        """Each level as a person would type it: the number 7.0 is "7"."""
        bare = self.wordless & ~self.blank
        if not bare.any():
            return self.words
        whole = (np.abs(self.native) <= 2**53) & (self.native == np.floor(self.native))
        integers = pa.array(np.where(whole, self.native, 0).astype(np.int64)).cast(self.words.type)
        numbers = pc.if_else(whole, integers, pa.array(self.native).cast(self.words.type))
        return pc.if_else(bare, numbers, self.words)

    def cells(self, rows: Ints | slice) -> list[str]:
        """The text of a few rows."""
        codes = self.codes[rows]
        few = Column(np.arange(len(codes)), self.words.take(codes), self.native[codes])
        return list(few.text.to_pylist())
