"""The tables of the main results, in any catalogue language."""

import math
from collections.abc import Iterable, Mapping, Sequence

from crr_core.arrays import Interval
from crr_core.data.capture import CaptureData
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.estimation.point import Point
from crr_core.figures.names import group_name
from crr_core.messages import ENGLISH, Messages
from crr_core.notices import Notice
from crr_core.report.evidence_sentences import standing
from crr_core.report.saved import Scenario
from crr_core.report.sentences import file_names, reading_summary, subset_name
from crr_core.report.table import Cell, Headcount, Share, Span, Table
from crr_core.studies.contrast import Contrast, Gap
from crr_core.studies.groups import Group, Groups
from crr_core.studies.two_list_lesson import Lesson


def _table(rows: Iterable[Mapping[str, Cell]], messages: Messages) -> Table:
    """Rows are keyed by catalogue label."""
    named = ({messages(f"label.{key}"): cell for key, cell in row.items()} for row in rows)
    return Table.of(named, messages)


def people(se: float, observed: float, **values: float) -> dict[str, Cell]:
    """Several estimates that share one rounding."""
    return {key: Headcount(value, se, observed) for key, value in values.items()}


def span(interval: Interval, se: float, observed: float) -> dict[str, Cell]:
    """The two ends of an interval."""
    return people(se, observed, low=interval[0], high=interval[1])


def _flags(warnings: Iterable[Notice], m: Messages) -> str:
    """Each warning in a few words, or in full where the catalogue has no short form."""
    return "; ".join(m(f"flag.{w.code}") if f"flag.{w.code}" in m else w.text(m) for w in warnings)


def _point_note(point: Point, messages: Messages) -> str:
    if point.failed:
        return messages("label.failed")
    grade = point.verdict.calculation if isinstance(point, Estimate) else "sound"
    return "" if grade == "sound" else messages(f"grade.{grade}")


def pattern_table(data: CaptureData, messages: Messages = ENGLISH, min_size: int = 0) -> Table:
    """People on each combination of lists that holds at least ``min_size``."""
    ranked = sorted(data.pattern_counts.items(), key=lambda item: -item[1])
    rows: list[dict[str, Cell]] = [
        {"exactly_on": " + ".join(data.names(pattern)), "people": count}
        for pattern, count in ranked
        if count >= min_size
    ]
    return _table(rows, messages)


def estimate_table(
    estimate: Estimate, bounds: Bounds | None = None, messages: Messages = ENGLISH
) -> Table:
    """Every estimator and interval. A failed estimate has no rows."""
    e, b = estimate, bounds
    kinds = [
        ("one_step_log", e.estimate, e.se, e.ci_log),
        ("one_step_wald", e.estimate, e.se, e.ci_wald),
        ("plug_in_wald", e.plugin, e.plugin_se, e.plugin_ci_wald),
    ]
    if b and not b.failed:
        kinds += [
            ("lower", b.lower, b.se_lower, (math.nan, math.nan)),
            ("upper", b.upper, b.se_upper, (math.nan, math.nan)),
            ("outer_log", math.nan, math.nan, b.ci_log),
            ("outer_wald", math.nan, math.nan, b.ci_wald),
            ("imbens_manski", math.nan, math.nan, b.ci_imbens_manski),
        ]
    rows: list[dict[str, Cell]] = [
        {
            "quantity": messages(f"label.{name}"),
            "estimate": Headcount(value, e.se, e.observed),
            "se": Headcount(se, e.se),
            **span(interval, e.se, e.observed),
        }
        for name, value, se, interval in kinds
    ]
    return _table([] if e.failed else rows, messages)


def epsilon_table(points: Sequence[Point], messages: Messages = ENGLISH) -> Table:
    """The data of the ε figure. Full estimates bring the grades of their calculation."""
    rows: list[dict[str, Cell]] = [
        {
            "epsilon": p.epsilon,
            "estimate": Headcount(p.estimate, p.se, p.observed),
            **span(p.ci_log, p.se, p.observed),
            "plug_in": Headcount(p.plugin, p.plugin_se, p.observed),
            "plug_in_low": Headcount(p.plugin_ci_log[0], p.plugin_se, p.observed),
            "plug_in_high": Headcount(p.plugin_ci_log[1], p.plugin_se, p.observed),
            "note": _point_note(p, messages),
        }
        for p in points
    ]
    return _table(rows, messages)


def bounds_table(sweep: Iterable[Bounds], messages: Messages = ENGLISH) -> Table:
    """The data of the δ figure and of the heat map."""
    rows = (
        {"epsilon": b.epsilon, "delta": b.delta, "factor": b.odds_ratio}
        | people(b.se_lower, b.observed, lower=b.lower)
        | people(b.se_upper, b.observed, upper=b.upper)
        | people(b.se_lower, b.observed, low=b.ci_log[0])
        | people(b.se_upper, b.observed, high=b.ci_log[1])
        | {"note": _flags(b.warnings, messages)}
        for b in sweep
    )
    return _table(rows, messages)


def _share(group: Group) -> Share | None:
    """The part of a group's variance that imputations or replicates add."""
    pooled = group.pooling.of_versions and not math.isnan(group.se)
    return Share(round(group.pooling.between_share, 2)) if pooled else None


def _group_row(group: Group, groups: Groups, messages: Messages) -> dict[str, Cell]:
    se, observed, bounds = group.se, group.observed, group.bounds
    row: dict[str, Cell] = {"group": group_name(group.name, messages), "documented": observed}
    row |= {"imputed": group.imputed} if any(each.imputed for each in groups) else {}
    row |= {"subset": ", ".join(group.subset or ())} if any(g.subset for g in groups) else {}
    row |= people(se, observed, estimate=group.estimate) | span(group.ci_log, se, observed)
    if groups.delta:
        ends = (bounds.lower, bounds.upper, *bounds.ci_log) if bounds else [math.nan] * 4
        names = ("lower", "upper", "outer_low", "outer_high")
        row |= people(se, observed, **dict(zip(names, ends, strict=True)))
    if group.pooling.of_versions:
        row[f"share_{group.pooling.kind}"] = _share(group)
    return row | {"note": _flags(group.warnings, messages)}


def group_table(groups: Groups, messages: Messages = ENGLISH) -> Table:
    """Documented beside estimated, with each group's flags."""
    return _table((_group_row(group, groups, messages) for group in groups), messages)


def narrow_group_table(groups: Groups, m: Messages = ENGLISH) -> Table:
    """The groups on the width of a page or a terminal, with grades in place of flags."""

    wider = m("figure.with_delta", delta=groups.delta or 0)
    roomy = not any(group.subset for group in groups)

    def row(group: Group) -> dict[str, Cell]:
        def ends(low: float, high: float) -> Span:
            return Span(*(Headcount(end, group.se, group.observed) for end in (low, high)))

        bounds = group.bounds if groups.delta else None
        grade = "" if group.grade == "sound" else m(f"grade.{group.grade}")
        kind = group.pooling.kind if group.pooling.of_versions else "imputations"
        return {
            m("label.group"): group_name(group.name, m),
            m("label.subset"): ", ".join(group.subset or ()),
            m("label.documented"): group.observed,
            m("label.imputed"): group.imputed if any(each.imputed for each in groups) else None,
            m("label.estimate"): Headcount(group.estimate, group.se, group.observed),
            m("label.interval", level=groups.level): ends(*group.ci_log),
            m("label.bounds"): ends(bounds.lower, bounds.upper) if bounds and roomy else None,
            wider: ends(*bounds.ci_log) if bounds else None,
            m(f"label.share_{kind}"): _share(group),
            m("label.note"): grade if group.identified else m("label.not_identified"),
        }

    return Table.of(map(row, groups), m).trimmed()


def _gap_cells(gap: Gap, counted: bool) -> dict[str, Cell]:
    ends = {"lower": gap.lower, "upper": gap.upper, "low": gap.interval[0], "high": gap.interval[1]}
    return people((gap.lower - gap.interval[0]) / 2, -math.inf, **ends) if counted else {**ends}


def contrast_table(contrast: Contrast, messages: Messages = ENGLISH) -> Table:
    """The difference and the ratio, as assumed and at their worst cases under δ."""
    c = contrast
    gaps = [
        ("difference", 0.0, Gap(c.difference, c.difference, c.difference_interval)),
        ("difference", c.delta, c.difference_bounds if c.delta else None),
        ("ratio", 0.0, Gap(c.ratio, c.ratio, c.ratio_interval)),
        ("ratio", c.delta, c.ratio_bounds if c.delta else None),
    ]
    rows = (
        {"quantity": messages(f"label.{name}"), "delta": delta}
        | _gap_cells(gap, name == "difference")
        for name, delta, gap in gaps
        if gap
    )
    return _table(rows, messages)


def gap_table(sweep: Mapping[float, Gap], messages: Messages = ENGLISH) -> Table:
    """The data of the figure of a difference against δ."""
    return _table(({"delta": d} | _gap_cells(gap, True) for d, gap in sweep.items()), messages)


def scenario_settings(scenario: Scenario, m: Messages = ENGLISH) -> str:
    """The choices behind a scenario, in a line."""
    spec = scenario.spec
    learning = m("scenario.no_covariates")
    if spec.reading.covariates:
        names = {"learner": m(f"learner.{spec.learner}"), "covariates": spec.reading.covariates}
        learning = m("scenario.learning", seed=spec.seed, **names)
        if spec.unknown == "category":
            learning += f", {m('scenario.category')}"
        elif spec.imputations:
            learning += f", {m('scenario.imputed', imputations=spec.imputations)}"
    subset = subset_name(spec, m)
    if spec.strata:
        own = (m("scenario.own", stratum=n, lists=lists) for n, lists in spec.stratum_subsets)
        subset = "; ".join([subset, m("scenario.strata", column=spec.strata), *own])
    described = m(
        "scenario.describe",
        files=file_names([file.name for file in scenario.files], m),
        subset=subset,
        learning=learning,
        epsilon=math.nan if spec.epsilon is None else spec.epsilon,
        delta=spec.delta or 0,
        level=spec.level,
    )
    side = m(f"tipping.{spec.direction}") if spec.delta and spec.direction != "both" else ""
    return " ".join(filter(None, [f"{described}.", side, reading_summary(spec.reading, m)]))


def scenario_table(
    scenarios: Iterable[Scenario], messages: Messages = ENGLISH, settings: bool = True
) -> Table:
    """Pinned scenarios, with or without the settings that gave them."""

    def row(scenario: Scenario) -> dict[str, Cell]:
        r = scenario.results
        values = (r.estimate, *(r.ci_log or [None] * 2), *(r.bounds_ci_log or [None] * 2))
        names = ("estimate", "low", "high", "outer_low", "outer_high")
        described = {messages("scenario.settings"): scenario_settings(scenario, messages)}
        return {
            messages("scenario.name"): scenario.name,
            messages("label.documented"): r.observed,
            **{
                messages(f"label.{name}"): value and Headcount(value, r.se or 0, r.observed)
                for name, value in zip(names, values, strict=True)
            },
            messages("label.calculation"): messages(f"grade.{r.calculation or r.grade}"),
            messages("label.assumption"): standing(r.assumption, messages),
            **(described if settings else {}),
        }

    return Table.of(map(row, scenarios), messages)


def lesson_table(lesson: Lesson, messages: Messages = ENGLISH) -> Table:
    """The data of the two-list explanation."""
    rows: list[dict[str, Cell]] = [
        {"group": messages(f"lesson.{name}"), "people": round(getattr(lesson, name))}
        for name in ("both", "first_only", "second_only", "unseen")
    ]
    return _table(rows, messages)
