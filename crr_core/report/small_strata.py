"""Keeping small strata and small imputed counts out of the report and the saved analysis."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from crr_core.comparators import Comparison
from crr_core.estimation.verdict import verdict
from crr_core.model import Model
from crr_core.notices import Notice, notice
from crr_core.report.suppression import UNNAMED, WITHHELD, nearest
from crr_core.spec import Specification
from crr_core.studies.findings import Findings
from crr_core.studies.groups import Groups

_UNCOVERED = ("stratum_not_identified", "strata_no_estimate")


def _names(warning: Notice) -> tuple[str, ...]:
    values = dict(warning.values)
    names = values.get("strata", values.get("stratum", ()))
    return names if isinstance(names, tuple) else (str(names),)


def naming_only(named: Collection[str], warnings: Iterable[Notice]) -> tuple[Notice, ...]:
    """The warnings, with no name or count of any other stratum.

    The people in uncovered strata, less those in the named ones, would give the others away.
    """
    warnings = list(warnings)
    uncovered = {name for each in warnings if each.code in _UNCOVERED for name in _names(each)}
    kept = []
    for each in warnings:
        values, shown = dict(each.values), tuple(n for n in _names(each) if n in named)
        if each.code == "strata_uncovered" and not (uncovered and uncovered <= set(named)):
            values["count"] = WITHHELD
        elif shown == _names(each):
            kept.append(each)
            continue
        elif "stratum" in values:
            continue
        else:
            values["strata"] = (*shown, UNNAMED)
        try:
            kept.append(notice(each.code, each.severity, **values))
        except (KeyError, TypeError, ValueError):
            continue  # A saved warning that today's templates do not fit cannot be reworded.
    return tuple(kept)


def _named(found: Findings) -> set[str]:
    return {each.name for each in found.strata or ()}


def discreet(found: Findings) -> Findings:
    """Findings whose warnings say nothing of the strata that their table pools."""
    if not found.strata:
        return found
    warnings = naming_only(_named(found), found.estimate.warnings)
    evidence = found.estimate.evidence
    own = [each for each in warnings if each not in (evidence.warnings if evidence else ())]
    judged = verdict(own, found.estimate.failed, evidence)
    return replace(found, estimate=replace(found.estimate, warnings=warnings, verdict=judged))


def discreet_comparison(comparison: Comparison, found: Findings) -> Comparison:
    """The same for the other methods."""
    methods = {
        name: replace(each, warnings=naming_only(_named(found), each.warnings))
        for name, each in comparison.methods.items()
    }
    return replace(comparison, methods=methods)


def names_small_stratum(spec: Specification, model: Model, limit: int) -> bool:
    """Whether the settings themselves name a stratum of fewer than ``limit`` people."""
    if not model.strata:
        return False
    groups, names = model.strata.grouping, {name for name, _ in spec.stratum_subsets}
    names |= set(spec.contrast or ()) if spec.by == spec.strata else set()
    return any(
        n in names and size < limit for n, size in zip(groups.names, groups.known, strict=True)
    )


def imputed_step(groups: Groups | None, limit: int) -> int:
    """What imputed counts are rounded to: exact ones would give a small one by subtraction."""
    return 2 * limit if any(0 < each.imputed < limit for each in groups or ()) else 1


def with_rounded_imputed(groups: Groups, step: int) -> Groups:
    """The groups with their imputed people rounded to ``step``, and their shares to a tenth."""

    def coarse(warning: Notice) -> Notice:
        values = dict(warning.values)
        if warning.code != "group_imputed" or not isinstance(share := values["share"], float):
            return warning
        return notice(warning.code, warning.severity, **values | {"share": round(share, 1)})

    if step == 1:
        return groups
    rounded = (
        replace(
            each,
            imputed=nearest(each.imputed, step),
            warnings=tuple(map(coarse, each.warnings)),
        )
        for each in groups
    )
    return replace(groups, groups=tuple(rounded))
