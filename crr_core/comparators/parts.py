"""The count tables of every version of the data, and of every stratum within each."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crr_core.comparators.table import PatternCounts, table_of
from crr_core.data.capture import CaptureData
from crr_core.errors import NotIdentifiedError
from crr_core.estimation.grouping import grouping
from crr_core.estimation.strata import Subset, strata_of, stratum_grouping
from crr_core.estimation.total import Pooling
from crr_core.imputation.copies import completed
from crr_core.imputation.gaps import gaps_in
from crr_core.learners.settings import Settings
from crr_core.learners.threads import serial_blas
from crr_core.spec import Specification


@dataclass(frozen=True, eq=False)
class Parts:
    """What a method that ignores covariates is run on.

    Attributes:
        tables: By version and then by stratum. Without strata a version has one table.
        subsets: For each stratum, the lists that a two-list formula should prefer.
        pooling: What the versions are; its share of the variance is each method's own.
        column, names: The strata's covariate and their names, if there are strata.
    """

    lists: tuple[str, ...]
    tables: tuple[tuple[PatternCounts, ...], ...]
    subsets: tuple[Subset, ...]
    pooling: Pooling
    column: str | None = None
    names: tuple[str, ...] = ()


def _copies(
    data: CaptureData, settings: Settings, check: Callable[[], None]
) -> Iterator[CaptureData]:
    """The completed copies that :func:`crr_core.fit` draws with these settings."""
    count = settings.filled_in(True, len(data.versions), 0).copies
    for number, version in enumerate(data.versions):
        with serial_blas():
            copies = completed(version, count, (settings.seed, number), check)[0]
        yield from copies * (count // len(copies))


def parts_of(
    data: CaptureData, spec: Specification, settings: Settings, check: Callable[[], None]
) -> Parts:
    """Unknown values are drawn only if they decide a person's stratum."""
    kind, subset = data.versions_are if len(data.versions) > 1 else "repeats", spec.subset or ()
    if spec.strata is None:
        whole = tuple((table_of(each),) for each in data.versions)
        return Parts(data.lists, whole, (subset,), Pooling(kind, len(whole)))

    impute, own = spec.unknown == "impute", dict(spec.stratum_subsets)
    with suppress(NotIdentifiedError):
        strata = strata_of(data, stratum_grouping(data, spec.strata, impute), spec.subset, own)
        own = {each.name: each.subset for each in strata.each if each.subset}
    groups = grouping(data, spec.strata, imputed=impute)
    imputed = gaps_in(data, impute).counts.get(spec.strata, 0)

    def split(version: CaptureData) -> Iterator[PatternCounts]:
        stratum = groups.codes(version.rows)[version.row]
        for code in range(len(groups.names)):
            cells = np.flatnonzero(stratum == code)
            bare = pd.DataFrame(index=range(len(cells)))
            yield table_of(
                CaptureData.from_cells(
                    data.lists, bare, version.pattern[cells], version.count[cells]
                )
            )

    versions = _copies(data, settings, check) if imputed else data.versions
    tables = tuple(tuple(split(each)) for each in versions)
    pooling = Pooling("imputations" if kind == "repeats" else kind, len(tables), 0, imputed)
    if len(tables) == 1:
        pooling = Pooling("strata", len(groups.names))
    subsets = tuple(own.get(name, subset) for name in groups.names)
    return Parts(data.lists, tables, subsets, pooling, spec.strata, groups.names)
