"""Results in plain words, with the user's own list names. All of it is plain text."""

import math

from crr_core.data.load import Dataset
from crr_core.data.reading import Filter
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.estimation.rounding import rounded
from crr_core.messages import ENGLISH, Messages
from crr_core.model import Model
from crr_core.studies.contrast import Contrast
from crr_core.studies.tipping import SEARCH_LIMIT, TippingPoint

MOST_NAMED = 5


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
    data, reading = dataset.data, dataset.reading
    parts = [messages("summary.size", observed=data.observed, lists=len(data.lists))]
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


def answer(estimate: Estimate, messages: Messages = ENGLISH) -> str:
    """How many were documented, how many are estimated, and the interval."""
    key = {"failed": "failed", "doubtful": "doubtful"}.get(estimate.verdict.grade, "found")
    numbers = headline_numbers(estimate)
    return messages(f"answer.{key}", observed=estimate.observed, level=estimate.level, **numbers)


def assumption(model: Model, messages: Messages = ENGLISH) -> str:
    """The identifying assumption."""
    subset, covariates = model.subset, model.data.covariates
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


def bounds_sentence(bounds: Bounds, messages: Messages = ENGLISH) -> str:
    """What follows if the assumption is off by up to δ."""
    if bounds.failure:
        return bounds.failure.text(messages)
    settings = {"delta": bounds.delta, "factor": bounds.odds_ratio, "level": bounds.level}
    return messages("answer.bounds", **settings, **bounds_numbers(bounds))


def tipping_sentence(tip: TippingPoint, messages: Messages = ENGLISH) -> str:
    """How much dependence a claim survives."""
    if tip.groups:
        claim = messages("tipping.group_claim", first=tip.groups[0], second=tip.groups[1])
    else:
        claim = messages("tipping.total_claim", threshold=tip.threshold)
    delta = SEARCH_LIMIT if tip.delta is None else tip.delta
    shown = round(delta, 2) or float(f"{delta:.1g}")
    settings = {"delta": shown, "factor": math.exp(delta), "level": tip.level}
    return messages(f"tipping.{tip.outcome}", claim=claim, **settings)


def contrast_sentence(contrast: Contrast, messages: Messages = ENGLISH) -> str:
    """The difference and the ratio of two groups."""
    names = {"first": contrast.first, "second": contrast.second}
    if math.isnan(contrast.difference):
        return messages("contrast.unavailable", **names)
    low, high = contrast.difference_interval
    scale = (high - low) / 4
    difference, low, high = (rounded(v, scale, -math.inf) for v in (contrast.difference, low, high))
    ratio, least, most = (round(v, 2) for v in (contrast.ratio, *contrast.ratio_interval))
    return messages(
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
