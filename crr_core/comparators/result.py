"""What every method reports, in one shape."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from crr_core.arrays import Interval
from crr_core.comparators.record import Record, method_records
from crr_core.comparators.table import PatternCounts
from crr_core.estimation.rounding import rounded
from crr_core.estimation.total import Pooling
from crr_core.estimation.verdict import Verdict, verdict
from crr_core.messages import ENGLISH, Messages
from crr_core.notices import Notice, notice

Detail = str | float | tuple["Detail", ...] | None

MOST_IN_LABEL = 3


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
        pooling: What was combined, and how much of the variance that adds.
        strata: The covariate in whose strata the method was run, if any.
        lists_vary: Whether the strata use different ones among ``lists``.
        bootstrap_interval: For a search among models, an interval that repeats the search.
            ``interval`` takes the chosen model as known.

    Example:
        >>> from crr_core import compare, example, load
        >>> data = load(example("peru").source).data
        >>> result = compare(data, ["independence"]).methods["independence"]
        >>> result.observed, result.estimate > result.observed
        (24692, True)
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
    pooling: Pooling = field(default_factory=Pooling)
    strata: str | None = None
    lists_vary: bool = False
    bootstrap_interval: Interval | None = None

    @property
    def leading_interval(self) -> Interval | None:
        """The interval to quote: the bootstrap's, where there is one."""
        return self.bootstrap_interval or self.interval

    @property
    def is_bound(self) -> bool:
        """Whether ``estimate`` is that of a lower bound on the total, and not of the total."""
        return f"compare.{self.method}.bound" in ENGLISH

    @property
    def record(self) -> Record | None:
        """How the method did on published tables where the truth is known."""
        return method_records().get(self.method)

    @property
    def coverage(self) -> Notice | None:
        """The warning that the total leaves out the unseen of some strata, if it does."""
        partial = (each for each in self.warnings if each.code == "strata_uncovered")
        return None if self.estimate is None else next(partial, None)

    @property
    def uncovered(self) -> tuple[str, ...]:
        """The strata that add only their documented people to the total."""
        names: list[str] = []
        for each in self.warnings:
            if each.code in ("stratum_not_identified", "strata_no_estimate"):
                values = dict(each.values)
                own = values.get("strata") or values["stratum"]
                names += own if isinstance(own, tuple) else [str(own)]
        return tuple(names)

    @property
    def verdict(self) -> Verdict:
        """The grade that the warnings support; "failed" where there is no estimate."""
        return verdict(self.warnings, self.estimate is None)

    @property
    def spread(self) -> float:
        """The scale to round at: the standard error, or else one read off the interval."""
        if self.estimate is None or self.leading_interval is None:
            return math.nan
        return (self.estimate - self.leading_interval[0]) / 2 if self.se is None else self.se

    def label(self, messages: Messages = ENGLISH) -> str:
        """A short name for a figure or a table.

        Args:
            messages: The catalogue of the language to write in.

        Example:
            >>> from crr_core import compare, example, load
            >>> data = load(example("peru").source).data
            >>> result = compare(data, ["independence"]).methods["independence"]
            >>> print(result.label())
            Log-linear: independence
        """
        label = self._text("label", messages)
        if self.coverage:
            return messages("compare.partial", label=label, **dict(self.coverage.values))
        return label

    def assumption(self, messages: Messages = ENGLISH) -> str:
        """What the method takes for granted, in one line.

        Args:
            messages: The catalogue of the language to write in.

        Example:
            >>> from crr_core import compare, example, load
            >>> data = load(example("peru").source).data
            >>> result = compare(data, ["independence"]).methods["independence"]
            >>> print(result.assumption())  # doctest: +ELLIPSIS
            All the lists are independent ...
        """
        text = self._text("assumption", messages)
        return messages("compare.in_strata", text=text, column=self.strata) if self.strata else text

    def particulars(self, messages: Messages = ENGLISH) -> str:
        """The details that a reader would ask for, as sentences; empty where there are none.

        Args:
            messages: The catalogue of the language to write in.

        Example:
            >>> from crr_core import compare, example, load
            >>> data = load(example("peru").source).data
            >>> result = compare(data, ["independence"]).methods["independence"]
            >>> print(result.particulars())  # doctest: +ELLIPSIS
            Deviance: 5,500; degrees of freedom: ...
        """
        details: dict[str, Any] = dict(self.details)
        if terms := details.pop("terms", None):
            details["terms"] = "; ".join(" × ".join(term) for term in terms)
        if "deviance" in details:
            details["deviance"] = round(details["deviance"], 2)
        if "r_hat" in details:
            details["r_hat"] = np.ceil(details["r_hat"] * 100) / 100
        names = ("learner", "overlap", "twice", "terms", "deviance", "r_hat", "graphs", "error")
        said = [messages(f"compare.detail.{name}", **details) for name in names if name in details]
        for weight, total, groups in details.get("leading_graphs", ()):
            linked = "; ".join(messages("compare.detail.linked", lists=each) for each in groups)
            key = "compare.detail.graph" if groups else "compare.detail.empty_graph"
            said.append(messages(key, weight=weight, total=self._rounded(total), linked=linked))
        if posterior := dict(details.get("posterior", ())):
            a, b, c, d = (self._rounded(posterior[share]) for share in (0.05, 0.25, 0.75, 0.95))
            said.append(messages("compare.detail.posterior", least=a, low=b, high=c, most=d))
        if self.bootstrap_interval and self.interval:
            span = self.span(self.interval, messages)
            said.append(messages("compare.detail.given_model", span=span))
        return " ".join(said)

    def span(self, interval: Interval, messages: Messages = ENGLISH) -> str:
        """An interval in words, rounded as this result is.

        Args:
            interval: Its two ends. The upper one may be infinite.
            messages: The catalogue of the language to write in.

        Example:
            >>> MethodResult("chao", ("A", "B"), 90, 150, (112, 231), 30).span((112, 231))
            '112 to 230'
        """
        low, high = (messages.number(self._rounded(end)) for end in interval)
        key = "compare.span" if math.isfinite(interval[1]) else "compare.open_span"
        return messages(key, low=low, high=high)

    def _rounded(self, total: float) -> float:
        return rounded(total, self.spread, self.observed)

    def _text(self, kind: str, messages: Messages) -> str:
        first, *others = self.lists
        second = messages("compare.merged", lists=others) if len(others) > 1 else others[0]
        if len(others) > MOST_IN_LABEL:
            second = messages("compare.merged_many", count=len(others))
        key = f"compare.{self.method}.{kind}"
        if self.lists_vary and f"{key}_of_strata" in messages:
            key += "_of_strata"
        elif not others[1:] and f"{key}_of_pair" in messages:
            key += "_of_pair"
        return messages(key, lists=self.lists, first=first, second=second)


def method_name(method: str, messages: Messages = ENGLISH) -> str:
    """A method's name for a reader, whatever lists it is used on."""
    key = f"compare.{method}.name"
    return messages(key if key in messages else f"compare.{method}.label")


def no_estimate(
    method: str, lists: tuple[str, ...], observed: int, reason: Notice, **details: Detail
) -> MethodResult:
    """The result of a method whose estimate does not exist."""
    return MethodResult(method, lists, observed, reason=reason, warnings=(reason,), details=details)


def on_table(
    method: str,
    table: PatternCounts,
    numbers: tuple[float, Interval, float | None],
    warnings: Iterable[Notice],
    details: Mapping[str, Detail],
) -> MethodResult:
    """The estimate, interval and standard error from every list. The table's notices come last."""
    notices = (*warnings, *table.notices)
    return MethodResult(method, table.lists, table.observed, *numbers, None, notices, details)


def imprecision(estimate: float, se: float, observed: int) -> tuple[Notice, ...]:
    """A warning when the standard error is more than half of the estimated unseen."""
    unseen = estimate - observed
    if not 0 < unseen < 2 * se:
        return ()
    # An overlap of two people gives 0.7.
    return (notice("imprecise", "serious" if se > 0.7 * unseen else "caution", share=se / unseen),)
