"""Every field of a pair of records, compared."""

import numpy as np

from crr_core.arrays import Ints
from crr_core.data.matching.compare_names import compare_names
from crr_core.data.matching.compare_values import DAYS_OFF, Ages, Dates, Labels, Tallies
from crr_core.data.matching.comparisons import OWN, WHEN, WHERE, Pairs
from crr_core.data.matching.records import Records

_AGE_BAND = 8


class Comparer:
    """Compares pairs of these records.

    Attributes:
        traits: Codes that true pairs often share, a row for each record and 0 for none. The words
            of the name come first, and ``words`` says how many columns they take.
    """

    def __init__(self, records: Records) -> None:
        self._names, self.words = records.names, 0
        self._fields: list[Dates | Ages | Labels] = []
        traits: list[Ints] = []
        contexts: list[tuple[Tallies, int]] = []
        given: list[tuple[Tallies, int]] = []
        if names := records.names:
            words = np.sort(np.where(names.is_initial[names.rows], 0, names.root[names.rows]))
            words[:, 1:] *= words[:, 1:] != words[:, :-1]
            traits, self.words = list(words.T), words.shape[1]
            given = [(Tallies(names.rows[:, 0], names.rows[:, 0] > 0), 0)]
        for field, values in records.values:
            if field.kind in ("date", "birth"):
                dates = Dates(values.astype(np.int64), WHEN if field.kind == "date" else OWN)
                self._fields.append(dates)
                traits += [_coded(each) for each in (dates.months, dates.days)]
                if field.kind == "date":
                    contexts += [(dates.days, DAYS_OFF[1]), (dates.months, 0)]
            elif field.kind == "age":
                self._fields.append(ages := Ages(values))
                traits.append((ages.years.values // _AGE_BAND + 1) * ages.years.known)
            else:
                known = ~np.isnan(values) if field.kind == "number" else values > 0
                codes = (np.unique(values, return_inverse=True)[1] + 1) * known
                if field.kind == "sex":
                    self._fields.append(Labels(codes, OWN, given, sex=True))
                    traits += [] if names else [codes]
                    continue
                labels = Labels(codes, OWN if field.kind == "id" else WHERE, contexts)
                self._fields.append(labels)
                contexts += [] if field.kind == "id" else [(labels.codes, 0)]
                traits.append(codes)
        self.traits = np.stack(traits, axis=1) * ~records.unnamed[:, None]

    def __call__(self, left: Ints, right: Ints) -> Pairs:
        found = compare_names(self._names, left, right) if self._names else []
        found += [each for field in self._fields for each in field.compare(left, right)]
        return Pairs.of(left, right, found)


def _coded(tallies: Tallies) -> Ints:
    return np.asarray((tallies.values - tallies.values.min() + 1) * tallies.known)
