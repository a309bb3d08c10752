"""The names that ``crr_core`` offers. Importing this module imports the whole library."""

from crr_core.comparators import Comparison, MethodResult, compare
from crr_core.comparators.known_truth import HeldOutComparison, compare_held_out
from crr_core.data.capture import CaptureData
from crr_core.data.examples import example
from crr_core.data.examples.names import named_lists
from crr_core.data.load import Dataset, load
from crr_core.data.matching.decisions import dump_decisions, load_decisions
from crr_core.data.matching.matching import Matching
from crr_core.data.reading import Bin, Decision, Filter, Merge, Missing, Reading
from crr_core.data.source import Source
from crr_core.errors import CRRError, InputError, NotIdentifiedError
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.estimation.evidence import Evidence
from crr_core.evidence.held_out import measured_interactions
from crr_core.fitting import fit
from crr_core.model import Model
from crr_core.notices import Notice
from crr_core.options import LEARNERS
from crr_core.planning import Plan, plan, plan_from_guesses
from crr_core.spec import Specification
from crr_core.studies.contrast import contrast_groups
from crr_core.studies.curve import specification_curve
from crr_core.studies.groups import estimate_groups
from crr_core.studies.match_error import match_error
from crr_core.studies.match_thresholds import match_thresholds
from crr_core.studies.paper_simulation import paper_simulation
from crr_core.studies.self_check import self_check
from crr_core.studies.subsets import candidate_subsets
from crr_core.studies.sweeps import sweep_delta, sweep_epsilon, sweep_grid
from crr_core.studies.tipping import group_tipping_point, total_tipping_point
from crr_core.version import __version__

__all__ = [
    "LEARNERS",
    "Bin",
    "Bounds",
    "CRRError",
    "CaptureData",
    "Comparison",
    "Dataset",
    "Decision",
    "Estimate",
    "Evidence",
    "Filter",
    "HeldOutComparison",
    "InputError",
    "Matching",
    "Merge",
    "MethodResult",
    "Missing",
    "Model",
    "NotIdentifiedError",
    "Notice",
    "Plan",
    "Reading",
    "Source",
    "Specification",
    "__version__",
    "candidate_subsets",
    "compare",
    "compare_held_out",
    "contrast_groups",
    "dump_decisions",
    "estimate_groups",
    "example",
    "fit",
    "group_tipping_point",
    "load",
    "load_decisions",
    "match_error",
    "match_thresholds",
    "measured_interactions",
    "named_lists",
    "paper_simulation",
    "plan",
    "plan_from_guesses",
    "self_check",
    "specification_curve",
    "sweep_delta",
    "sweep_epsilon",
    "sweep_grid",
    "total_tipping_point",
]
