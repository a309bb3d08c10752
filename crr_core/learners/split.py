"""What one round of cross-fitting hands to the estimator."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from crr_core.arrays import Floats, Ints


@dataclass(frozen=True, eq=False, repr=False)
class Split:
    """Everyone documented, or one stratum of them, with probabilities learnt without them.

    An entry stands for ``weight`` people who share a covariate row, a class and a fold.

    Attributes:
        row: Index into ``rows``.
        label: The entry's profile, or the number of profiles for "other".
        q: One column a profile, not floored. What is left of 1 belongs to "other". A stratum that
            is not identified has no profiles.
        rows: The covariate rows: those of ``CaptureData``, or of its completed copies.
        profiles: The name of each profile.
    """

    row: Ints
    label: Ints
    weight: Floats
    q: Floats
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)
    profiles: tuple[str, ...] = ()

    @property
    def signs(self) -> Floats:
        """+1 for a profile on an odd number of lists, else −1."""
        return np.where(np.bitwise_count(np.arange(1, self.q.shape[1] + 1)) % 2, 1.0, -1.0)

    def narrowed(self) -> "Split":
        """In under half the memory, with probabilities good to seven digits."""
        narrow: dict[str, Any] = {
            name: values.astype(np.min_scalar_type(int(values.max())))
            for name in ("row", "label", "weight")
            for values in [getattr(self, name)]
        }
        return replace(self, q=self.q.astype(np.float32), **narrow)
