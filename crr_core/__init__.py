"""Capture-recapture estimation with many lists and covariates (Dulce Rubio and Kennedy)."""

from crr_core.data.capture import CaptureData
from crr_core.errors import CRRError, InputError, NotIdentifiedError
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.learners.crossfit import LEARNERS
from crr_core.model import Model, fit
from crr_core.notices import Notice
from crr_core.version import __version__

__all__ = [
    "LEARNERS",
    "Bounds",
    "CRRError",
    "CaptureData",
    "Estimate",
    "InputError",
    "Model",
    "NotIdentifiedError",
    "Notice",
    "__version__",
    "fit",
]
