"""How the estimate moves with the match threshold, and with the records that have no name."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from crr_core.arrays import Progress
from crr_core.data.formats.table import Remarks
from crr_core.data.load import Dataset
from crr_core.data.profiles import default_subset
from crr_core.errors import InputError, NotIdentifiedError
from crr_core.estimation.point import Point
from crr_core.fitting import fit
from crr_core.messages import phrase
from crr_core.notebook import Row, Shown

THRESHOLDS = (0.1, 0.3, 0.5, 0.7, 0.9, 0.99)


@dataclass(frozen=True)
class MatchChoice:
    """One way to match, and what it gives.

    Attributes:
        threshold: None where several plausible matchings are pooled.
        observed: The people documented.
        point: None where the lists then overlap too little for an estimate.
    """

    threshold: float | None
    include_unnamed: bool
    observed: int
    point: Point | None


@dataclass(frozen=True, repr=False)
class MatchThresholds(Shown):
    """Estimates without covariates, under each way to match. The one in use comes first."""

    subset: tuple[str, ...]
    choices: tuple[MatchChoice, ...]

    def __iter__(self) -> Iterator[MatchChoice]:
        return iter(self.choices)

    def _rows(self) -> Iterable[Row]:
        for each in self:
            row: dict[str, object] = {k: v for k, v in vars(each).items() if k != "point"}
            if each.point:
                low, high = each.point.ci_log
                row |= {"estimate": each.point.estimate, "low": low, "high": high}
            yield row

    def _line(self) -> str:
        return f"{len(self.choices)} ways to match"


def match_thresholds(
    dataset: Dataset,
    subset: Sequence[str] | None = None,
    level: float = 0.95,
    *,
    progress: Progress | None = None,
) -> MatchThresholds:
    """The estimate at several match thresholds, and with the unnamed records in and out.

    Covariates are left out, so that only the matching moves it.

    Args:
        dataset: Read with ``Reading(match=...)``.
        subset: As in :func:`fit`. The same one serves every threshold.
        level: The confidence level of the intervals.
        progress: Called with (steps done, steps in all).

    Example:
        >>> from crr_core import Reading, load, named_lists
        >>> found = match_thresholds(load(named_lists(), Reading(match=True)))
        >>> [each.threshold for each in found]
        [None, None, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99]
    """
    if (linked := dataset.linked) is None:
        raise InputError(phrase("These data were not matched by CRR. Read them with match."))
    own = replace(linked.reading, covariates=(), bins=())
    readings = [own]
    if any(each.any() for each in linked.matching.unnamed.values()):
        readings.append(replace(own, include_unnamed=not own.include_unnamed))
    readings += [replace(own, matchings=None, match_threshold=each) for each in THRESHOLDS]
    readings, choices = list(dict.fromkeys(readings)), []
    try:
        subset = subset or default_subset(dataset.data)
    except NotIdentifiedError:
        subset = None
    for reading in readings:
        data = linked.data(reading, Remarks())
        try:
            point = fit(data, subset).pool().point(level)
        except NotIdentifiedError:
            point = None
        choice = reading.match_threshold, reading.include_unnamed, data.observed, point
        choices.append(MatchChoice(*choice))
        if progress:
            progress(len(choices), len(readings))
    return MatchThresholds(tuple(subset or ()), tuple(choices))
