"""A saved analysis: choices, results and fingerprints of the data, but no records."""

import platform
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib import metadata

from crr_core.data.source import Source
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.model import Model
from crr_core.report.small_strata import discreet, names_small_stratum
from crr_core.spec import Specification
from crr_core.studies.findings import filled_in, findings
from crr_core.studies.summary import SMALLEST_SAVED_GROUP, Summary, summary
from crr_core.version import __version__

LIBRARIES = ("numpy", "scipy", "pandas", "scikit-learn", "xgboost", "xgboost-cpu", "splink")


@dataclass(frozen=True)
class Fingerprint:
    """Enough to recognise a file, and nothing of what is in it."""

    name: str
    sha256: str
    size: int


@dataclass(frozen=True)
class Scenario:
    """One specification, the files it was run on, and what it gave."""

    name: str
    files: tuple[Fingerprint, ...]
    spec: Specification
    results: Summary

    def ran_on(self, sources: Sequence[Source]) -> bool:
        """Whether these are its files, by content."""
        return sorted(f.sha256 for f in self.files) == sorted(s.sha256 for s in sources)

    def arranged(self, sources: Sequence[Source]) -> list[Source]:
        """Its own files under their saved names and order, since a list may be named after one."""
        if not self.ran_on(sources):
            return list(sources)
        given = {source.sha256: source for source in sources}
        return [given[file.sha256].named(file.name) for file in self.files]


@dataclass(frozen=True)
class SavedAnalysis:
    """The current analysis, the pinned scenarios, and the versions that computed them."""

    current: Scenario
    scenarios: tuple[Scenario, ...]
    libraries: dict[str, str]


@cache
def _versions() -> tuple[tuple[str, str], ...]:
    found = [("crr-core", __version__), ("python", platform.python_version())]
    for name in LIBRARIES:
        found += [(name, each.version) for each in metadata.distributions(name=name)][:1]
    return tuple(found)


def library_versions() -> dict[str, str]:
    """The versions of all that the numbers depend on."""
    return dict(_versions())


def scenario(name: str, sources: Sequence[Source], spec: Specification, model: Model) -> Scenario:
    """Record what ``spec`` gives, with its defaults filled in and its small groups pooled.

    Args:
        name: What the scenario is called.
        sources, spec, model: The files, the choices, and ``spec.fit`` of their data.

    Example:
        >>> from crr_core import Specification, example, load
        >>> dataset = load(example("peru").source)
        >>> spec = Specification(dataset.reading, subset=("CVR", "DP"))
        >>> model = spec.fit(dataset.data)
        >>> round(scenario("Main", dataset.sources, spec, model).results.estimate)
        68373
    """
    if not sources:
        raise InputError(phrase("A saved analysis needs the data as a file. Load them from one."))
    spec.check_fit(model)
    if names_small_stratum(spec, model, SMALLEST_SAVED_GROUP):
        raise InputError(
            phrase(
                "The settings name a stratum of fewer than {smallest_saved_group} people, which a "
                "saved analysis must not. Give it no subset of its own, and compare other groups.",
                smallest_saved_group=SMALLEST_SAVED_GROUP,
            )
        )
    found = discreet(findings(model, spec, SMALLEST_SAVED_GROUP))
    files = tuple(Fingerprint(s.name, s.sha256, s.size) for s in sources)
    return Scenario(name, files, filled_in(spec, model), summary(found))


def check_names(scenarios: Sequence[Scenario]) -> None:
    """Scenarios are told apart by name."""
    if len({each.name for each in scenarios}) < len(scenarios):
        raise InputError(phrase("Two scenarios have the same name. Each needs its own."))


def saved_analysis(
    sources: Sequence[Source], spec: Specification, model: Model, scenarios: Sequence[Scenario] = ()
) -> SavedAnalysis:
    """All that goes in the file.

    Args:
        sources, spec, model: As in :func:`scenario`.
        scenarios: Pinned results to keep with it.

    Example:
        >>> from crr_core import Specification, example, load
        >>> dataset = load(example("peru").source)
        >>> spec = Specification(dataset.reading, subset=("CVR", "DP"))
        >>> model = spec.fit(dataset.data)
        >>> saved_analysis(dataset.sources, spec, model).current.results.observed
        24692
    """
    check_names(scenarios)
    return SavedAnalysis(scenario("", sources, spec, model), tuple(scenarios), library_versions())
