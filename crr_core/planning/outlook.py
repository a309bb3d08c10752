"""What a plan reports."""

from collections.abc import Iterable
from dataclasses import dataclass

from crr_core.arrays import Interval
from crr_core.notebook import Row, Shown, row_of
from crr_core.notices import Notice


@dataclass(frozen=True)
class Outlook:
    """The precision to expect after one way of collecting, if the total is as estimated or guessed.

    Attributes:
        action: "now" for the lists as they are; "grow" for more records on ``list``; "new" for a
            new independent list outside the subset; "new-merged" for that list set against all
            the present ones merged.
        observed: The people who would then be documented.
        se, interval: The standard error, and the log interval around the same total.
        delta_width: The distance between the bounds at the plan's δ, without sampling error.
        rarest: The people in the rarest profile.
    """

    action: str
    list: str | None
    observed: float
    se: float
    interval: Interval
    delta_width: float
    rarest: float

    @property
    def width(self) -> float:
        """The distance between the interval's ends."""
        return self.interval[1] - self.interval[0]


@dataclass(frozen=True, repr=False)
class Plan(Shown):
    """The precision now, and after each way of adding ``records`` records.

    Attributes:
        total: The estimated or guessed number of people, which every outlook takes as true.
        guessed: Whether it rests on guesses, and not on data.
        options: The narrowest interval first.
    """

    total: float
    guessed: bool
    records: int
    level: float
    delta: float
    now: Outlook
    options: tuple[Outlook, ...]
    warnings: tuple[Notice, ...]

    @property
    def best(self) -> Outlook:
        """The use of the records that gives the narrowest interval."""
        return self.options[0]

    def _rows(self) -> Iterable[Row]:
        names = "action list observed se width delta_width"
        return (row_of(each, names, each.interval) for each in (self.now, *self.options))

    def _line(self) -> str:
        where = self.best.list or "a new list"
        return (
            f"width {self.now.width:,.0f}, or {self.best.width:,.0f} with {self.records:,} more "
            f"records on {where}; δ = {self.delta:g} leaves {self.best.delta_width:,.0f}"
        )
