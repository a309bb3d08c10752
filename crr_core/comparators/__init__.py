"""Other capture-recapture methods, to set beside our estimate."""

from crr_core.comparators.comparison import METHODS, Comparison, compare
from crr_core.comparators.result import MethodResult

__all__ = ["METHODS", "Comparison", "MethodResult", "compare"]
