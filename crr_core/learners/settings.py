"""The settings of the cross-fitting: their limits, their defaults and the room they need."""

from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

from crr_core.errors import InputError
from crr_core.learners.catalogue import REPEATS
from crr_core.learners.classifier import check_classifier
from crr_core.messages import phrase
from crr_core.options import LEARNERS

MAX_FOLDS = 50
MAX_REPEATS = 100
MAX_SEED = 2**63 - 1
LIMITS = {
    "folds": (1, MAX_FOLDS, 5),
    "seed": (0, MAX_SEED, 0),
    "repeats": (1, MAX_REPEATS, 3),
    "imputations": (2, MAX_REPEATS, 10),
}
"""The least and the most of each setting, and an example."""
BATCH_VALUES = 25_000_000
"""Replicates are cross-fitted repeatedly only while their probabilities stay within this."""
MAX_VALUES = 250_000_000
"""The most numbers that the stored probabilities may hold."""


@dataclass(frozen=True, eq=False)
class Settings:
    """How to cross-fit. They are checked when made.

    Attributes:
        imputations: As asked for. ``copies`` is the number for each replicate.
        narrow: Whether so many probabilities are kept that they must be stored short.
    """

    learner: Any
    folds: int
    repeats: int | None
    seed: int
    imputations: int | None = None
    copies: int = 1
    narrow: bool = False

    def __post_init__(self) -> None:
        learner_name(self.learner)
        for name, limits in LIMITS.items():
            if getattr(self, name) is not None or name in ("folds", "seed"):
                object.__setattr__(self, name, _whole(name, getattr(self, name), *limits))

    def filled_in(self, gaps: bool, replicates: int, cells: int) -> "Settings":
        """Imputations take the place of repeats, and many large replicates get fewer."""
        usual = REPEATS.get(learner_name(self.learner), 3)
        copies = -(-(self.imputations or 2 * usual) // replicates) if gaps else 1
        repeats = self.repeats or (1 if copies > 1 else None)
        values = values_in(cells, 3, copies) * replicates
        if replicates > 1 and repeats is None:
            repeats = max([1, *(r for r in range(1, usual + 1, 2) if r * values <= BATCH_VALUES)])
        narrow = replicates > 1 and values * (repeats or 1) > BATCH_VALUES
        return replace(self, repeats=repeats, copies=copies, narrow=narrow)


def learner_name(learner: Any) -> str:
    """What a learner is called, if it is one."""
    if isinstance(learner, str) and learner in LEARNERS:
        return learner
    if not hasattr(learner, "fit"):
        raise InputError(
            phrase(
                "There is no learner {learner}. Choose from {learners}, or in Python give a "
                "scikit-learn classifier.",
                learner=repr(learner),
                learners=", ".join(LEARNERS),
            )
        )
    check_classifier(learner)
    return type(learner).__name__


def _whole(name: str, value: object, least: int, most: int, example: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise InputError(
            phrase(
                "{name} is {value}. Give a whole number from {least} to {most:n}, such as "
                "{example}.",
                name=name,
                value=repr(value),
                least=least,
                most=most,
                example=example,
            )
        )
    return int(value)


def values_in(entries: int, profiles: int, repeats: int) -> int:
    """How many numbers the splits hold."""
    return entries * (profiles + 3) * repeats


def usual_repeats(learner: str, entries: int, profiles: int) -> int:
    """The learner's own number of repeats, or as many as there is room for."""
    repeats = REPEATS.get(learner, 3)
    while repeats > 1 and values_in(entries, profiles, repeats) > MAX_VALUES:
        repeats -= 2
    return repeats


def check_size(entries: int, profiles: int, repeats: int) -> None:
    """Refuse a fit whose probabilities would not fit in memory."""
    if (values := values_in(entries, profiles, repeats)) > MAX_VALUES:
        raise InputError(
            phrase(
                "The fit is too large: {entries:n} distinct records × {profiles:n} profiles × "
                "{repeats:n} repeats would need {values:g} GB. Use fewer repeats or "
                "imputations, fewer lists in the subset, or fewer or coarser covariates.",
                entries=entries,
                profiles=profiles,
                repeats=repeats,
                values=values * 8e-09,
            )
        )
