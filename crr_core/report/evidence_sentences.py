"""The evidence about the assumption in plain words, for every surface. All of it is plain text.

A sentence that has nothing to say is empty.
"""

import math

from crr_core.estimation.estimate import Estimate
from crr_core.estimation.evidence import Evidence
from crr_core.estimation.verdict import Verdict
from crr_core.evidence.checker import MOST_REPLICATES
from crr_core.messages import ENGLISH, Messages
from crr_core.model import Model
from crr_core.studies.sweeps import size_along
from crr_core.studies.tipping import TippingPoint

LIMITS = ("few", "seen", "covariates", "claim")


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _outside(estimate: Estimate) -> tuple[list[str], list[str]]:
    """The lists whose needed δ lies clearly below the track record's range, and clearly above."""
    low, high = estimate.benchmark.delta_range
    checks = estimate.evidence.held_out if estimate.evidence else ()
    return (
        [each.list for each in checks if each.needed_interval[1] < low],
        [each.list for each in checks if each.needed_interval[0] > high],
    )


def claim(estimate: Estimate, m: Messages = ENGLISH) -> str:
    """What the interval leaves out, and the cautious claim. It goes right beneath the answer.

    Args:
        estimate: From :meth:`Model.estimate`. The claim does not wait for its checks.
        m: The language.

    Example:
        >>> from crr_core import example, fit, load
        >>> claim(fit(load(example("peru").source).data, ["CVR", "DP"]).estimate())[-36:]
        'at least about 44,000 people in all.'
    """
    if not (sentence := estimate.benchmark.claim(estimate.observed, m)):
        return ""
    if estimate.verdict.grade == "doubtful":
        return _joined(sentence, m("evidence.claim_doubtful"))
    return _joined(sentence, m("evidence.claim_undercut") if _outside(estimate)[0] else "")


def rivals_sentence(evidence: Evidence | None, m: Messages = ENGLISH) -> str:
    """Where the other well-supported subsets put the total."""
    if not (evidence and (ends := evidence.rival_range)):
        return ""
    if len(evidence.rivals) == 1:
        return m("evidence.rival", subset=evidence.rivals[0].subset, low=ends[0])
    if ends[0] == ends[1]:
        return m("evidence.rivals_alike", low=ends[0])
    return m("evidence.rivals", low=ends[0], high=ends[1])


def chosen_sentence(model: Model, m: Messages = ENGLISH) -> str:
    """That CRR chose the subset, if it did and there was a choice, and what to ask oneself."""
    if not model.default_subset or len(model.data.lists) < 3:
        return ""
    told = (
        m("evidence.chosen_strata") if model.strata else m("evidence.chosen", subset=model.subset)
    )
    return _joined(told, m("evidence.ask"))


def standing(assumption: str | None, m: Messages = ENGLISH) -> str:
    """How the assumption stands, in a word or two. None is a result saved without the checks."""
    key = f"standing.{(assumption or '').replace(' ', '_')}"
    return m(key if key in m else "standing.pending")


def verdict_parts(verdict: Verdict, m: Messages = ENGLISH) -> list[tuple[str, str]]:
    """(name, sentence) for the assumption and for the calculation, the graver first."""
    parts = [
        (m("label.calculation"), m(f"verdict.calculation.{verdict.calculation}")),
        (m("label.assumption"), verdict.caveat(m)),
    ]
    mild = verdict.calculation in ("sound", "caution")
    return parts[::-1] if mild and verdict.assumption == "contradicted" else parts


def verdict_headline(verdict: Verdict, m: Messages = ENGLISH) -> str:
    """The warning above the two parts. A sound grade has none, as it clears no assumption."""
    return "" if verdict.grade == "sound" else verdict.headline(m)


def checked_data_sentence(model: Model, m: Messages = ENGLISH) -> str:
    """Which of the replicates and strata the checks were made on."""
    versions = len(model.data.versions)
    used = {"used": min(versions, MOST_REPLICATES), "versions": versions}
    return _joined(
        m("evidence.replicates", **used) if versions > 1 else "",
        m("evidence.strata") if model.strata else "",
    )


def held_out_sentence(evidence: Evidence, m: Messages = ENGLISH, sizes: bool = True) -> str:
    """How the held-out lists came out, with the ``sizes`` of δ, or that none can be checked."""
    if not (checks := evidence.held_out):
        two = any(each.reason.code == "unchecked_two_lists" for each in evidence.unchecked)
        return m("evidence.two_lists" if two else "evidence.none")
    needed = [round(each.needed_delta, 2) + 0.0 for each in checks]
    covered = sum(each.covered for each in checks)
    key = "held" if len(checks) > 1 else "one_held" if covered else "one_missed"
    counts = {"covered": covered, "checks": len(checks), "low": min(needed), "high": max(needed)}
    held = m(f"evidence.{key}", level=evidence.level, list=checks[0].list, **counts)
    return _joined(
        held, m("evidence.needed" if checks[1:] else "evidence.one_needed", **counts) * sizes
    )


def unchecked_sentences(evidence: Evidence, m: Messages = ENGLISH) -> list[str]:
    """Why each list that has no check has none. Of two lists, the summary has said it."""
    reasons = (each.reason for each in evidence.unchecked)
    return [each.text(m) for each in reasons if each.code != "unchecked_two_lists"]


def needing_more(evidence: Evidence, delta: float, direction: str = "both") -> list[str]:
    """The held-out lists that needed a larger δ than this, on a side that ``direction`` allows."""
    return [c.list for c in evidence.held_out if size_along(c.needed_delta, direction) > delta]


def _needing_more(evidence: Evidence | None, delta: float, direction: str, m: Messages) -> str:
    if not (evidence and (checks := evidence.held_out)):
        return ""
    more = len(needing_more(evidence, delta, direction))
    if len(checks) == 1:
        return m("evidence.one_more" if more else "evidence.one_less")
    return m("evidence.more" if more else "evidence.none_more", more=more, checks=len(checks))


def _other_side(evidence: Evidence | None, direction: str, m: Messages) -> str:
    checks = evidence.held_out if evidence else ()
    lists = [c.list for c in checks if c.contradicts and not size_along(c.needed_delta, direction)]
    return m("evidence.other_side", lists=lists) if lists else ""


def delta_evidence(
    delta: float, estimate: Estimate, m: Messages = ENGLISH, direction: str = "both"
) -> str:
    """A chosen δ against the evidence. It follows the sentence on the bounds."""
    evidence = estimate.evidence
    return _joined(
        _needing_more(evidence, delta, direction, m) or _record_more(estimate, delta, direction, m),
        _other_side(evidence, direction, m),
    )


def _share(share: float) -> float:
    """The track record is too short to tell a share under 1% from none."""
    return min(max(round(share, 2), 0.01), 0.99)


def _record_more(estimate: Estimate, delta: float, direction: str, m: Messages) -> str:
    if (record := estimate.benchmark.record) is None:
        return ""
    above = (1 - record.share_below(delta)) * (direction != "lower")
    below = record.share_below(-delta) * (direction != "higher")
    return m("evidence.record_more", share=_share(above + below))


def tipping_evidence(tip: TippingPoint, estimate: Estimate, m: Messages = ENGLISH) -> str:
    """A tipping point against the evidence. It follows the sentence on the tipping point.

    "The total exceeds T" falls only if the estimate is too high, so the sign of each check counts.
    """
    evidence, record = estimate.evidence, estimate.benchmark.record
    if tip.outcome not in ("tips", "holds"):
        return ""
    ruled_out = _other_side(evidence, tip.direction, m)
    if tip.delta is None:
        return ruled_out
    own = _needing_more(evidence, tip.delta, tip.direction, m)
    if tip.groups:
        others = _record_more(estimate, tip.delta, tip.direction, m)
        return _joined(own, others, m("evidence.not_groups"), ruled_out)
    more = evidence.needing_more(tip.delta) if evidence else ()
    if against := [each.list for each in more if each.needed_delta < 0]:
        own = _joined(own, m("evidence.against_some", lists=against))
    elif more and tip.direction == "both":
        own = _joined(own, m("evidence.against_none"))
    share = record and _share(record.share_below(-tip.delta))
    return _joined(own, m("evidence.record_too_high", share=share) if share else "")


def benchmark_sentence(estimate: Estimate, m: Messages = ENGLISH) -> str:
    """The whole benchmark range, rounded outwards."""
    found, high = estimate.benchmark, estimate.benchmark.range[1]
    if not math.isfinite(high):
        return ""
    step = 10 ** math.floor(math.log10(max((high - estimate.observed) / 10, 1)))
    ends = {"low": found.at_least(estimate.observed), "high": math.ceil(high / step) * step}
    return m("benchmark.range", level=found.level, **ends)


def record_sentence(estimate: Estimate, m: Messages = ENGLISH) -> str:
    """What the benchmark range rests on, and whether the user's own lists fall outside it."""
    if (record := estimate.benchmark.record) is None:
        return ""
    low, high = (round(end, 1) for end in estimate.benchmark.delta_range)
    counts = {"checks": record.checks, "covered": record.covered, "sources": len(record.sources)}
    law = {"mean": round(record.mean, 1), "low": low, "high": high}
    outside = [name for side in _outside(estimate) for name in side]
    return _joined(
        m("benchmark.record", level=estimate.benchmark.level, **counts, **law),
        m("benchmark.outside", lists=outside) if outside else "",
    )


def benchmark_limits(m: Messages = ENGLISH) -> list[str]:
    """What the benchmark range cannot promise."""
    return [m(f"benchmark.limit_{each}") for each in LIMITS]
