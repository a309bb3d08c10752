"""Lists with no id in common, to people. Splink and DuckDB are imported when first used."""

from crr_core.data.matching.blocking import MAX_PAIRS
from crr_core.data.matching.decisions import Decisions, Row
from crr_core.data.matching.doubt import Doubt
from crr_core.data.matching.engine import match_lists
from crr_core.data.matching.fields import KINDS, Field, looks_like_names, resolve_fields
from crr_core.data.matching.matching import DRAWS, LEFT_OUT, Matching, People
from crr_core.data.matching.review import DoubtfulPair

__all__ = [
    "DRAWS", "KINDS", "LEFT_OUT", "MAX_PAIRS", "Decisions", "Doubt", "DoubtfulPair", "Field",
    "Matching", "People", "Row", "looks_like_names", "match_lists", "resolve_fields",
]
