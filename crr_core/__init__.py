"""Capture-recapture estimation with many lists and covariates (Dulce Rubio and Kennedy)."""

from crr_core.comparators import Comparison, MethodResult, compare
from crr_core.data.capture import CaptureData
from crr_core.data.load import Dataset, load
from crr_core.data.reading import Bin, Filter, Merge, Reading
from crr_core.data.source import Source
from crr_core.errors import CRRError, InputError, NotIdentifiedError
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.learners.crossfit import LEARNERS
from crr_core.model import Model, fit
from crr_core.notices import Notice
from crr_core.version import __version__

__all__ = [
    "LEARNERS",
    "Bin",
    "Bounds",
    "CRRError",
    "CaptureData",
    "Comparison",
    "Dataset",
    "Estimate",
    "Filter",
    "InputError",
    "Merge",
    "MethodResult",
    "Model",
    "NotIdentifiedError",
    "Notice",
    "Reading",
    "Source",
    "__version__",
    "compare",
    "fit",
    "load",
]
