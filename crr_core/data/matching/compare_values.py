"""How two dates, numbers or labels agree, and how often strangers with such values do."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crr_core.arrays import Bools, Floats, Ints
from crr_core.data.matching.comparisons import AGE, UNKNOWN, WHEN, WHERE, Comparison, Found

DAYS_OFF = (0, 3, 31)
YEARS_OFF = (0, 2, 5, 10)
_DATE = (0.68, 0.16, 0.07, 0.02, 0.02, 0.05)
_PARTIAL_DATE = (0.88, 0.08, 0.04)
AGES = Comparison(AGE, (0.5, 0.3, 0.13, 0.05, 0.02))
_LABEL = (0.9, 0.1)
_SEX = (0.97, 0.03)


class Tallies:
    """How many records hold each whole number, and so any range of them."""

    def __init__(self, values: Ints, known: Bools) -> None:
        self.values, self.known, self.total = values, known, int(known.sum())
        self._sorted = np.sort(values[known])
        self._within: dict[int, Ints] = {}

    def within(self, reach: int) -> Ints:
        """For each record, how many are no further from it than this, itself included."""
        if reach not in self._within:
            high = np.searchsorted(self._sorted, self.values + reach, "right")
            self._within[reach] = high - np.searchsorted(self._sorted, self.values - reach)
        return self._within[reach]

    def ring(self, inner: int, outer: int, left: Ints, right: Ints) -> Floats:
        """The share of the other records further off than ``inner`` and within ``outer``."""
        count = self.within(outer) - (self.within(inner) if inner >= 0 else 1)
        return np.maximum((count[left] + count[right]) / 2, 1) / (self.total + 1)

    def rings(self, reaches: Sequence[int], left: Ints, right: Ints) -> tuple[Ints, Floats]:
        """Which reach each pair's gap is within, and the share of strangers who are as close."""
        level = np.searchsorted(reaches, np.abs(self.values[left] - self.values[right]))
        edges = zip((-1, *reaches), (*reaches, 2**61), strict=True)
        chance = np.ones(len(left))
        for at, (inner, outer) in enumerate(edges):
            own = np.flatnonzero(level == at)
            chance[own] = self.ring(inner, outer, left[own], right[own])
        return np.where(self.known[left] & self.known[right], level, UNKNOWN), chance


def day_numbers(parts: Ints) -> Ints:
    """Days since 1970, of the first day that each date could mean."""
    months = (parts[:, 0] - 1970) * 12 + np.maximum(parts[:, 1], 1) - 1
    first = months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
    return np.asarray(first + np.maximum(parts[:, 2], 1) - 1)


class Dates:
    """Whole dates are compared by the day, and a partial one by its month or year."""

    def __init__(self, parts: Ints, topic: int = WHEN) -> None:
        self._parts, self._topic = parts, topic
        self.days = Tallies(day_numbers(parts), parts[:, 2] > 0)
        self.months = Tallies(parts[:, 0] * 12 + parts[:, 1], parts[:, 1] > 0)
        self.years = Tallies(parts[:, 0], parts[:, 0] > 0)

    def compare(self, left: Ints, right: Ints) -> list[Found]:
        """Levels: equal, days off, weeks off, day and month swapped, a year off, or unlike."""
        level, chance = self.days.rings(DAYS_OFF, left, right)
        a, b = self._parts[left].T, self._parts[right].T
        swapped = (level > 1) & (a[0] == b[0]) & (a[1] == b[2]) & (a[2] == b[1])
        year_off = (level > 2) & (abs(a[0] - b[0]) == 1) & (a[1] == b[1]) & (a[2] == b[2])
        level = np.select([swapped, year_off, level == 3], [3, 4, 5], level)
        one_day = self.days.ring(-1, 31, left, right) / 63
        chance = np.select([swapped, year_off], [one_day, 2 * one_day], chance)
        month, month_chance = self.months.rings((0, 1), left, right)
        year, year_chance = self.years.rings((0, 1), left, right)
        partial = np.where(level == UNKNOWN, np.where(month == UNKNOWN, year, month), UNKNOWN)
        partial_chance = np.where(month == UNKNOWN, year_chance, month_chance)
        return [
            (Comparison(self._topic, _DATE), level, np.log(chance)),
            (Comparison(self._topic, _PARTIAL_DATE), partial, np.log(partial_chance)),
        ]


class Ages:
    """Ages are compared by how many years they are apart."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.years = Tallies(np.nan_to_num(values).astype(np.int64), ~np.isnan(values))

    def compare(self, left: Ints, right: Ints) -> list[Found]:
        """Levels: each of ``YEARS_OFF``, or further."""
        level, chance = self.years.rings(YEARS_OFF, left, right)
        return [(AGES, level, np.log(chance))]


class Labels:
    """Values that are equal or not.

    People who died on the same days, or in the same province, share a district far more often than
    any two people do. So where a pair agrees on one of ``contexts``, the chance that strangers
    agree here too is taken among the records that share that context.
    """

    def __init__(
        self,
        codes: Ints,
        topic: int,
        contexts: Sequence[tuple[Tallies, int]] = (),
        sex: bool = False,
    ) -> None:
        self.codes = Tallies(codes, codes > 0)
        self._comparison = Comparison(topic, _SEX if sex else _LABEL)
        self._contexts = []
        for context, reach in contexts if topic == WHERE or sex else ():
            known = context.known & self.codes.known
            joint = Tallies(codes * 2**32 + context.values, known)
            self._contexts.append((Tallies(context.values, known), joint, reach))

    def compare(self, left: Ints, right: Ints) -> list[Found]:
        """Levels: equal or not."""
        level, overall = self.codes.rings((0,), left, right)
        chance = overall.copy()
        for context, joint, reach in self._contexts:
            close = abs(context.values[left] - context.values[right]) <= reach
            own = np.flatnonzero(close & (level == 0) & context.known[left] & context.known[right])
            both, either = (each.within(reach)[left[own]] - 2 for each in (joint, context))
            chance[own] = np.maximum(chance[own], (both + 2 * overall[own]) / (either + 2))
        return [(self._comparison, level, np.log(chance))]
