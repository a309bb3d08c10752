"""Who is least likely to be recorded."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from crr_core.data.capture import CaptureData
from crr_core.errors import InputError
from crr_core.estimation.grouping import Grouping, grouping
from crr_core.estimation.influence import Scores

SMALLEST_KIND = 30
MOST_LISTED = 8


@dataclass(frozen=True)
class Reach:
    """People with one value of one covariate, and the estimated share of them on any list."""

    covariate: str
    value: str
    observed: int
    gamma: float


def kinds_of_people(data: CaptureData, imputed: bool) -> dict[str, Grouping]:
    """Coarse groups of each covariate that has few enough values."""
    found = {}
    for name in data.covariates:
        with suppress(InputError):
            found[name] = grouping(data, name, SMALLEST_KIND, most_numbers=25, imputed=imputed)
    return found


def least_recorded(groupings: Mapping[str, Grouping], sets: Sequence[Scores]) -> tuple[Reach, ...]:
    """The groups with the smallest N/Σ(1 + r), lowest first."""
    found = []
    for covariate, groups in groupings.items():
        seen = np.sum([each.sums(1, groups) for each in sets], axis=0)
        whole = np.sum([each.sums(1 + each.unseen_per_seen, groups) for each in sets], axis=0)
        with np.errstate(all="ignore"):
            gamma = seen / whole
        found += [
            Reach(covariate, name, round(size), float(share))
            for name, size, share in zip(groups.names, seen, gamma, strict=True)
            if len(groups.names) > 1 and np.isfinite(share)
        ]
    return tuple(sorted(found, key=lambda each: each.gamma)[:MOST_LISTED])
