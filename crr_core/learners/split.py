"""What one round of cross-fitting hands to the estimator."""

from dataclasses import dataclass

from crr_core.arrays import Floats, Ints


@dataclass(frozen=True, eq=False, repr=False)
class Split:
    """Everyone documented, with probabilities learnt without them.

    An entry stands for ``weight`` people who share a covariate row, a class and a fold.

    Attributes:
        row: Index into ``CaptureData.rows``.
        label: The entry's profile, or the number of profiles for "other".
        q: One column a profile, not floored. What is left of 1 belongs to "other".
    """

    row: Ints
    label: Ints
    weight: Floats
    q: Floats
