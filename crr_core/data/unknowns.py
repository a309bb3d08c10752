"""What is unknown, by field and by list, and the values that may be codes for more."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crr_core.data.assemble import kept
from crr_core.data.formats.table import Remarks
from crr_core.data.load import Dataset
from crr_core.data.reading import Missing, Reading
from crr_core.data.shapes.roster import on_list
from crr_core.data.tally import sum_by
from crr_core.data.values.codes import CODE_NOTICES
from crr_core.errors import InputError
from crr_core.notices import Notice

MOST_FIELDS = 40


class Lacking(NamedTuple):
    """Of so many ``people``, how many have no value."""

    unknown: int
    people: int

    @property
    def share(self) -> float:
        """NaN where there is nobody."""
        return self.unknown / self.people if self.people else np.nan


@dataclass(frozen=True)
class Field:
    """One column's unknown values: among everyone, on each list, and on each list alone."""

    name: str
    everyone: Lacking
    on: Mapping[str, Lacking]
    alone: Mapping[str, Lacking]


@dataclass(frozen=True)
class Unknowns:
    """The people who pass the filters; of replicates, those of the first.

    Attributes:
        fields: The covariates, then the other columns that could be.
        codes: The values that look like codes for unknown, which are not counted as unknown.
        unread: The columns that were not examined: too many, or of no one type.
    """

    fields: tuple[Field, ...]
    codes: tuple[Missing, ...]
    unread: tuple[str, ...]


def codes_in(notices: Iterable[Notice]) -> tuple[Missing, ...]:
    """The values that these notices point out, column by column."""
    found: dict[str, dict[str, None]] = {}
    for values in (dict(each.values) for each in notices if each.code in CODE_NOTICES):
        found.setdefault(str(values["column"]), {})[str(values["marker"])] = None
    return tuple(Missing(column, tuple(markers)) for column, markers in found.items())


def declared(reading: Reading, codes: Iterable[Missing]) -> Reading:
    """The reading in which these values mean unknown too."""
    found: dict[str, dict[str, None]] = {}
    for each in (*reading.missing_in, *codes):
        found.setdefault(each.column, {}).update(dict.fromkeys(each.values))
    return replace(reading, missing_in=tuple(Missing(k, tuple(v)) for k, v in found.items()))


def unknowns(dataset: Dataset) -> Unknowns:
    """Count the unknown values of every column that describes people."""
    people, remarks = dataset._people, Remarks()
    count = people.count * kept(people, Remarks(), {})
    patterns, code = np.unique(people.pattern, return_inverse=True)
    sizes = sum_by(code, count)
    on = {name: on_list(patterns, bit) for bit, name in enumerate(people.lists)}
    alone = {name: which & (np.bitwise_count(patterns) == 1) for name, which in on.items()}
    names = list(dict.fromkeys([*dataset.reading.covariates, *dataset.candidates]))
    fields, unread = [], names[MOST_FIELDS:]
    for name in names[:MOST_FIELDS]:
        try:
            gaps = sum_by(code, count * people.values(name, remarks).isna().to_numpy())
        except InputError:
            unread.append(name)
            continue
        among = [
            {n: Lacking(int(gaps[own].sum()), int(sizes[own].sum())) for n, own in groups.items()}
            for groups in (on, alone)
        ]
        fields.append(Field(name, Lacking(int(gaps.sum()), int(sizes.sum())), *among))
    return Unknowns(tuple(fields), codes_in([*dataset.data.notices, *remarks]), tuple(unread))
