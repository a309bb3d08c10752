"""Type aliases shared across the package."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Patterns = NDArray[np.uint64]
Interval = tuple[float, float]

Progress = Callable[[int, int], None]
"""Called with (steps done, steps in all), on the calling thread. Raising from it stops the work."""
