"""From diagnostics to warnings, and from warnings to one verdict."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from crr_core.estimation.diagnostics import FEW_RECORDS, Diagnostics
from crr_core.estimation.evidence import Evidence, Standing
from crr_core.estimation.point import Point
from crr_core.estimation.rounding import rounded
from crr_core.estimation.second_opinion import disagreement
from crr_core.estimation.support import SPARSE_COUNT
from crr_core.estimation.total import Pooling
from crr_core.messages import ENGLISH, Messages
from crr_core.notices import Notice, Severity, notice

Grade = Literal["sound", "caution", "doubtful", "failed"]

THIN = 20
VERY_THIN = 5
MUCH = 0.2
MOST = 0.5


@dataclass(frozen=True)
class Verdict:
    """How far the numbers can be trusted: the calculation, the assumption, and both together.

    Attributes:
        grade: That of the calculation, but never "sound" if the assumption is contradicted.
        calculation: The grade of the calculation alone.
        assumption: "contradicted", "not contradicted", "not checkable" or "pending".
    """

    grade: Grade
    reasons: tuple[Notice, ...]
    calculation: Grade = "sound"
    assumption: Standing = "pending"

    def headline(self, messages: Messages = ENGLISH) -> str:
        """The verdict in one sentence."""
        alone = self.grade == "caution" and self.calculation == "sound"
        return messages("verdict.assumption_only" if alone else f"verdict.{self.grade}")

    def caveat(self, messages: Messages = ENGLISH) -> str:
        """How the assumption stands."""
        return messages(f"verdict.assumption.{self.assumption.replace(' ', '_')}")

    def next_steps(self, messages: Messages = ENGLISH) -> tuple[str, ...]:
        """What to try, without repeats."""
        return tuple(dict.fromkeys(filter(None, (r.advice(messages) for r in self.reasons))))


def verdict(
    warnings: Sequence[Notice], failed: bool = False, evidence: Evidence | None = None
) -> Verdict:
    """The worst warning sets the grade. Notes do not count."""
    serious = [each for each in warnings if each.severity == "serious"]
    cautions = [each for each in warnings if each.severity == "caution"]
    own: Grade = (
        "failed" if failed else "doubtful" if serious else "caution" if cautions else "sound"
    )
    against = evidence.warnings if evidence else ()
    grade: Grade = "caution" if against and own == "sound" else own
    standing = evidence.standing if evidence else "pending"
    return Verdict(grade, (*serious, *against, *cautions), own, standing)


def thin_severity(count: float) -> Severity | None:
    """How grave it is that an overlap holds only this many people."""
    return "serious" if count < VERY_THIN else "caution" if count < THIN else None


def thin_profile(profile: str, count: int) -> Iterator[Notice]:
    """Warn when the rarest profile is too small for a normal approximation."""
    if severity := thin_severity(count):
        yield notice("thin_profile", severity, profile=profile, count=count)


def share_severity(share: float) -> Severity | None:
    """How grave it is that this share of an estimate rests on weak ground."""
    return "serious" if share > MOST else "caution" if share > MUCH else None


def shift_severity(shift: float, se: float) -> Severity | None:
    """How grave a move of the estimate is, beside its standard error."""
    return "serious" if abs(shift) > 2 * se else "caution" if abs(shift) > se else None


def floor_warning(epsilon: float, records: float, unseen: float) -> Iterator[Notice]:
    """Warn when floored probabilities carry much of the estimated unseen."""
    if severity := share_severity(unseen):
        code = "floor_drives" if severity == "serious" else "floor_matters"
        yield notice(code, severity, epsilon=epsilon, records=records, unseen=unseen)


def shift_warning(result: Point, shift: float) -> Iterator[Notice]:
    """Warn when halving ε moves the estimate by more than sampling error would."""
    if severity := shift_severity(shift, result.se):
        code = "floor_holds_down" if shift > 0 else "floor_holds_up"
        yield notice(code, severity, half=result.epsilon / 2, shift=rounded(abs(shift), result.se))


def support_warnings(found: Diagnostics) -> Iterator[Notice]:
    """Warn of probabilities that the records do not back, which a low floor leaves unmarked."""
    if severity := share_severity(found.sparse_unseen):
        yield notice("sparse_overlap", severity, unseen=found.sparse_unseen, limit=SPARSE_COUNT)
    if records := found.empty_cell_records:
        yield notice("empty_cells", "serious" if records > MUCH else "caution", records=records)


def narrow_warning(result: Point, implied_se: float) -> Iterator[Notice]:
    """Warn when the probabilities imply a far larger error than the records happen to show."""
    if result.se > 0 and 1.5 < (times := implied_se / result.se) < math.inf:
        yield notice("too_narrow", "serious" if times > 2 else "caution", times=round(times, 1))


def pooling_warnings(pooling: Pooling, unknown: Mapping[str, int]) -> Iterator[Notice]:
    """Say what was imputed or pooled, and what share of the variance that adds."""
    about = {"versions": pooling.count, "share": round(pooling.between_share, 2)}
    if pooling.kind in ("replicates", "matchings"):
        yield notice(f"{pooling.kind}_pooled", "note", **about)
    if unknown:
        yield notice("imputed", "note", count=pooling.imputed, columns=tuple(unknown), **about)
    if pooling.of_versions and pooling.between_share > MOST:
        yield notice(f"{pooling.kind}_differ", "caution", **about)


def warnings_for(result: Point, found: Diagnostics, has_covariates: bool) -> Iterator[Notice]:
    """Every warning that the diagnostics support."""
    if result.failure:
        yield result.failure
    yield from floor_warning(result.epsilon, found.floored_records, found.floored_unseen)
    yield from shift_warning(result, found.floor_shift)
    yield from support_warnings(found)
    yield from thin_profile(found.rarest_profile, found.rarest_count)
    if result.se > 0.5 * result.unseen > 0:
        yield notice("imprecise", "caution", share=result.se / result.unseen)
    if not has_covariates:
        return
    yield from narrow_warning(result, found.implied_se)
    yield from disagreement(result, found.second_opinion)
    if found.top_variance_share > 0.6:
        yield notice("few_records", "caution", count=FEW_RECORDS, share=found.top_variance_share)
    if found.repeat_spread > 0.7 * result.se:
        yield notice("unstable_split", "caution", spread=rounded(found.repeat_spread, result.se))
    if abs(found.noise_bias) > 0.7 * result.se:
        yield notice("noisy_learner", "caution", bias=rounded(abs(found.noise_bias), result.se))
    if abs(found.plugin_gap) > max(3 * result.se, 0.1 * result.unseen):
        yield notice("plugin_gap", "caution", gap=rounded(abs(found.plugin_gap), result.se))
    fit = found.calibration
    if fit.log_loss > 1.02 * fit.log_loss_no_covariates:
        yield notice("overfit", "caution")
