"""What every method reports, in one shape."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from crr_core.arrays import Interval
from crr_core.estimation.verdict import Verdict, verdict
from crr_core.messages import ENGLISH, Messages
from crr_core.notices import Notice

Detail = str | float | tuple["Detail", ...] | None


@dataclass(frozen=True)
class MethodResult:
    """One method's estimate of the total, or the reason why it has none.

    Attributes:
        method: Its name, as ``crr compare --methods`` takes it.
        lists: The lists that its assumption is about.
        observed: N, the people on any list, whether or not the method uses that list.
        estimate, interval, se: None where they do not exist. Only the interval's upper end can be
            infinite: the data then set no upper limit.
        reason: Why there is no estimate, or None.
        warnings: Everything a reader should know, the reason included.
        details: The method's own figures, such as model terms, deviance or R-hat.
        pairs: For a two-list formula, its result on every pair of lists.
    """

    method: str
    lists: tuple[str, ...]
    observed: int
    estimate: float | None = None
    interval: Interval | None = None
    se: float | None = None
    reason: Notice | None = None
    warnings: tuple[Notice, ...] = ()
    details: Mapping[str, Detail] = field(default_factory=dict)
    pairs: tuple["MethodResult", ...] = ()

    @property
    def verdict(self) -> Verdict:
        """The grade that the warnings support; "failed" where there is no estimate."""
        return verdict(self.warnings, self.estimate is None)

    def label(self, messages: Messages = ENGLISH) -> str:
        """A short name for a figure or a table."""
        return self._text("label", messages)

    def assumption(self, messages: Messages = ENGLISH) -> str:
        """What the method takes for granted, in one line."""
        return self._text("assumption", messages)

    def _text(self, kind: str, messages: Messages) -> str:
        lists = self.lists or ("–",)
        return messages(
            f"compare.{self.method}.{kind}",
            lists=lists,
            first=lists[0],
            second=messages("compare.rest") if self.details.get("rest") else _merged(lists[1:]),
        )


def _merged(lists: tuple[str, ...]) -> str:
    return " ∪ ".join(lists) or "–"


def no_estimate(
    method: str, lists: tuple[str, ...], observed: int, reason: Notice, **details: Detail
) -> MethodResult:
    """The result of a method whose estimate does not exist."""
    return MethodResult(method, lists, observed, reason=reason, warnings=(reason,), details=details)
