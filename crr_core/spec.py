"""One description of an analysis, shared by the pages, the command line, caches and saved files."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, NamedTuple

from crr_core.arrays import Progress
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import default_subset, profiles_of
from crr_core.data.reading import Reading
from crr_core.errors import InputError
from crr_core.estimation.settings import (
    check_delta,
    check_direction,
    check_floor,
    check_level,
    check_match_share,
    default_epsilon,
)
from crr_core.estimation.strata import Strata, strata_of, stratum_grouping
from crr_core.fitting import fit
from crr_core.messages import phrase
from crr_core.model import Model
from crr_core.options import LEARNERS, TREATMENTS

Subsets = tuple[tuple[str, tuple[str, ...]], ...]


class FitKey(NamedTuple):
    """All that a fit depends on, once the people and their lists are fixed."""

    subset: tuple[str, ...] | None
    covariates: tuple[str, ...]
    learner: str
    folds: int
    repeats: int | None
    seed: int
    unknown: str = "impute"
    imputations: int | None = None
    strata: str | None = None
    stratum_subsets: Subsets = ()


def _is_names(value: object) -> bool:
    return isinstance(value, tuple) and all(isinstance(name, str) for name in value)


def _is_subset_of_stratum(value: object) -> bool:
    pair = isinstance(value, tuple) and len(value) == 2 and value
    return bool(pair and isinstance(pair[0], str) and _is_names(pair[1]))


def _plain(value: object) -> object:
    """Python's own types for NumPy's, which could be neither saved nor printed as code."""
    if isinstance(value, list | tuple | Mapping):
        return tuple(map(_plain, value.items() if isinstance(value, Mapping) else value))
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value) if isinstance(value, str) else value
    if isinstance(value, Integral):
        return int(value) if int(value).bit_length() < 1000 else math.inf
    return float(value)


@dataclass(frozen=True)
class Specification:
    """Every choice behind a result. None means the default, or that the part is not wanted.

    Attributes:
        reading: How the files become data.
        subset, learner, folds, repeats, seed: As in :func:`fit`, with the learner by name.
        epsilon, gamma_floor, delta, level, direction: As in :meth:`Model.bounds`.
        by: The covariate that defines groups.
        contrast: Two groups to compare, for the claim that the first exceeds the second.
        threshold: T in the claim that the total exceeds T.
        alongside: A second subset, drawn beside the first in the sensitivity figures.
        unknown, imputations, strata: As in :func:`fit`.
        stratum_subsets: As in :func:`fit`. They are kept as (stratum, subset) pairs.
        missed_matches, false_matches: The shares of :func:`match_error`, to correct for.

    Example:
        >>> spec = Specification(subset=("CVR", "DP"), delta=0.2)
        >>> Specification.from_dict(spec.to_dict()) == spec
        True
    """

    reading: Reading = field(default_factory=Reading)
    subset: tuple[str, ...] | None = None
    learner: str = "auto"
    folds: int = 5
    repeats: int | None = None
    seed: int = 0
    epsilon: float | None = None
    gamma_floor: float | None = None
    delta: float | None = None
    level: float = 0.95
    by: str | None = None
    contrast: tuple[str, ...] | None = None
    threshold: float | None = None
    alongside: tuple[str, ...] | None = None
    unknown: str = "impute"
    imputations: int | None = None
    strata: str | None = None
    stratum_subsets: Subsets = ()
    direction: str = "both"
    missed_matches: float | None = None
    false_matches: float | None = None

    def __post_init__(self) -> None:
        for each in fields(self):
            object.__setattr__(self, each.name, _plain(getattr(self, each.name)))
        self._require("reading", isinstance(self.reading, Reading), "a Reading")
        for name in ("subset", "contrast", "alongside"):
            self._require(
                name, _is_names(getattr(self, name)), phrase("a list of names"), optional=True
            )
        self._require("learner", self.learner in LEARNERS, f"one of {', '.join(LEARNERS)}")
        self._require("folds", type(self.folds) is int, phrase("a whole number"))
        self._require("seed", type(self.seed) is int, phrase("a whole number"))
        for name in ("repeats", "imputations"):
            self._require(
                name, type(getattr(self, name)) is int, phrase("a whole number"), optional=True
            )
        for name in ("by", "strata"):
            self._require(
                name, type(getattr(self, name)) is str, phrase("a column name"), optional=True
            )
        self._require("unknown", self.unknown in TREATMENTS, " or ".join(TREATMENTS))
        own = self.stratum_subsets
        paired = isinstance(own, tuple) and all(map(_is_subset_of_stratum, own))
        self._require("stratum_subsets", paired, phrase("a list of lists for each stratum's name"))
        if own and not self.strata:
            raise InputError(
                phrase("A subset for one stratum needs the column of strata. Give --strata.")
            )
        self._require(
            "contrast", len(self.contrast or ()) == 2, phrase("two groups"), optional=True
        )
        countable = type(self.threshold) in (int, float) and 0 <= (self.threshold or 0) < 1e18
        self._require("threshold", countable, phrase("a number of people"), optional=True)
        for name in ("epsilon", "gamma_floor"):
            if getattr(self, name) is not None:
                check_floor(getattr(self, name), name)
        if self.delta is not None:
            check_delta(self.delta)
        for share in (self.missed_matches, self.false_matches):
            check_match_share(0 if share is None else share)
        check_level(self.level)
        check_direction(self.direction)
        if self.contrast and not self.by:
            raise InputError(
                phrase("Comparing two groups needs the column that defines them. Give --by.")
            )

    def _require(self, name: str, holds: bool, wanted: str, optional: bool = False) -> None:
        value = getattr(self, name)
        if not holds and not (optional and value is None):
            raise InputError(
                phrase(
                    "{name} is {value}. Give {wanted}.", name=name, value=repr(value), wanted=wanted
                )
            )

    @property
    def bounding(self) -> dict[str, Any]:
        """The keyword arguments that bounds, groups, sweeps and tipping points share."""
        return {"gamma_floor": self.gamma_floor, "direction": self.direction}

    @property
    def fit_key(self) -> FitKey:
        """The cache key of the fit: ε, δ and the level play no part in it."""
        covariates = self.reading.covariates
        learner = self.learner if covariates else "empirical"
        rest = (getattr(self, name) for name in FitKey._fields[3:])
        return FitKey(self.subset, covariates, learner, *rest)

    def fit(
        self, data: CaptureData, progress: Progress | None = None, *, check_learner: bool = True
    ) -> Model:
        """Fit this specification.

        Args:
            data: Read with ``self.reading``.
            progress, check_learner: As in :func:`fit`.

        Example:
            >>> from crr_core import example, load
            >>> Specification(subset=("CVR", "DP")).fit(load(example("peru").source).data).subset
            ('CVR', 'DP')
        """
        return fit(
            data,
            self.subset,
            self.learner,
            self.folds,
            self.seed,
            repeats=self.repeats,
            progress=progress,
            check_learner=check_learner,
            unknown=self.unknown,
            imputations=self.imputations,
            strata=self.strata,
            stratum_subsets=dict(self.stratum_subsets),
        )

    def _same_subsets(self, model: Model) -> bool:
        if self.strata is None or model.strata is None:
            plain = self.strata is None and model.strata is None
            return plain and set(self.subset or default_subset(model.data)) == set(model.subset)
        if self.strata != model.strata.column:
            return False
        groups = model.strata.grouping
        wanted = strata_of(model.data, groups, self.subset, dict(self.stratum_subsets))
        ours, theirs = (
            [(s.name, {*(s.subset or ())}) for s in x.each] for x in (wanted, model.strata)
        )
        return ours == theirs

    def check_fit(self, model: Model) -> None:
        """Refuse a model that was fitted with other settings, which a record would misstate."""
        learnt = model.folds > 1
        gaps = any(each.rows.isna().any(axis=None) for each in model.data.versions)
        asked = self.imputations or model.imputations or 0
        agree = {
            "subset": self._same_subsets(model),
            "unknown": not gaps or self.unknown == model.unknown,
            "imputations": 0 <= (model.imputations or asked) - asked < len(model.data.versions),
            "covariates": set(self.reading.covariates) == set(model.data.covariates),
            "learner": not learnt or self.learner == model.learner,
            "folds": not learnt or min(self.folds, model.data.observed) == model.folds,
            "repeats": not learnt or self.repeats in (None, model.repeats),
            "seed": not learnt or self.seed == model.seed,
        }
        if wrong := [name for name, same in agree.items() if not same]:
            raise InputError(
                phrase(
                    "The model and the specification differ in: {wrong}. Make the model with "
                    "spec.fit(dataset.data).",
                    wrong=", ".join(wrong),
                )
            )

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for JSON."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        plain = {k: list(v) if isinstance(v, tuple) else v for k, v in values.items()}
        own = {name: list(subset) for name, subset in self.stratum_subsets}
        return plain | {"reading": self.reading.to_dict(), "stratum_subsets": own}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Specification":
        """The inverse of :meth:`to_dict`. Unknown keys are refused, never ignored."""
        unknown = set(values) - {each.name for each in fields(cls)}
        if unknown:
            raise InputError(
                phrase("Unknown settings: {unknown}.", unknown=", ".join(sorted(unknown)))
            )
        settings = dict(values)
        return cls(Reading.from_dict(settings.pop("reading", {})), **settings)


def strata_for(spec: Specification, data: CaptureData) -> Strata | None:
    """The strata and subsets that a fit would have, without fitting."""
    if spec.strata is None:
        return None
    own, imputed = dict(spec.stratum_subsets), spec.unknown == "impute"
    return strata_of(data, stratum_grouping(data, spec.strata, imputed), spec.subset, own)


def default_epsilon_for(spec: Specification, data: CaptureData) -> float:
    """The default ε that a fit would have, without fitting."""
    if strata := strata_for(spec, data):
        return strata.epsilon
    subset = default_subset(data) if spec.subset is None else spec.subset
    return default_epsilon(profiles_of(data, subset))
