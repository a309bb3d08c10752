"""What differs between a saved analysis and the same analysis run again."""

import math
from collections.abc import Iterator, Mapping, Sequence

from crr_core.data.source import Source
from crr_core.messages import ENGLISH
from crr_core.report.saved import Scenario, library_versions
from crr_core.studies.summary import Summary

# Another processor may round the last digits of a fit differently.
TOLERANCE = 1e-6


def file_differences(saved: Scenario, sources: Sequence[Source]) -> list[str]:
    """Sentences on the files that are not the saved ones."""
    if saved.ran_on(sources):
        return []
    known, given = {f.sha256 for f in saved.files}, {s.sha256 for s in sources}
    now = [(s.name, s.sha256, s.size) for s in sources if s.sha256 not in known]
    before = [(f.name, f.sha256, f.size) for f in saved.files if f.sha256 not in given]
    return [
        "The data differ from those that the analysis was saved with.",
        *(
            f"{label}: {name}, {size:,} bytes, SHA-256 starting {sha256[:12]}."
            for label, files in (("Saved with", before), ("Given now", now))
            for name, sha256, size in files
        ),
    ]


def _figures(results: Summary) -> dict[str, float | None]:
    def ends(name: str, span: tuple[float, float] | None) -> dict[str, float | None]:
        return {f"{name}'s low end": span and span[0], f"{name}'s high end": span and span[1]}

    return {
        "People documented": results.observed,
        **{f"People on {name}": size for name, size in results.list_sizes.items()},
        "The estimate": results.estimate,
        "The standard error": results.se,
        **ends("The interval", results.ci_log),
        "The lower bound": results.lower,
        "The upper bound": results.upper,
        **ends("The δ interval", results.bounds_ci_log),
        **{f"The estimate for {name}": value for name, value in results.groups.items()},
    }


def result_differences(saved: Summary, now: Summary) -> Iterator[str]:
    """One sentence for each number that changed, and for a change of verdict."""
    before, after = _figures(saved), _figures(now)
    for name in before | after:
        old, new = before.get(name), after.get(name)
        if old is None or new is None:
            same = old is new
        else:
            same = math.isclose(old, new, rel_tol=0 if name.startswith("People") else TOLERANCE)
        if not same:
            digits = 2 if old and new and round(old) == round(new) else 0
            was, became = ("none" if v is None else f"{v:,.{digits}f}" for v in (old, new))
            yield f"{name}: {was} when saved, {became} now."
    if saved.assumption not in (None, now.assumption):
        yield f"The assumption: {saved.assumption} when saved, {now.assumption} now."
    grades = (each.calculation or each.grade for each in (saved, now))
    if len(set(names := [ENGLISH(f"grade.{grade}") for grade in grades])) > 1:
        was, became = names
        yield f"The verdict: {was} when saved, {became} now."
        for label, these, those in (("Only when saved", saved, now), ("Only now", now, saved)):
            known = {(each.code, each.severity) for each in those.warnings}
            own = [each for each in these.warnings if (each.code, each.severity) not in known]
            yield from (f"{label}: {each.message}" for each in own)


def differences(
    saved: Scenario, sources: Sequence[Source], now: Summary, libraries: Mapping[str, str]
) -> list[str]:
    """All that differs; empty if the result was reproduced. Versions count only as a cause."""
    changed = list(result_differences(saved.results, now))
    versions = [
        f"{name} was version {libraries[name]} and is now {version}."
        for name, version in library_versions().items()
        if changed and libraries.get(name, version) != version
    ]
    files = file_differences(saved, sources)
    if files and not changed:
        files.append("The results are nevertheless the same.")
    return [*files, *changed, *versions]
