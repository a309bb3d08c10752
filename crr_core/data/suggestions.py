"""Which columns would serve as covariates, and why the others would not."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from crr_core.arrays import Ints
from crr_core.data import vocabulary
from crr_core.data.account import message_of
from crr_core.data.assemble import kept
from crr_core.data.checks import check_covariates
from crr_core.data.formats.table import Remarks
from crr_core.data.load import Dataset
from crr_core.data.reading import Reading
from crr_core.data.shapes.guess import distinct, list_columns
from crr_core.data.shapes.roster import Roster
from crr_core.data.tally import Tally
from crr_core.data.values.refine import kind_of
from crr_core.errors import InputError
from crr_core.messages import phrase

MOST_SUGGESTED = 12
MOST_EXAMINED = 60
MOST_CATEGORIES = 100
FEWEST_PEOPLE = 50
_MOST_ENTRIES = 50_000

_ID = phrase("It is an id.")
_CAPTURE = phrase("It is a consequence of capture: it tells which lists a person is on.")
_REASONS = {
    "covariate_constant": phrase("It is the same for everyone."),
    "covariate_is_id": _ID,
    "covariate_one_list": phrase("It is a consequence of capture: only one list records it."),
    "covariate_not_recorded": phrase("It is a consequence of capture: a list never records it."),
    "covariate_reveals": _CAPTURE,
    "covariate_counts_lists": _CAPTURE,
    "numbers_as_categories": phrase("It mixes numbers with text."),
}


@dataclass(frozen=True)
class Suggestions:
    """Of the columns that are not covariates yet: those to add, and each other one's reason.

    ``coded`` are those of the usable columns whose numbers stand for places or kinds of people.
    """

    usable: tuple[str, ...]
    left_out: Mapping[str, str]
    coded: tuple[str, ...] = ()

    def accepted(self, reading: Reading) -> Reading:
        """The reading with the usable columns among its covariates."""
        covariates = dict.fromkeys((*reading.covariates, *self.usable))
        categorical = dict.fromkeys((*reading.categorical, *self.coded))
        return replace(reading, covariates=tuple(covariates), categorical=tuple(categorical))


def _by_name(name: str, dataset: Dataset) -> str | None:
    """Why a column is no use, where its values need not be read."""
    column = dataset._people.table[name]
    if column.blank.all():
        return phrase("It is empty.")
    if vocabulary.may_name_replicate(name) or vocabulary.names_flag(name):
        return phrase("It describes how the data were prepared, not the people.")
    several = len(column.native) > len(column.codes) / 10
    if name == dataset.reading.id or (vocabulary.names_id(name) and several):
        return _ID
    if name not in dataset.candidates:
        return _ID if name in vocabulary.ROW_NAMES else phrase("It is free text, such as a name.")
    if vocabulary.names_source(name) or vocabulary.names_times(name):
        return _CAPTURE
    if vocabulary.may_name_count(name):
        return phrase("It seems to count people, not to describe them.")
    return None


def _by_values(
    values: "pd.Series[Any]", people: Roster, entries: Ints, remarks: Remarks
) -> str | None:
    count = people.count[entries]
    data = Tally.from_cells(people.lists, values.to_frame("x"), people.pattern[entries], count)
    check_covariates(data, remarks)
    for found in remarks:
        if found.code in _REASONS and (
            found.severity != "note" or found.code == "covariate_constant"
        ):
            return _REASONS[found.code]
    pattern = people.pattern[entries]
    if distinct(pattern, pd.factorize(values)[0]) == distinct(pattern):
        return _CAPTURE
    if (share := count[values.isna().to_numpy()].sum() / count.sum()) > 0.5:
        return phrase("It is unknown for {share:pct} of the people.", share=share)
    levels = values.nunique()
    if kind_of(values) == "categories" and levels > min(MOST_CATEGORIES, count.sum() / 10):
        return phrase("It has too many categories for so few people: {levels:n}.", levels=levels)
    return None


def suggest(dataset: Dataset) -> Suggestions:
    """Judge each column by itself. Of a large table, evenly spaced rows are enough."""
    people, chosen = dataset._people, dataset.reading.covariates
    entries = np.flatnonzero(kept(people, Remarks(), {}) & (people.count > 0))
    entries = entries[:: 1 + len(entries) // _MOST_ENTRIES]
    others = [name for name in people.table.columns if name not in (*people.reserved, *chosen)]
    usable: list[str] = []
    left_out: dict[str, str] = {}
    coded: list[str] = []
    marked = list_columns(people.table, people.reserved, Remarks()) if people.by_column else []
    groupings: dict[str, Ints] = {}

    def judged(name: str) -> str | None:
        try:
            values = people.values(name, remarks := Remarks()).iloc[entries].reset_index(drop=True)
        except InputError as error:
            return message_of(error)
        codes, reason = pd.factorize(values)[0], None
        if name not in chosen:
            reason = _by_values(values, people, entries, remarks)
            if finer := next(
                (n for n, g in groupings.items() if distinct(g, codes) == distinct(g)), None
            ):
                reason = reason or phrase("It says nothing that {column} does not.", column=finer)
        # Everything follows from a column in which hardly any value comes twice.
        if not reason and codes.max() + 2 < min(len(codes) / 3, MOST_CATEGORIES):
            groupings[name] = codes
            named = vocabulary.names_part(name) and not vocabulary.names_age_or_time(name)
            if named and kind_of(values) == "numbers" and not (values % 1 > 0).any():
                coded.append(name)
        return reason

    for name in chosen if others else ():
        judged(name)
    for place, name in enumerate(others):
        reason = _by_name(name, dataset)
        if not reason and name in marked:
            reason = phrase("It looks like a list. If it describes people, add it yourself.")
        if not reason and dataset.data.observed < FEWEST_PEOPLE:
            reason = phrase("There are too few people to learn from a covariate.")
        if not reason and (place >= MOST_EXAMINED or len(chosen) + len(usable) >= MOST_SUGGESTED):
            reason = phrase("It was not examined, because there are enough others.")
        if reason := reason or judged(name):
            left_out[name] = reason
        else:
            usable.append(name)
    return Suggestions(tuple(usable), left_out, tuple(n for n in coded if n in usable))
