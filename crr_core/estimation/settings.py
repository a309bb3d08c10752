"""Checks on the numbers that steer an estimate."""

import math
from numbers import Integral, Real

from crr_core.data.profiles import Profiles
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.options import DIRECTIONS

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
        raise InputError(
            phrase(
                "{name} is {value}. Give a number from 0 to below 1, such as 0.005.",
                name=name,
                value=repr(value),
            )
        )
    return float(value)


def check_delta(value: float) -> float:
    """δ is a log odds ratio, and not negative."""
    if not 0 <= _number(value) <= MAX_DELTA:
        raise InputError(
            phrase(
                "delta is {value}. Give a number from 0 to {max_delta}, such as 0.2.",
                value=repr(value),
                max_delta=MAX_DELTA,
            )
        )
    return float(value)


def check_threshold(value: float) -> float:
    """The T of the claim that the total exceeds T."""
    if not 0 <= _number(value) < math.inf:
        raise InputError(
            phrase(
                "The threshold is {value}. Give a number of people, such as 50000.",
                value=repr(value),
            )
        )
    return float(value)


def check_share(value: float, name: str) -> float:
    """A share lies in [0, 1]."""
    if not 0 <= _number(value) <= 1:
        raise InputError(
            phrase(
                "{name} is {value}. Give a number from 0 to 1, such as 0.3.",
                name=name,
                value=repr(value),
            )
        )
    return float(value)


def check_whole(value: int, name: str, least: int) -> int:
    """A count of draws, a seed and the like."""
    if not isinstance(value, Integral) or not _number(value) >= least:
        raise InputError(
            phrase(
                "{name} is {value}. Give a whole number of {least} or more.",
                name=name,
                value=repr(value),
                least=least,
            )
        )
    return int(value)


def check_level(value: float) -> float:
    """A confidence level lies strictly between 0 and 1."""
    if not 0 < _number(value) < 1:
        raise InputError(
            phrase(
                "level is {value}. Give a number between 0 and 1, such as 0.95.", value=repr(value)
            )
        )
    return float(value)


def check_direction(value: str) -> str:
    """The side of the estimate on which a wrong assumption may leave the true total."""
    if value not in DIRECTIONS:
        raise InputError(
            phrase(
                "direction is {value}. Choose from {directions}.",
                value=repr(value),
                directions=", ".join(DIRECTIONS),
            )
        )
    return value


def check_match_share(share: object) -> float:
    """A share of matches that were missed, or are false."""
    if isinstance(share, bool) or not isinstance(share, Real) or not 0 <= float(share) <= 0.9:
        raise InputError(
            phrase(
                "A share of matches is {value}. Give a number from 0 to 0.9, such as 0.05 for 5%.",
                value=repr(share),
            )
        )
    return float(share)
