"""The subsets an analyst could choose, ordered by the evidence for them and never by result."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from crr_core.batch import Fitter
from crr_core.data.capture import CaptureData
from crr_core.data.profiles import identified_subsets, profiles_of
from crr_core.estimation.estimate import Estimate
from crr_core.evidence.checker import Checker

ALL_SUBSETS_UP_TO = 5


@dataclass(frozen=True)
class Candidate:
    """One subset. ``estimate`` uses no covariates and no floor; it is None if not identified."""

    subset: tuple[str, ...]
    rarest_profile: str
    rarest_count: int
    empty_profiles: int
    estimate: Estimate | None

    @property
    def identified(self) -> bool:
        """Whether every profile has somebody in it."""
        return self.empty_profiles == 0


@dataclass(frozen=True)
class Candidates:
    """The best-supported subsets, out of ``identified`` that work and ``possible`` in all."""

    candidates: tuple[Candidate, ...]
    identified: int
    possible: int


def candidate_subsets(data: CaptureData, most: int = 60, level: float = 0.95) -> Candidates:
    """Identified subsets by falling rarest profile, then the rest of the five largest lists.

    Args:
        data: Its covariates are not used.
        most: How many identified subsets to list.
        level: The confidence level of their intervals.

    Example:
        >>> from crr_core import example, load
        >>> found = candidate_subsets(load(example("kosovo").source).data)
        >>> found.identified, found.candidates[0].subset
        (11, ('EXH', 'OSCE'))
    """
    plain = data.select(())
    found = [identified_subsets(each) for each in plain.versions]
    rarest = {s: min(each.get(s, 0) for each in found) for s in found[0]}
    working = sorted(filter(rarest.get, rarest), key=lambda subset: -rarest[subset])
    largest = sorted(data.lists, key=lambda name: -data.list_sizes[name])[:ALL_SUBSETS_UP_TO]
    main = [name for name in data.lists if name in largest]
    others = [s for j in range(2, len(main) + 1) for s in combinations(main, j) if s not in working]
    candidates, checker = [], Checker(Fitter())
    for subset in [*working[:most], *others]:
        profiles = profiles_of(plain, subset)
        counts = np.min([profiles_of(each, subset).totals[:-1] for each in plain.versions], axis=0)
        candidates.append(
            Candidate(
                subset,
                profiles.names[int(counts.argmin())],
                int(counts.min()),
                int((counts == 0).sum()),
                checker.model(plain, subset).estimate(0, level) if subset in working else None,
            )
        )
    size = len(data.lists)
    return Candidates(tuple(candidates), len(working), 2**size - size - 1)
