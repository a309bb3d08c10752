"""Checks on the numbers that steer an estimate."""

import math
from numbers import Real

from crr_core.data.profiles import Profiles
from crr_core.errors import InputError

MAX_DELTA = 20


def default_epsilon(profiles: Profiles) -> float:
    """0.005, or half the rarest profile's overall share where that is smaller."""
    totals = profiles.totals
    half = float(totals[:-1].min() / totals.sum()) / 2
    return min(0.005, float(f"{half:.1g}"))


def _number(value: object) -> float:
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan


def check_floor(value: float, name: str = "epsilon") -> float:
    """A floor on a probability lies in [0, 1)."""
    if not 0 <= _number(value) < 1:
        raise InputError(f"{name} is {value!r}. Give a number from 0 to below 1, such as 0.005.")
    return float(value)


def check_delta(value: float) -> float:
    """δ is a log odds ratio, and not negative."""
    if not 0 <= _number(value) <= MAX_DELTA:
        raise InputError(f"delta is {value!r}. Give a number from 0 to {MAX_DELTA}, such as 0.2.")
    return float(value)


def check_level(value: float) -> float:
    """A confidence level lies strictly between 0 and 1."""
    if not 0 < _number(value) < 1:
        raise InputError(f"level is {value!r}. Give a number between 0 and 1, such as 0.95.")
    return float(value)
