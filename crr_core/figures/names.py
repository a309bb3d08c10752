"""The names that CRR itself gives to groups and to choices, in the reader's language."""

from typing import Any

from crr_core.estimation.grouping import POOLED, UNKNOWN
from crr_core.messages import Messages
from crr_core.studies.curve import Plan, option_label


def group_name(name: str, messages: Messages) -> str:
    """A group's name. Those that come from the user's data stay as they are."""
    key = {POOLED: "groups.pooled", UNKNOWN: "groups.unknown"}.get(name)
    return messages(key) if key else name


def option_name(plan: Plan, field: str, option: Any, messages: Messages) -> str:
    """A short name for one option of the specification curve."""
    return option_label(plan, field, option, messages)
