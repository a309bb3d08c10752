"""Tables and sentences about matching. Only the table of a doubtful pair holds records."""

from collections.abc import Iterable

from crr_core.data.matching.matching import Matching
from crr_core.data.matching.review import DoubtfulPair
from crr_core.data.reading import Decision, Row
from crr_core.estimation.point import Point
from crr_core.estimation.rounding import rounded
from crr_core.messages import ENGLISH, Messages
from crr_core.report.table import Cell, Headcount, Share, Span, Table
from crr_core.studies.match_error import MatchError
from crr_core.studies.match_thresholds import MatchChoice, MatchThresholds


def _numbers(found: Point | MatchError | None, m: Messages) -> dict[str, Cell]:
    if found is None or found.failure:
        return {m.t("Estimate"): None}
    total, low, high = (
        Headcount(n, found.se, found.observed) for n in (found.estimate, *found.ci_log)
    )
    return {m.t("Estimate"): total, m("label.interval", level=found.level): Span(low, high)}


def _about(value: float, found: Point | MatchError) -> float:
    return rounded(value, found.se, found.observed)


def _choice_name(choice: MatchChoice, first: MatchChoice, m: Messages) -> str:
    if choice.include_unnamed and not first.include_unnamed:
        return m.t("With the unnamed records")
    if first.include_unnamed and not choice.include_unnamed:
        return m.t("Without the unnamed records")
    name = m.t("Plausible matchings, pooled")
    if choice.threshold is not None:
        name = m.t("Threshold {threshold:g}", threshold=choice.threshold)
    return m.t("{matching} (in use)", matching=name) if choice is first else name


def threshold_table(found: MatchThresholds, m: Messages = ENGLISH, counts: bool = True) -> Table:
    """A row for each way to match. The ``counts`` of people documented differ by small numbers."""
    rows = (
        {m.t("Matching"): _choice_name(each, found.choices[0], m)}
        | ({m.t("Documented"): each.observed} if counts else {})
        | _numbers(each.point, m)
        for each in found
    )
    return Table.of(rows, m)


def threshold_sentence(found: MatchThresholds, m: Messages = ENGLISH) -> str:
    """How far the threshold moves the estimate, and what the unnamed records do."""
    first = found.choices[0]
    usable = [each for each in found if each.point and not each.point.failed]
    alike = [c for c in usable if c.threshold and c.include_unnamed == first.include_unnamed]
    totals = [_about(c.point.estimate, c.point) for c in alike if c.point]
    if not totals:
        return m.t("At no threshold do the lists overlap enough for an estimate.")
    thresholds = [each.threshold or 0 for each in alike]
    said = [
        m.t(
            "A threshold is the least probability at which two records are joined. From {first:g} "
            "to {last:g}, the estimate from {lists:and} without covariates runs from {low:n} to "
            "{high:n}.",
            first=min(thresholds),
            last=max(thresholds),
            lists=found.subset,
            low=min(totals),
            high=max(totals),
        )
    ]
    sides = {c.include_unnamed: c.point for c in usable if c.threshold == first.threshold}
    if (out := sides.get(False)) and (included := sides.get(True)):
        said.append(
            m.t(
                "It is {out:n} without the records that have no name, and {included:n} with them.",
                out=_about(out.estimate, out),
                included=_about(included.estimate, included),
            )
        )
    return " ".join(said)


def row_name(row: Row, m: Messages = ENGLISH) -> str:
    """Where a record is."""
    return m.t("{list}, row {row}", list=row[0], row=row[1])


def pair_table(pair: DoubtfulPair, m: Messages = ENGLISH) -> Table:
    """Two records side by side. Show it to their owner, and never save it."""
    columns = (m.t("Field"), row_name(pair.left, m), row_name(pair.right, m))
    return Table(columns, tuple((field, *cells) for field, cells in pair.values.items()), m)


def review_sentence(matching: Matching, m: Messages = ENGLISH) -> str:
    """How much there is to review."""
    return m.t(
        "Pairs in doubt: {doubtful:n}. Decided: {decided:n}. Those that matter most come first. "
        "The interval already allows for any that you leave undecided.",
        doubtful=len(matching.review()),
        decided=len(matching.decisions),
    )


def decision_sentence(decision: Decision, m: Messages = ENGLISH) -> str:
    """A decision, by its rows."""
    left, right = (row_name(row, m) for row in decision.rows)
    if decision.same:
        return m.t("Same person: {left}; {right}", left=left, right=right)
    return m.t("Different people: {left}; {right}", left=left, right=right)


def pair_sentence(pair: DoubtfulPair, m: Messages = ENGLISH) -> str:
    """What the model makes of a pair."""
    return m.t(
        "The chance that these are one person is {chance:pct}.", chance=round(pair.probability, 2)
    )


def match_error_sentence(found: MatchError, m: Messages = ENGLISH) -> str:
    """The total under these errors of matching."""
    if found.failure:
        return found.failure.text(m)
    low, high = (_about(end, found) for end in found.ci_log)
    return m.t(
        "If {missed:pct} of the true matches were missed and {false:pct} of the matches are false, "
        "the total is about {total:n} ({level:pct} interval {low:n} to {high:n}), and {observed:n} "
        "people are documented.",
        missed=found.missed,
        false=found.false,
        total=_about(found.estimate, found),
        level=found.level,
        low=low,
        high=high,
        observed=found.observed,
    )


def match_error_table(sweep: Iterable[MatchError], m: Messages = ENGLISH) -> Table:
    """The data of the figure of matching errors."""
    rows = (
        {
            m.t("True matches missed"): Share(each.missed),
            m.t("Matches that are false"): Share(each.false),
            m.t("Documented"): None if each.failure else round(each.observed),
        }
        | _numbers(each, m)
        for each in sweep
    )
    return Table.of(rows, m)
