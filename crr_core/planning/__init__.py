"""What more records would do for the estimate."""

from crr_core.planning.outlook import Outlook, Plan
from crr_core.planning.planner import plan, plan_from_guesses

__all__ = ["Outlook", "Plan", "plan", "plan_from_guesses"]
