"""Filtering records and binning covariates."""

import re
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from crr_core.arrays import Bools
from crr_core.data.formats.table import find, quoted, some
from crr_core.data.reading import Bin, Filter, Limit
from crr_core.errors import InputError
from crr_core.messages import phrase

Unmatched = dict[tuple[str, str], str]
"""By column and value, the complaint about each value that a filter names and no record has."""
KINDS = {"numbers": phrase("numbers"), "dates": phrase("dates"), "categories": phrase("categories")}


def kind_of(values: "pd.Series[Any]") -> str:
    """ "numbers", "dates" or "categories"."""
    return {"f": "numbers", "M": "dates"}.get(values.dtype.kind, "categories")


def _span(limit: Limit, values: "pd.Series[Any]", column: str) -> tuple[Any, Any]:
    """The first and last value that a limit stands for: as a date, 1984 is the whole year."""
    kind, text = kind_of(values), str(limit).strip()
    if kind == "categories":
        raise InputError(
            phrase(
                "{column} holds categories, so it has no ranges or bins. Name the values to keep, "
                "or choose a column of numbers or dates.",
                column=quoted(column),
            )
        )
    try:
        if kind == "numbers" and np.isfinite(float(text)):
            return float(text), float(text)
        if kind == "dates" and re.fullmatch(r"[12]\d{3}|\d{4}(-\d\d){1,2}", text):
            period = np.datetime64(text)
            return period.astype("datetime64[us]"), period + 1 - np.timedelta64(1, "us")
    except ValueError:
        pass
    form = phrase("a number") if kind == "numbers" else phrase("a year, or a date as YYYY-MM-DD")
    raise InputError(
        phrase(
            "{column} holds {kind}, and {text} is not one. Give {form}.",
            column=quoted(column),
            kind=KINDS[kind],
            text=quoted(text),
            form=form,
        )
    )


def passes(rule: Filter, values: "pd.Series[Any]", unmatched: Unmatched | None = None) -> Bools:
    """Which entries a filter keeps.

    A value that never occurs is taken for a typing mistake, unless the caller collects those.
    """
    hit = values.isna() & rule.missing
    for value in rule.values:
        if kind_of(values) == "categories":
            label = find(value, values.cat.categories)
            found = values.isin([] if label is None else [label])
        else:
            found = values.between(*_span(value, values, rule.column))
        if not found.any():
            known = some(map(str, values.dropna().drop_duplicates().sort_values()), 12)
            message = phrase(
                "No record has {value} in {column}. Choose from {names}.",
                value=quoted(value),
                column=quoted(rule.column),
                names=known,
            )
            if unmatched is None:
                raise InputError(message)
            unmatched[rule.column, value] = message
        hit |= found
    if rule.low is not None or rule.high is not None:
        within = values.notna()
        if rule.low is not None:
            within &= values >= _span(rule.low, values, rule.column)[0]
        if rule.high is not None:
            within &= values <= _span(rule.high, values, rule.column)[1]
        hit |= within
    return (~hit if rule.exclude else hit).to_numpy(dtype=bool)


def _by_period(rule: Bin, values: "pd.Series[Any]") -> "pd.Series[Any]":
    if kind_of(values) != "dates":
        raise InputError(
            phrase(
                "{column} does not hold dates, so it cannot be binned by {period}. Give edges "
                "instead, such as 18,30,60.",
                column=quoted(rule.column),
                period=rule.period,
            )
        )
    codes, periods = pd.factorize(values.dt.to_period(str(rule.period)[0].upper()), sort=True)
    return pd.Series(pd.Categorical.from_codes(codes, periods.astype(str), ordered=True))


def binned(rule: Bin, values: "pd.Series[Any]") -> "pd.Series[Any]":
    """Ordered categories, each from one edge up to but not including the next."""
    if rule.period:
        return _by_period(rule, values)
    edges = {_span(edge, values, rule.column)[0]: str(edge) for edge in rule.edges}
    starts = sorted(edges)
    numbers = kind_of(values) == "numbers"
    whole = numbers and not (values % 1 > 0).any() and all(edge % 1 == 0 for edge in starts)
    labels = [f"< {edges[starts[0]]}"]
    for start, end in pairwise(starts):
        if whole and end < 2**53:
            labels.append(f"{start:.0f}" if end - start == 1 else f"{start:.0f}–{end - 1:.0f}")
        else:
            labels.append(f"{edges[start]} – < {edges[end]}")
    labels.append(f"≥ {edges[starts[-1]]}")
    codes = np.where(values.isna(), -1, sum((values >= start).to_numpy() * 1 for start in starts))
    return pd.Series(pd.Categorical.from_codes(codes, pd.Index(labels), ordered=True))


def general_labels(rule: Bin) -> dict[str, str]:
    """The names that bins of whole numbers have, and what they are called among fractions."""
    try:
        whole, general = (binned(rule, pd.Series([each])).cat.categories for each in (0.0, 0.5))
    except InputError:
        return {}
    return {one: other for one, other in zip(whole, general, strict=True) if one != other}
