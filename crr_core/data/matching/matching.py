"""A trained matching. Thresholds, decisions and draws reuse its scores and train nothing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from numbers import Integral, Real

import numpy as np

from crr_core.arrays import Bools, Floats, Ints, Progress
from crr_core.data.matching.clusters import CERTAIN, Clusters
from crr_core.data.matching.comparisons import Pairs
from crr_core.data.matching.decisions import Decisions, Row
from crr_core.data.matching.doubt import Doubt, unnamed_notices, unstable_share
from crr_core.data.matching.fields import Field
from crr_core.data.matching.records import Records
from crr_core.data.matching.review import DoubtfulPair, doubtful_pairs
from crr_core.data.matching.weights import Parameters
from crr_core.errors import InputError
from crr_core.notices import Notice

People = Mapping[str, Ints]
"""For each list, the person number of each row in the table's order; ``LEFT_OUT`` for none."""
LEFT_OUT = -1
DRAWS = 10
_SWEEPS = 2
_MODEL_ERROR = 0.5
"""The standard deviation of a shift in every pair's log odds, for what the model has wrong."""


def _whole(value: object, name: str, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number from {least} up, but is {value!r}.")


@dataclass(frozen=True, eq=False, repr=False)
class Matching:
    """What :func:`match_lists` returns. It holds the tables, so never save or send it.

    Attributes:
        lists: The lists' names, in the order given.
        fields: The columns and kind of each field.
        candidates: How many pairs of records were compared.
        decisions: The reviewer's, which every result obeys.
    """

    lists: tuple[str, ...]
    fields: tuple[Field, ...]
    candidates: int
    _remarks: tuple[Notice, ...]
    _records: Records
    _pairs: Pairs
    _parameters: Parameters
    _prior: Floats
    _prior_error: Floats
    _vague: float
    decisions: Decisions = Decisions()  # noqa: RUF009 - it is frozen

    def __repr__(self) -> str:
        fields = tuple(field.name for field in self.fields)
        return f"Matching(lists={self.lists}, fields={fields}, rows={len(self._records)})"

    def _clusters(self, parameters: Parameters, prior: Floats) -> Clusters:
        pairs = self._pairs
        evidence = parameters.evidence(pairs)
        clusters = Clusters(self._records.lists, pairs.left, pairs.right, evidence, prior)
        clusters.decide(*self.decisions.located(self._records))
        return clusters

    def _numbers(self) -> dict[str, Ints]:
        names = [table.name for table in self._records.tables]
        return {name: self._records.numbers(names.index(name)) for name in self.lists}

    def _by_list(self, person: Ints, include_unnamed: bool) -> People:
        if not include_unnamed:
            named = np.bincount(person, ~self._records.unnamed) > 0
            person = np.where(named, np.cumsum(named) - 1, LEFT_OUT)[person]
        return {name: person[numbers] for name, numbers in self._numbers().items()}

    @property
    def unnamed(self) -> Mapping[str, Bools]:
        """For each list, which rows have a placeholder or a blank for a name."""
        return {name: self._records.unnamed[numbers] for name, numbers in self._numbers().items()}

    def people(self, threshold: float = 0.5, *, include_unnamed: bool = False) -> People:
        """The matching that joins records whose probability of being one person passes a bar.

        Args:
            threshold: Between 0 and 1.
            include_unnamed: Make each unnamed row a person. Otherwise it is ``LEFT_OUT``, unless a
                decision joins it to a named one.
        """
        if not isinstance(threshold, Real) or not 0 < threshold < 1:
            raise InputError(
                f"The match threshold must lie between 0 and 1, but is {threshold!r}. Try 0.5."
            )
        clusters = self._clusters(self._parameters, self._prior)
        clusters.join_above(math.log(threshold / (1 - threshold)))
        return self._by_list(clusters.people(), include_unnamed)

    def _draw(self, seed: int, number: int) -> Ints:
        rng = np.random.default_rng([seed, number])
        noise = np.triu(rng.normal(size=self._prior.shape))
        shift = (noise + np.triu(noise, 1).T) * self._prior_error + rng.normal(0, _MODEL_ERROR)
        clusters = self._clusters(self._parameters, self._prior + shift)
        list(islice(clusters.sweeps(rng), _SWEEPS))
        return clusters.people()

    def draws(
        self,
        count: int = DRAWS,
        seed: int = 0,
        *,
        include_unnamed: bool = False,
        progress: Progress | None = None,
    ) -> tuple[People, ...]:
        """Plausible matchings, each with its own draw of the parameters, to pool as replicates."""
        _whole(count, "The number of matchings", 1)
        _whole(seed, "The seed", 0)
        found = []
        for number in range(count):
            found.append(self._by_list(self._draw(seed, number), include_unnamed))
            if progress:
                progress(number + 1, count)
        return tuple(found)

    @cached_property
    def doubt(self) -> Doubt:
        """How poorly the fields, helped by the decisions, tell people apart."""
        return Doubt(unstable_share([self._draw(0, number) for number in range(4)]), self._vague)

    def notices(self, *, include_unnamed: bool = False) -> tuple[Notice, ...]:
        """Everything that the estimate's reader should be told. None quotes a record."""
        unnamed = self._records.unnamed.copy()
        if not include_unnamed and self.decisions.same:
            clusters = self._clusters(self._parameters, self._prior)
            unnamed &= np.bincount(clusters.group, ~unnamed)[clusters.group] == 0
        about_unnamed = unnamed_notices(int(unnamed.sum()), len(unnamed), include_unnamed)
        return (*self._remarks, *about_unnamed, *self.doubt.notices())

    def review(self, most: int = 50) -> list[DoubtfulPair]:
        """The doubtful pairs that no decision settles, those that matter most first."""
        _whole(most, "The number of pairs to review", 0)
        clusters = self._clusters(self._parameters, self._prior)
        clusters.join_above(CERTAIN)
        return doubtful_pairs(self._records, self.fields, clusters, clusters.links, most)

    def with_decisions(self, decisions: Decisions) -> "Matching":
        """The same scores under other decisions, which are refused if their lists have changed."""
        decisions.located(self._records)
        return replace(self, decisions=decisions)

    def decide(self, left: Row, right: Row, same: bool | None) -> "Matching":
        """Mark two rows as one person or as two. ``None`` takes the decision back."""
        a, b = ((name, int(row)) for name, row in (left, right))
        answer = None if same is None else bool(same)
        return self.with_decisions(self.decisions.marking(a, b, answer, self._records.fingerprints))
