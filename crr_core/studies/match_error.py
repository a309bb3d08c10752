"""What the estimate would be if a matching that was made elsewhere had known rates of error.

Let each record keep its place in its person with chance t, and otherwise stand alone. A share
1 − t² of the matched pairs is then lost. Missed matches are such a thinning of the true table, and
taking out false ones is such a thinning of the observed table. Thinnings multiply, and t > 1 undoes
one, so both errors are mended by one thinning with t² = (1 − false) / (1 − missed).
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crr_core.arrays import Interval
from crr_core.data.capture import CaptureData
from crr_core.estimation.intervals import NO_INTERVAL
from crr_core.estimation.point import Point
from crr_core.estimation.rounding import about
from crr_core.estimation.settings import check_match_share
from crr_core.model import Model
from crr_core.notebook import Row, Shown, row_of
from crr_core.notices import Notice, notice

_Counts = tuple[Mapping[int, float], int]
"""The people with each pattern, and the subset as a pattern; 0 where there is none."""


@dataclass(frozen=True, repr=False)
class MatchError(Shown):
    """The estimate with some errors of matching taken out.

    Attributes:
        missed: The share of the true matches that the matching missed.
        false: The share of its matches that are false.
        observed: How many people would then be documented.
        change: The estimate's change, as a share of the uncorrected one.
        failure: Why there is no result, or None.
    """

    missed: float
    false: float
    observed: float
    estimate: float
    se: float
    ci_log: Interval
    level: float
    change: float
    failure: Notice | None = None

    def _rows(self) -> Iterable[Row]:
        return [row_of(self, "missed false observed estimate se", self.ci_log)]

    def _line(self) -> str:
        total, ends = (about(self.se, self.observed, *v) for v in ([self.estimate], self.ci_log))
        found = "no result" if self.failure else f"{total} ({100 * self.level:g}%: {ends})"
        return f"{found} with {100 * self.missed:g}% missed and {100 * self.false:g}% false"


def shares_reaching(share: float) -> list[float]:
    """Shares of missed matches for a figure, from none to 30% or to ``share``."""
    return [step / 100 for step in range(max(30, math.ceil(100 * share)) + 1)]


def _thinned(counts: Mapping[int, float], subset: int, kept: float) -> tuple[float, float, float]:
    """The people documented, the classical total and its variance, once the table is thinned."""
    documented, lost, profiles = 0.0, 1 - kept, Counter[int]()
    for pattern, count in counts.items():
        size, part = pattern.bit_count(), pattern & subset
        documented += count * (size * lost + 1 - lost**size)
        while part:
            held = part.bit_count()
            profiles[part] += count * (kept**held * lost ** (size - held) + lost * (held == 1))  # type: ignore[assignment]
            part = (part - 1) & pattern & subset
    if min(profiles.values(), default=1) <= 0:
        return documented, math.nan, math.nan
    signed = (math.log(n) * (1 if part.bit_count() % 2 else -1) for part, n in profiles.items())
    unseen = math.exp(sum(signed)) if subset else 0.0
    return (
        documented,
        documented + unseen,
        unseen**2 * sum(1 / n for n in profiles.values()) + unseen,
    )


def _tables(model: Model) -> Iterator[_Counts]:
    """The table of the average version, in each stratum."""
    data: CaptureData = model.data
    if model.strata is None:
        yield data.pattern_counts, data.mask(model.subset)
        return
    stratum = model.strata.grouping.codes(data.rows)[data.row]
    for code, each in enumerate(model.strata.each):
        patterns, at = np.unique(data.pattern[stratum == code], return_inverse=True)
        counts = np.bincount(at, data.count[stratum == code])
        yield (
            dict(zip(patterns.tolist(), counts.tolist(), strict=True)),
            data.mask(each.subset or ()),
        )


def _corrected(point: Point, tables: Sequence[_Counts], missed: float, false: float) -> MatchError:
    kept = math.sqrt((1 - false) / (1 - missed))
    before, after = (np.sum([_thinned(*each, t) for each in tables], axis=0) for t in (1, kept))
    more, ratio, spread = (after / np.maximum(before, 1e-9)).tolist()
    observed, total = point.observed * more, point.estimate * ratio
    if point.failed or not total >= observed:
        failure = point.failure or notice("match_error_impossible", "serious")
        nan = math.nan
        return MatchError(missed, false, nan, nan, nan, NO_INTERVAL, point.level, nan, failure)
    # False matches only seem to add precision, and missed ones that are put back add none.
    wider = max(ratio, math.sqrt(spread))
    low, high = (total + (end - point.estimate) * wider for end in point.ci_log)
    ends = max(low, observed), high
    return MatchError(
        missed, false, observed, total, point.se * wider, ends, point.level, ratio - 1
    )


def sweep_match_error(
    model: Model,
    shares: Iterable[tuple[float, float]],
    epsilon: float | None = None,
    level: float = 0.95,
) -> list[MatchError]:
    """:func:`match_error` at each (missed, false)."""
    point, tables = model.pool(epsilon).point(level), list(_tables(model))
    return [_corrected(point, tables, *map(check_match_share, each)) for each in shares]


def match_error(
    model: Model,
    missed: float = 0.0,
    false: float = 0.0,
    epsilon: float | None = None,
    level: float = 0.95,
) -> MatchError:
    """The total if the lists were matched with errors that strike every record alike.

    The table of overlaps is corrected, and the estimate moves in proportion to the total that the
    table gives. Nothing is refitted.

    Args:
        model: From :func:`fit`.
        missed: Of the pairs of records that are one person, the share that was not matched.
        false: Of the pairs that were matched, the share that are two people.
        epsilon, level: As in :meth:`Model.estimate`.

    Example:
        >>> import pandas as pd
        >>> from crr_core import fit, load
        >>> table = pd.DataFrame({"A": [1, 0, 1], "B": [0, 1, 1], "count": [60, 40, 20]})
        >>> round(match_error(fit(load(table).data), missed=0.2).estimate)  # 80 × 60 / 25
        192
    """
    return sweep_match_error(model, [(missed, false)], epsilon, level)[0]
