"""Other capture-recapture methods, to set beside our estimate."""

from crr_core.comparators.comparison import Comparison, compare
from crr_core.comparators.result import MethodResult
from crr_core.options import METHODS

__all__ = ["METHODS", "Comparison", "MethodResult", "compare"]
