"""What differs between a saved analysis and the same analysis run again."""

import math
from collections.abc import Iterator, Mapping, Sequence

from crr_core.data.account import keyed, told
from crr_core.data.source import Source
from crr_core.messages import phrase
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
        phrase("The data differ from those that the analysis was saved with."),
        *(
            phrase(
                "{label}: {name}, {size:n} bytes, SHA-256 starting {start}.",
                label=label,
                name=name,
                size=size,
                start=sha256[:12],
            )
            for label, files in ((phrase("Saved with"), before), (phrase("Given now"), now))
            for name, sha256, size in files
        ),
    ]


def _people(results: Summary) -> dict[str, float | None]:
    on = {phrase("People on {name}", name=name): size for name, size in results.list_sizes.items()}
    return dict([(phrase("People documented"), results.observed), *on.items()])


def _figures(results: Summary) -> dict[str, float | None]:
    interval, outer = (each or (None, None) for each in (results.ci_log, results.bounds_ci_log))
    return _people(results) | {
        phrase("The estimate"): results.estimate,
        phrase("The standard error"): results.se,
        phrase("The interval's low end"): interval[0],
        phrase("The interval's high end"): interval[1],
        phrase("The lower bound"): results.lower,
        phrase("The upper bound"): results.upper,
        phrase("The δ interval's low end"): outer[0],
        phrase("The δ interval's high end"): outer[1],
        **{phrase("The estimate for {name}", name=n): v for n, v in results.groups.items()},
    }


def _changed(what: str, was: str, now: str) -> str:
    return phrase("{what}: {was} when saved, {now} now.", what=what, was=was, now=now)


def _written(value: float | None, closely: bool) -> str:
    if value is None:
        return phrase("none")
    return f"{value:,.2f}" if closely else phrase("{value:n}", value=value)


def result_differences(saved: Summary, now: Summary) -> Iterator[str]:
    """One sentence for each number that changed, and for a change of verdict."""
    before, after = _figures(saved), _figures(now)
    for name in before | after:
        old, new = before.get(name), after.get(name)
        if old is None or new is None:
            same = old is new
        else:
            same = math.isclose(old, new, rel_tol=0 if name in _people(now) else TOLERANCE)
        if not same:
            closely = bool(old and new and round(old) == round(new))
            yield _changed(name, _written(old, closely), _written(new, closely))
    if saved.assumption not in (None, now.assumption):
        yield _changed(phrase("The assumption"), str(saved.assumption), str(now.assumption))
    was, became = (keyed(f"grade.{each.calculation or each.grade}") for each in (saved, now))
    if was != became:
        yield _changed(phrase("The verdict"), was, became)
        for label, these, those in (
            (phrase("Only when saved"), saved, now),
            (phrase("Only now"), now, saved),
        ):
            known = {(each.code, each.severity) for each in those.warnings}
            own = [each for each in these.warnings if (each.code, each.severity) not in known]
            yield from (phrase("{label}: {text}", label=label, text=told(each)) for each in own)


def differences(
    saved: Scenario, sources: Sequence[Source], now: Summary, libraries: Mapping[str, str]
) -> list[str]:
    """All that differs; empty if the result was reproduced. Versions count only as a cause."""
    changed = list(result_differences(saved.results, now))
    versions = [
        phrase(
            "{name} was version {was} and is now {now}.",
            name=name,
            was=libraries[name],
            now=version,
        )
        for name, version in library_versions().items()
        if changed and libraries.get(name, version) != version
    ]
    files = file_differences(saved, sources)
    if files and not changed:
        files.append(phrase("The results are nevertheless the same."))
    return [*files, *changed, *versions]
