"""Pinning a session's results, and opening a saved analysis in a session."""

from collections.abc import Sequence
from dataclasses import replace

from crr_core.data.examples import examples
from crr_core.data.source import Source
from crr_core.errors import InputError
from crr_core.messages import Messages, phrase
from crr_core.report.saved import SavedAnalysis, Scenario, scenario
from crr_core.workbench.session import Session

MOST_SCENARIOS = 30


def current(session: Session) -> Scenario:
    """The present settings with their results. This runs any checks that are pending."""
    spec, sources = session.spec, session.dataset.sources
    return session.cached("scenario", spec, lambda: scenario("", sources, spec, session.model()))


def pin(session: Session, name: str, m: Messages) -> None:
    """Pin the present result, under the first free number if it has no name."""
    pinned = session.scenarios
    numbered = (m.t("Scenario {number}", number=n) for n in range(1, len(pinned) + 2))
    name = name.strip() or next(each for each in numbered if each not in pinned)
    if name in pinned:
        raise InputError(
            phrase(
                "A scenario is already called “{name}”. Choose another name, or remove it.",
                name=name,
            )
        )
    if len(pinned) >= MOST_SCENARIOS:
        raise InputError(
            phrase(
                "{most:n} scenarios are pinned, which is the limit. Remove one first.",
                most=MOST_SCENARIOS,
            )
        )
    pinned[name] = replace(current(session), name=name)


def switch_to(session: Session, saved: Scenario, sources: Sequence[Source]) -> None:
    """Take a scenario's settings, on these files."""
    session.open(saved.arranged(sources), saved=saved, **vars(saved.spec))


def sources_at_hand(session: Session, saved: Scenario) -> Sequence[Source] | None:
    """A scenario's own files, if they are open now or are an example."""
    at_hand = [session.dataset.sources, *((each.source,) for each in examples())]
    return next((sources for sources in at_hand if saved.ran_on(sources)), None)


def reopen(
    session: Session, analysis: SavedAnalysis, sources: Sequence[Source], m: Messages
) -> None:
    """Take a saved analysis's settings, and pin its scenarios beside those already pinned."""
    switch_to(session, analysis.current, sources)
    for saved in analysis.scenarios:
        name = saved.name
        while session.scenarios.get(name, replace(saved, name=name)) != replace(saved, name=name):
            name = m.t("{name} (reopened)", name=name)
        session.scenarios[name] = replace(saved, name=name)
    session.choices["reopened"] = (analysis, session.spec)
    session.kept["reopenings"] = session.kept.get("reopenings", 0) + 1
