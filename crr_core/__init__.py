"""Capture-recapture estimation with many lists and covariates (Dulce Rubio and Kennedy).

The names of ``crr_core.public`` are loaded when one is first used, so that ``crr --help`` is quick.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from crr_core.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name.isidentifier() and find_spec(f"crr_core.{name}"):
            return import_module(f"crr_core.{name}")
        public = import_module("crr_core.public")
        if name not in ("__all__", *public.__all__):
            raise AttributeError(f"module 'crr_core' has no attribute {name!r}")
        return getattr(public, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *import_module("crr_core.public").__all__})
