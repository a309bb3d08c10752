"""Results in plain words, with the user's own list names. All of it is plain text."""

import math
from collections.abc import Iterator, Sequence

from crr_core.data.capture import CaptureData
from crr_core.data.load import Dataset
from crr_core.data.reading import Filter, Reading
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.estimation.rounding import rounded
from crr_core.estimation.total import Pooling
from crr_core.messages import ENGLISH, Messages
from crr_core.model import Model
from crr_core.notebook import pooling_sentence
from crr_core.notices import Notice
from crr_core.report.evidence_sentences import delta_evidence, tipping_evidence
from crr_core.spec import Specification
from crr_core.studies.contrast import Contrast
from crr_core.studies.groups import Groups
from crr_core.studies.tipping import SEARCH_LIMIT, TippingPoint

POOLING_NOTES = ("imputed", "replicates_pooled", "matchings_pooled")
MOST_NAMED = 5
MOST_FILES = 8


def _filter_words(rule: Filter, messages: Messages) -> str:
    parts = list(rule.values)
    if rule.low is not None or rule.high is not None:
        parts.append("–".join("…" if end is None else str(end) for end in (rule.low, rule.high)))
    if rule.missing:
        parts.append(messages("summary.unknown"))
    key = "summary.is_not" if rule.exclude else "summary.is"
    return messages(key, column=rule.column, values=parts)


def data_summary(dataset: Dataset, messages: Messages = ENGLISH) -> str:
    """How many people and lists, and the filters, merges and bins that shaped them."""
    size = messages("summary.size", observed=dataset.data.observed, lists=len(dataset.data.lists))
    return f"{size} {reading_summary(dataset.reading, messages)}".strip()


def file_names(names: Sequence[str], messages: Messages = ENGLISH) -> str:
    """All the names, or the first and last of very many."""
    if len(names) <= MOST_FILES:
        return ", ".join(names)
    return messages("summary.files", first=names[0], last=names[-1], files=len(names))


def _matching_words(reading: Reading, m: Messages) -> Iterator[str]:
    if reading.match:
        yield m("matching.summary", fields=[each.partition("=")[0] for each in reading.match])
    if reading.match_threshold:
        yield m("matching.summary_threshold", threshold=reading.match_threshold)
    if reading.decisions:
        yield m("matching.summary_decided", decided=len(reading.decisions))
    if reading.include_unnamed:
        yield m("matching.summary_unnamed")


def reading_summary(reading: Reading, messages: Messages = ENGLISH) -> str:
    """The replicates, matching, filters, merges and bins; empty if there are none."""
    parts = [messages("summary.replicates")] * reading.replicates
    if reading.replicate is not None:
        parts.append(messages("summary.replicate", column=reading.replicate))
    parts += _matching_words(reading, messages)
    if reading.filters:
        rules = "; ".join(_filter_words(rule, messages) for rule in reading.filters)
        parts.append(messages("summary.filters", rules=rules))
    parts += [messages("summary.merge", name=m.name, lists=m.lists) for m in reading.merges]
    if reading.bins:
        parts.append(messages("summary.bins", columns=[each.column for each in reading.bins]))
    return " ".join(parts)


def headline_numbers(estimate: Estimate) -> dict[str, float]:
    """The estimate and its log interval, rounded to what the interval supports."""
    values = {"total": estimate.estimate, "low": estimate.ci_log[0], "high": estimate.ci_log[1]}
    return {key: rounded(value, estimate.se, estimate.observed) for key, value in values.items()}


def bounds_numbers(bounds: Bounds) -> dict[str, float]:
    """The bounds and their outer log interval, rounded likewise."""
    values = {
        "lower": (bounds.lower, bounds.se_lower),
        "upper": (bounds.upper, bounds.se_upper),
        "low": (bounds.ci_log[0], bounds.se_lower),
        "high": (bounds.ci_log[1], bounds.se_upper),
    }
    return {key: rounded(*pair, bounds.observed) for key, pair in values.items()}


def _wording(estimate: Estimate) -> str:
    grade = estimate.verdict.grade
    return grade if grade in ("failed", "doubtful") else "found"


def _with_coverage(sentence: str, estimate: Estimate, key: str, messages: Messages) -> str:
    partial = (w for w in estimate.warnings if w.code == "strata_uncovered" and not estimate.failed)
    return " ".join([sentence, *(messages(key, **dict(w.values)) for w in partial)])


def answer(estimate: Estimate, messages: Messages = ENGLISH) -> str:
    """How many were documented, the total with its interval, and how many no list recorded."""
    key, numbers = _wording(estimate), headline_numbers(estimate)
    numbers["unseen"] = rounded(estimate.unseen, estimate.se)
    found = messages(f"answer.{key}", observed=estimate.observed, level=estimate.level, **numbers)
    return _with_coverage(found, estimate, "answer.covers", messages)


def assumption(model: Model, messages: Messages = ENGLISH) -> str:
    """The identifying assumption."""
    subset, covariates = model.subset, model.data.covariates
    if model.strata and len(model.subsets) > 1:
        subsets = "; ".join(messages.format("{0:and}", each) for each in model.subsets)
        kind = "pairs" if all(len(each) == 2 for each in model.subsets) else "many"
        about = {"column": model.strata.column, "covariates": covariates, "subsets": subsets}
        return messages("assumption.strata", claim=messages(f"assumption.strata_{kind}"), **about)
    others = [name for name in model.data.lists if name not in subset]
    who = messages("assumption.people")
    if len(others) > MOST_NAMED:
        who = messages("assumption.missed_many", count=len(others))
    elif others:
        who = messages("assumption.missed", others=others)
    if covariates:
        key = "assumption.alike_too" if others else "assumption.alike"
        who = messages(key, who=who, covariates=covariates)
    kind = {2: "two", 3: "three"}.get(len(subset), "many")
    claim = messages(
        f"assumption.{kind}", first=subset[0], second=subset[1], last=subset[-1], rest=subset[:-1]
    )
    key = "assumption.among" if others or covariates else "assumption.everyone"
    return messages(key, who=who, claim=claim)


def subset_name(spec: Specification, messages: Messages = ENGLISH) -> str:
    """The chosen subset, in a few words."""
    lists = ", ".join(spec.subset or ())
    if spec.strata is None:
        return lists
    return messages("summary.where_identified", lists=lists) if lists else messages("summary.own")


def pooling_notes(estimate: Estimate) -> list[Notice]:
    """What was imputed or pooled, and the share of the total's variance that this adds."""
    return [each for each in estimate.warnings if each.code in POOLING_NOTES]


def _with_share(sentence: str, pooling: Pooling, of: str, messages: Messages) -> str:
    """A result, then the share of its variance that imputations or replicates add."""
    return f"{sentence} {pooling_sentence(pooling, of, messages)}".strip()


def bounds_parts(bounds: Bounds, messages: Messages = ENGLISH) -> tuple[str, str]:
    """What follows if the assumption is off by up to δ, and what pooling adds to its variance."""
    if bounds.failure:
        return bounds.failure.text(messages), ""
    settings = {"delta": bounds.delta, "factor": bounds.odds_ratio, "level": bounds.level}
    key = "answer.bounds" if bounds.direction == "both" else f"answer.bounds_{bounds.direction}"
    sentence = messages(key, **settings, **bounds_numbers(bounds))
    return sentence, pooling_sentence(bounds.pooling, "upper", messages)


def bounds_sentence(bounds: Bounds, messages: Messages = ENGLISH) -> str:
    """Both of :func:`bounds_parts`, as one text."""
    return " ".join(bounds_parts(bounds, messages)).strip()


def tipping_sentence(tip: TippingPoint, messages: Messages = ENGLISH) -> str:
    """How much dependence a claim survives. Its imputed share is the total's or the contrast's."""
    if tip.groups:
        claim = messages("tipping.group_claim", first=tip.groups[0], second=tip.groups[1])
    else:
        claim = messages("tipping.total_claim", threshold=tip.threshold)
    delta = SEARCH_LIMIT if tip.delta is None else tip.delta
    shown = round(delta, 2) or float(f"{delta:.1g}")
    settings = {"delta": shown, "factor": math.exp(delta), "level": tip.level}
    sentence = messages(f"tipping.{tip.outcome}", claim=claim, **settings)
    one_sided = tip.direction != "both" and tip.outcome in ("tips", "holds")
    return f"{sentence} {messages(f'tipping.{tip.direction}')}" if one_sided else sentence


def weighed_bounds(bounds: Bounds, estimate: Estimate, m: Messages = ENGLISH) -> str:
    """The bounds, then their δ against the evidence."""
    weight = "" if bounds.failed else delta_evidence(bounds.delta, estimate, m, bounds.direction)
    return f"{bounds_sentence(bounds, m)} {weight}".strip()


def weighed_tipping(tip: TippingPoint, estimate: Estimate, m: Messages = ENGLISH) -> str:
    """A tipping point, then its δ against the evidence."""
    return f"{tipping_sentence(tip, m)} {tipping_evidence(tip, estimate, m)}".strip()


def contrast_sentence(contrast: Contrast, messages: Messages = ENGLISH) -> str:
    """The difference and the ratio of two groups."""
    names = {"first": contrast.first, "second": contrast.second}
    if math.isnan(contrast.difference):
        return messages("contrast.unavailable", **names)
    low, high = contrast.difference_interval
    scale = (high - low) / 4
    difference, low, high = (rounded(v, scale, -math.inf) for v in (contrast.difference, low, high))
    ratio, least, most = (round(v, 2) for v in (contrast.ratio, *contrast.ratio_interval))
    doubtful = any(each.severity == "serious" for each in contrast.warnings)
    caveat = f" {messages('contrast.doubtful')}" if doubtful else ""
    sentence = messages(
        "contrast.found",
        **names,
        level=contrast.level,
        difference=difference,
        low=low,
        high=high,
        ratio=ratio,
        least=least,
        most=most,
    )
    return _with_share(sentence + caveat, contrast.pooling, "difference", messages)


def averaged(data: CaptureData, m: Messages = ENGLISH) -> str:
    """That the counts shown are those of an average version, if there are versions."""
    key = "matching.averaged" if data.versions_are == "matchings" else "pooling.averaged"
    return m(key) if data.replicates else ""


def _treatment(model: Model, m: Messages) -> Iterator[str]:
    """How unknown values, replicates and strata were dealt with."""
    if model.imputations:
        yield m(
            "report.methods_imputed", columns=tuple(model.gaps.counts), copies=model.imputations
        )
    elif lacking := [name for name in model.data.covariates if model.data.rows[name].hasnans]:
        yield m("report.methods_category", columns=lacking)
    if model.data.versions_are == "matchings":
        yield m("matching.pooled", count=len(model.data.replicates))
    elif model.data.replicates:
        yield m("report.methods_replicates", replicates=len(model.data.replicates))
    if model.strata:
        yield m("report.methods_strata", column=model.strata.column, strata=len(model.strata.each))
    if model.imputations or model.data.replicates:
        yield m("report.methods_rubin")


def methods_paragraph(model: Model, spec: Specification, m: Messages = ENGLISH) -> str:
    """What was done, as a paper would put it."""
    epsilon, gamma_floor = model.floors(spec.epsilon, spec.gamma_floor)
    learning = m("report.methods_plain")
    if model.data.covariates:
        learning = m(
            "report.methods_learnt" if model.folds > 1 else "report.methods_cells",
            covariates=model.data.covariates,
            learner=m(f"learner.{model.learner}"),
            folds=model.folds,
            repeats=model.repeats,
            seed=model.seed,
        )
    if model.repeats > 1:
        learning = f"{learning} {m('report.methods_median')}"
    paragraph = m(
        "report.methods_text",
        subset=model.subset if len(model.subsets) == 1 else [m("report.methods_own")],
        lists=len(model.data.lists),
        among=m("report.methods_among") if len(model.data.lists) > len(model.subset) else "",
        learning=learning,
        epsilon=epsilon,
        gamma_floor=gamma_floor,
        direction=m(f"report.direction.{spec.direction}"),
    )
    checks = [m("report.methods_checks")] * (len(model.data.lists) > 2)
    return " ".join([paragraph, *_treatment(model, m), *checks, m("report.methods_benchmark")])


def groups_sentence(groups: Groups, messages: Messages = ENGLISH) -> str:
    """The largest group, and how many are not to be relied on."""
    known = [group for group in groups if group.identified and group.grade != "failed"]
    weak = sum(group.grade in ("doubtful", "failed") for group in groups)
    parts = [messages("groups.weak", weak=weak, all=len(groups))] if weak else []
    if known:
        top = max(known, key=lambda group: group.estimate)
        total, low, high = (rounded(v, top.se, top.observed) for v in (top.estimate, *top.ci_log))
        key = "groups.largest_doubtful" if top.grade == "doubtful" else "groups.largest"
        numbers = {"observed": top.observed, "total": total, "low": low, "high": high}
        parts.insert(0, messages(key, group=top.name, **numbers))
    return " ".join(parts)


def group_warnings(groups: Groups, contrast: Contrast | None = None) -> list[Notice]:
    """Each group's warnings, and any that only their comparison raises."""
    own = [each for group in groups for each in group.warnings]
    said = {each.message for each in own}
    return [*own, *(w for w in (contrast.warnings if contrast else ()) if w.message not in said)]


def groups_caveat(estimate: Estimate, messages: Messages = ENGLISH) -> str:
    """A reminder that groups are no better than their total; empty if that is in order."""
    faults = (_wording(estimate), estimate.verdict.assumption)
    shown = [each for each in faults if each in ("doubtful", "failed", "contradicted")]
    return " ".join(messages(f"groups.total_{each}") for each in shown)


def plain_pooling(estimate: Estimate, messages: Messages = ENGLISH) -> str:
    """What was imputed or pooled, without jargon; empty if nothing was."""
    pooling = estimate.pooling
    if estimate.failed or not pooling.of_versions:
        return ""
    parts = [messages("present.imputed", count=pooling.imputed)] * bool(pooling.imputed)
    parts += [messages("present.replicates", count=pooling.count)] * (pooling.kind != "imputations")
    return " ".join([*parts, messages("present.share", share=round(pooling.between_share, 2))])


def plain_answer(estimate: Estimate, messages: Messages = ENGLISH) -> tuple[str, str]:
    """The documented and the estimated, without jargon."""
    found = messages(f"present.{_wording(estimate)}", **headline_numbers(estimate))
    documented = messages("present.documented", observed=estimate.observed)
    return documented, _with_coverage(found, estimate, "present.covers", messages)


def plain_range(bounds: Bounds, messages: Messages = ENGLISH) -> str:
    """The δ interval, without jargon."""
    key = "no_range" if bounds.failed else "range" if bounds.delta else "independent"
    key += f"_{bounds.direction}" * (key == "range" and bounds.direction != "both")
    factor = round(bounds.odds_ratio, 1) if bounds.delta >= 0.1 else bounds.odds_ratio
    return messages(f"present.{key}", factor=factor, **bounds_numbers(bounds))


def plain_warning(warning: Notice, messages: Messages = ENGLISH) -> str:
    """A warning without jargon, where the catalogue has such a wording."""
    key = f"present.warning.{warning.code}"
    return messages(key) if key in messages else warning.text(messages)
