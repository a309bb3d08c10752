"""Rounding to what an interval supports."""

import math

from crr_core.messages import ENGLISH


def rounded(value: float, se: float, observed: float = 0) -> float:
    """Round at the leading digit of half the standard error, and never to below ``observed``.

    Finer where that would swallow the whole distance between the value and ``observed``.
    """
    if not math.isfinite(value):
        return math.nan
    scale = min(se / 2 if math.isfinite(se) else math.inf, abs(value - observed) / 5)
    result = round(value, -math.floor(math.log10(scale))) if scale >= 1 else round(value)
    return float(max(result, observed) if value >= observed else result)


def about(se: float, observed: float, *values: float) -> str:
    """A rounded number, or the two ends of a range, in English."""
    return "–".join(ENGLISH.number(rounded(value, se, observed)) for value in values)
