"""Values that look like codes for unknown. They are pointed out, and never acted on unasked.

Only a number that no reading could take for an amount is a caution, and so lowers a verdict.
"""

import numpy as np
import pandas as pd
import pyarrow as pa

from crr_core.arrays import Floats, Ints
from crr_core.data.formats.column import matches
from crr_core.data.formats.table import Remarks
from crr_core.data.vocabulary import UNKNOWN_LABELS

CODE_NOTICES = ("missing_code", "missing_date", "missing_category")
_PLAIN = (-9999, -999, -99, -9, 999, 9999, 99999)
_HIGH = (9, 88, 98, 99, 888, 998, 999, 8888, 9998, 9999, 99999, 999999, 99999999)
_LOW = (-99999, -9999, -999, -99, -98, -88, -9, -8, -1)
_MOST = 5


def _stray(values: Floats, sizes: Ints) -> list[float]:
    """The usual codes that lie apart from the other numbers, or pile up just beyond them."""
    usual = np.isin(values, (*_HIGH, *_LOW, 0))
    known = ~np.isnan(values)
    rest = known & ~(usual & (values != 0))
    if not rest.any():
        return []
    top = values[rest].max()
    nearest = sizes[rest & (values >= top - 5)].max()
    found = []
    for code in np.unique(values[usual]):
        if code > 0:
            piled = code > 9 and sizes[values == code].sum() >= max(10, 5 * nearest)
            odd = code > 2 * top or (code > top and piled)
        elif code < 0:
            odd = values[rest].min() >= 0 or code < min(-9, 5 * values[rest].min())
        else:
            years = values[known & ~usual]
            odd = len(years) > 0 and years.min() > 1800 and years.max() < 2200
        found += [float(code)] * bool(odd)
    return found


def report_numbers(name: str, values: Floats, sizes: Ints, remarks: Remarks) -> None:
    """Point out the codes among a column's distinct numbers, which ``sizes`` rows have."""
    coded = np.isin(values, _PLAIN)
    rest, plain = values[~coded & ~np.isnan(values)], values[:0]
    if coded.any() and len(rest) > 5:
        odd = values[coded]
        plain = odd[(odd > 5 * np.abs(rest).max()) | ((odd < 0) & (rest.min() >= 0))]
    for code in sorted({*plain.tolist(), *_stray(values, sizes)}):
        marker = f"{code:.0f}"
        remarks.say(
            "missing_code", "caution" if code in plain else "note", column=name, marker=marker
        )


def report_labels(name: str, labels: "pd.Index[str]", remarks: Remarks) -> None:
    """Point out the codes among a column's categories."""
    words = pa.array(labels, pa.large_string())
    odd = matches(words, UNKNOWN_LABELS)
    numbered = matches(words, r"\d{1,15}")
    nines = matches(words, r"9{2,8}")
    numbers = np.zeros(len(labels))
    numbers[numbered] = labels[numbered].astype(float)
    # 99 is a real code in a series that runs up to it, as Colombia's departments do.
    odd |= nines & (0.9 * numbers > numbers[~nines].max(initial=0))
    for label in labels[odd][:_MOST]:
        remarks.say("missing_category", "note", column=name, marker=label)
