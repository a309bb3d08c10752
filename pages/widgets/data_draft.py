"""The upload that is on trial, as the pages use it."""

from crr_core.workbench.draft import Draft, attempt, discard, edit, pending, shown, start_again

__all__ = ["Draft", "attempt", "discard", "edit", "pending", "shown", "start_again"]
