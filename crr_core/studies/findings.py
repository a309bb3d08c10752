"""Everything that one specification asks for, computed from one fit."""

from dataclasses import dataclass, replace

from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.model import Model
from crr_core.spec import Specification
from crr_core.studies.contrast import Contrast, contrast_groups
from crr_core.studies.groups import Groups, estimate_groups
from crr_core.studies.match_error import MatchError, match_error
from crr_core.studies.tipping import TippingPoint, group_tipping_point, total_tipping_point


@dataclass(frozen=True, eq=False)
class Findings:
    """Results beside the specification that gave them, its subset, ε and repeats filled in."""

    spec: Specification
    model: Model
    estimate: Estimate
    bounds: Bounds | None = None
    groups: Groups | None = None
    contrast: Contrast | None = None
    tipping_point: TippingPoint | None = None
    group_tipping_point: TippingPoint | None = None
    strata: Groups | None = None
    match_error: MatchError | None = None


def filled_in(spec: Specification, model: Model) -> Specification:
    """Replace defaults with the values used, so that a later change of defaults changes nothing."""
    repeats = model.repeats if model.data.covariates else spec.repeats
    return replace(
        spec,
        subset=spec.subset if model.strata else model.subset,
        epsilon=model.floors(spec.epsilon)[0],
        repeats=repeats,
        imputations=model.imputations or spec.imputations,
    )


def findings(model: Model, spec: Specification, min_size: int = 0) -> Findings:
    """Work out the parts that ``spec`` names. The checks on the assumption are run if pending.

    Groups smaller than ``min_size`` are pooled, and a contrast with one of them is left out.
    """
    epsilon, delta, level = spec.epsilon, spec.delta, spec.level
    model.evidence()
    estimate = model.estimate(epsilon, level, gamma_floor=spec.gamma_floor)
    filled = filled_in(spec, model)
    found = Findings(filled, model, estimate)
    if delta is not None:
        found = replace(found, bounds=model.bounds(delta, epsilon, level, **spec.bounding))
    if spec.threshold is not None:
        tip = total_tipping_point(model, spec.threshold, epsilon, level, **spec.bounding)
        found = replace(found, tipping_point=tip)
    if any(shares := (spec.missed_matches or 0.0, spec.false_matches or 0.0)):
        found = replace(found, match_error=match_error(model, *shares, epsilon, level))

    def split_by(column: str) -> Groups:
        settings = (model, column, epsilon, delta, level)
        return estimate_groups(*settings, **spec.bounding, min_size=min_size)

    if model.strata:
        found = replace(found, strata=split_by(model.strata.column))
    if spec.by is None:
        return found
    groups = split_by(spec.by)
    found = replace(found, groups=groups)
    if spec.contrast is None:
        return found
    claim = (model, spec.by, spec.contrast[0], spec.contrast[1], epsilon)
    contrast = contrast_groups(*claim, delta, level, **spec.bounding)
    if not set(spec.contrast) <= {group.name for group in groups}:
        return replace(found, spec=replace(filled, contrast=None))
    tip = group_tipping_point(*claim, level, **spec.bounding)
    return replace(found, contrast=contrast, group_tipping_point=tip)
