"""A simulated population whose size and profile probabilities are known."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import softmax

from crr_core import CaptureData, Model
from crr_core.arrays import Floats
from crr_core.data.profiles import profiles_of
from crr_core.learners.split import Split

LISTS = "ABCDEFG"

Covariates = dict[str, Any]
Terms = Mapping[str, Any]
"""Log-linear terms: "A" is a main effect and "AC" an interaction; a number, or one a person."""
Recording = Mapping[str, Sequence[Any]]
"""Each list's chance of recording a field, or of recording "lon lat" together."""


@dataclass(frozen=True)
class World:
    """Lists follow a log-linear model given the recorded covariates.

    The subset is the first ``subset`` lists. Its own highest-order term is ``delta``, so with
    ``delta`` = 0 the identifying assumption holds exactly, whatever the other terms are.

    Attributes:
        unknown: The treatment of unknown values that the learners are compared under.
    """

    name: str
    about: str
    size: int
    subset: int
    covariates: Callable[[np.random.Generator, int], Covariates] = field(repr=False)
    terms: Callable[[Covariates], Terms] = field(repr=False)
    delta: float = 0.0
    recording: Callable[[Covariates], Recording] = field(default=lambda x: {}, repr=False)
    unknown: str = "impute"

    @property
    def subset_names(self) -> list[str]:
        """The lists that the assumption is about."""
        return list(LISTS[: self.subset])

    def chances(self, covariates: Covariates) -> Floats:
        """Each person's chance of every pattern, the empty one first."""
        terms = {**self.terms(covariates), LISTS[: self.subset]: self.delta}
        patterns = np.arange(2 ** sum(len(term) == 1 for term in terms))
        masks = np.array([sum(1 << LISTS.index(name) for name in term) for term in terms])
        values = np.column_stack([np.broadcast_to(v, self.size) for v in terms.values()])
        holds = patterns & masks[:, None] == masks[:, None]
        return np.asarray(softmax(values @ holds.astype(float), axis=1))

    def draw(self, number: int) -> "Draw":
        """The documented part of one population. The world's name and ``number`` fix it."""
        rng = np.random.default_rng([zlib.crc32(self.name.encode()), number])
        covariates = self.covariates(rng, self.size)
        chances = self.chances(covariates)
        passed = (chances.cumsum(axis=1)[:, :-1] < rng.random((self.size, 1))).sum(axis=1)
        seen = passed > 0
        lists = list(LISTS[: chances.shape[1].bit_length() - 1])
        frame = pd.DataFrame(covariates).assign(
            **{name: passed >> bit & 1 for bit, name in enumerate(lists)}
        )
        for names, each in self.recording(covariates).items():
            recorded = [rng.random(self.size) < chance for chance in each]
            known = (frame[lists].to_numpy(bool) & np.transpose(recorded)).any(axis=1)
            for name in names.split():
                frame[name] = frame[name].where(known)
        q = chances[seen, 1 : 2**self.subset] / (1 - chances[seen, :1])
        return Draw(self, frame[seen].reset_index(drop=True), lists, list(covariates), q)


@dataclass(frozen=True, eq=False)
class Draw:
    """Documented records, with each one's true profile probabilities."""

    world: World
    frame: pd.DataFrame
    lists: Sequence[str]
    covariates: Sequence[str]
    q: Floats

    def data(self) -> CaptureData:
        """The records as a user would give them."""
        return CaptureData.from_frame(self.frame, self.lists, self.covariates)

    def oracle(self) -> Model:
        """The estimator with the true probabilities in place of learnt ones."""
        data = CaptureData.from_frame(self.frame, self.lists)
        pattern = self.frame[list(self.lists)].to_numpy() @ (1 << np.arange(len(self.lists)))
        label = np.minimum(pattern, 2**self.world.subset) - 1
        split = Split(np.zeros_like(label), label, np.ones(len(label)), self.q)
        return Model(data, profiles_of(data, self.world.subset_names), (split,), "truth", 1, 0)
