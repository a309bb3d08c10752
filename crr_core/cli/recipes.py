"""The import path that the manual first gave for ``crr_core.report.recipes``."""

from crr_core.report.recipes import both, command, python

__all__ = ["both", "command", "python"]
