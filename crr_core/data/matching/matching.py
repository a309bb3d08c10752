"""A trained matching. Thresholds, decisions and draws reuse its scores and train nothing."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from crr_core.arrays import Bools, Floats, Ints
from crr_core.data.formats.table import Remarks
from crr_core.data.matching.clusters import CERTAIN, Clusters
from crr_core.data.matching.decisions import Links, checked, located
from crr_core.data.matching.doubt import Doubt, unstable_share
from crr_core.data.matching.fields import Field
from crr_core.data.matching.records import Records
from crr_core.data.matching.review import DoubtfulPair, doubtful_pairs
from crr_core.data.reading import Decision, Reading
from crr_core.errors import InputError
from crr_core.messages import phrase

People = Mapping[str, Ints]
"""For each list, the person number of each row in the table's order; ``LEFT_OUT`` for none."""
LEFT_OUT = -1
DOUBT_DRAWS = 4
_SWEEPS = 2
_MODEL_ERROR = 0.5
"""The standard deviation of a shift in every pair's log odds, for what the model has wrong."""


@dataclass(frozen=True, eq=False, repr=False)
class Scores:
    """What training leaves.

    Attributes:
        left, right, evidence: The pairs of records in question, and each one's log Bayes factor.
        prior, error: For each two lists, the log prior odds of a link, and their standard error.
        vague: As in ``Doubt``.
    """

    left: Ints
    right: Ints
    evidence: Floats
    prior: Floats
    error: Floats
    vague: float


@dataclass(frozen=True, eq=False, repr=False)
class Matching:
    """Which rows of the lists are the same people. It holds the records: never save or send it.

    Attributes:
        lists: The lists' names, in the order given.
        fields: The columns and kind of each field.
        candidates: How many pairs of records were compared.
        remarks: What was noticed in the fields.
        decisions: The reviewer's, which every result obeys.

    Example:
        >>> from crr_core import Reading, load, named_lists
        >>> load(named_lists(), Reading(match=True)).matching
        Matching(lists=('police', 'church', 'press'), fields=('name', 'date', ...), rows=...)
    """

    lists: tuple[str, ...]
    fields: tuple[Field, ...]
    candidates: int
    remarks: Remarks
    _records: Records
    _scores: Scores
    decisions: tuple[Decision, ...] = ()

    def __repr__(self) -> str:
        fields = tuple(field.name for field in self.fields)
        return f"Matching(lists={self.lists}, fields={fields}, rows={len(self._records)})"

    @cached_property
    def _decided(self) -> tuple[Links, Links]:
        return located(self.decisions, self._records)

    @cached_property
    def _held(self) -> dict[object, Ints]:
        """Each record's person, in the draws and at the thresholds that were asked for."""
        return {}

    def _clusters(self, shift: Floats | float = 0) -> Clusters:
        s = self._scores
        clusters = Clusters(self._records.lists, s.left, s.right, s.evidence, s.prior + shift)
        clusters.decide(*self._decided)
        return clusters

    def _by_list(self, values: Ints | Bools) -> dict[str, Ints]:
        names = [table.name for table in self._records.tables]
        return {n: np.asarray(values[self._records.numbers(names.index(n))]) for n in self.lists}

    def _people(self, person: Ints, include_unnamed: bool) -> People:
        if not include_unnamed:
            named = np.bincount(person, ~self._records.unnamed) > 0
            person = np.where(named, np.cumsum(named) - 1, LEFT_OUT)[person]
        return self._by_list(person)

    @property
    def unnamed(self) -> Mapping[str, Bools]:
        """For each list, which rows have a placeholder or a blank for a name."""
        return {name: own > 0 for name, own in self._by_list(self._records.unnamed).items()}

    def people(self, threshold: float = 0.5, *, include_unnamed: bool = False) -> People:
        """Each row's person, where records are joined if they are likely enough to be one.

        Args:
            threshold: The least probability, between 0 and 1.
            include_unnamed: Make each unnamed row a person. Otherwise its number is −1, unless a
                decision joins it to a named one.

        Example:
            >>> from crr_core import Reading, load, named_lists
            >>> list(load(named_lists(), Reading(match=True)).matching.people(0.9))
            ['police', 'church', 'press']
        """
        Reading(match=("name",), match_threshold=threshold)  # Refuses what is no probability.
        if threshold not in self._held:
            clusters = self._clusters()
            clusters.join_above(math.log(threshold / (1 - threshold)))
            self._held[threshold] = clusters.people()
        return self._people(self._held[threshold], include_unnamed)

    def _draw(self, number: int) -> Ints:
        if (key := ("draw", number)) not in self._held:
            rng = np.random.default_rng(number)
            noise = np.triu(rng.normal(size=self._scores.prior.shape))
            shift = (noise + np.triu(noise, 1).T) * self._scores.error
            clusters = self._clusters(shift + rng.normal(0, _MODEL_ERROR))
            list(islice(clusters.sweeps(rng), _SWEEPS))
            self._held[key] = clusters.people()
        return self._held[key]

    def draw(self, number: int, *, include_unnamed: bool = False) -> People:
        """One plausible matching, in which each doubtful link is made with its probability.

        Args:
            number: Which draw, from 0 up. The same number always gives the same people.
            include_unnamed: As in :meth:`people`.

        Example:
            >>> from crr_core import Reading, load, named_lists
            >>> list(load(named_lists(), Reading(match=True)).matching.draw(0))
            ['police', 'church', 'press']
        """
        return self._people(self._draw(number), include_unnamed)

    @cached_property
    def doubt(self) -> Doubt:
        """How poorly the fields, helped by the decisions, tell people apart."""
        return Doubt(unstable_share(list(map(self._draw, range(DOUBT_DRAWS)))), self._scores.vague)

    @cached_property
    def _doubtful(self) -> list[DoubtfulPair]:
        clusters = self._clusters()
        clusters.join_above(CERTAIN)
        return doubtful_pairs(self._records, self.fields, clusters)

    def review(self, most: int | None = None) -> list[DoubtfulPair]:
        """The doubtful pairs that no decision settles, those that matter most first.

        Args:
            most: How many to give; by default all.

        Example:
            >>> from crr_core import Reading, load, named_lists
            >>> (pair,) = load(named_lists(), Reading(match=True)).matching.review(1)
            >>> pair.decision(same=True)
            Decision(left=..., left_row=..., right=..., right_row=..., same=True, check=...)
        """
        if most is not None and (type(most) is not int or most < 0):
            raise InputError(phrase("The number of pairs to review must be a whole number from 0."))
        return self._doubtful[:most]

    def with_decisions(self, decisions: Iterable[Decision]) -> "Matching":
        """The same scores under other decisions, which are refused if their lists have changed.

        Args:
            decisions: They replace the present ones.

        Example:
            >>> from crr_core import Reading, load, named_lists
            >>> matching = load(named_lists(), Reading(match=True)).matching
            >>> apart = [pair.decision(same=False) for pair in matching.review(2)]
            >>> len(matching.with_decisions(apart).decisions)
            2
        """
        if (sound := checked(decisions, self._records)) == self.decisions:
            return self
        located(sound, self._records)
        return replace(self, decisions=sound)
