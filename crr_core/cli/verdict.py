"""The answer, its verdict and its findings, as every command prints them."""

import shlex
from collections.abc import Iterable

from crr_core.causes import Finding, Remedy, by_cause
from crr_core.cli.output import notice_lines, terminal_progress
from crr_core.data.load import Dataset
from crr_core.estimation.estimate import Estimate
from crr_core.model import Model
from crr_core.notices import Notice
from crr_core.report import evidence_sentences as words
from crr_core.report import sentences
from crr_core.spec import Specification


def checked_fit(dataset: Dataset, spec: Specification) -> Model:
    """Fit, and run the checks on the assumption."""
    model = spec.fit(dataset.data, terminal_progress("Fitting"))
    model.evidence(progress=terminal_progress("Checking the assumption"))
    return model


def lines(*parts: str) -> str:
    """The parts that are not empty, one a line."""
    return "\n".join(filter(None, parts))


def answer_blocks(model: Model, estimate: Estimate) -> list[str]:
    """The answer with its cautious claim, then what it assumes and what else it could have been."""
    pooled = (each.message for each in sentences.pooling_notes(estimate))
    chosen = words.chosen_sentence(model)
    return [
        lines(sentences.answer(estimate), words.claim(estimate), *pooled),
        lines(
            sentences.assumption(model),
            words.rivals_sentence(estimate.evidence),
            chosen and f"{chosen} See crr subsets, and choose with --subset.",
        ),
    ]


def _flags(remedy: Remedy | None) -> str:
    """The remedy on the command line, where it is one flag."""
    if remedy is None or remedy.action in ("drop_covariate", "drop_list", "match"):
        return ""
    flag, value = str(remedy.action), remedy.value
    if remedy.action == "impute":
        flag, value = "unknown", "impute"
    elif remedy.action == "declare_unknown":
        flag, value = "missing-in", "=".join(value)
    elif remedy.action == "subset":
        value = ",".join(value)
    return f" Try --{flag} {shlex.quote(str(value))}."


def _finding(found: Finding) -> str:
    advice = found.advice()
    return lines(
        f"- {found.severity.capitalize()}: {found.title()}",
        *(f"  {each}" for each in found.details()),
        advice and f"  Next: {advice}{_flags(found.remedy)}",
    )


def verdict_blocks(model: Model, estimate: Estimate, more: Iterable[Notice] = ()) -> list[str]:
    """The verdict's two parts, the findings behind them, and the notes that are left."""
    verdict, said = estimate.verdict, sentences.pooling_notes(estimate)
    parts = (f"{name}: {sentence}" for name, sentence in words.verdict_parts(verdict))
    found = by_cause([*verdict.reasons, *more], model, estimate.epsilon)
    notes = (each for each in estimate.warnings if each.severity == "note" and each not in said)
    return [
        lines(words.verdict_headline(verdict), *parts),
        lines(*map(_finding, found), notice_lines(notes)),
    ]
