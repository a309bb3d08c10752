"""The tables of the diagnostics and of the studies that guide an analyst's choices."""

import math
from collections.abc import Iterable

from crr_core.estimation.calibration import Calibration
from crr_core.estimation.diagnostics import FEW_RECORDS, Diagnostics
from crr_core.estimation.estimate import Estimate
from crr_core.evidence.held_out import Interaction
from crr_core.messages import ENGLISH
from crr_core.report.table import Cell, Headcount, Share, Table
from crr_core.studies.curve import Curve, option_label
from crr_core.studies.paper_simulation import PaperSimulation
from crr_core.studies.self_check import SelfCheck
from crr_core.studies.subsets import Candidate, Candidates

CHOICE_NAMES = {
    "subset": "subset",
    "covariates": "covariates",
    "learner": "learner",
    "epsilon": "ε",
}


def _result(value: float, se: float, span: tuple[float, float], observed: int) -> dict[str, Cell]:
    names = ("Estimate", "Interval from", "Interval to")
    return {n: Headcount(v, se, observed) for n, v in zip(names, (value, *span), strict=True)}


def diagnostics_table(estimate: Estimate) -> Table:
    """Each measurement, with what a healthy one looks like."""
    d, se, fit = estimate.diagnostics, estimate.se, estimate.diagnostics.calibration
    gain = 1 - fit.log_loss / fit.log_loss_no_covariates
    errors = "Small beside the standard error"
    errors += "" if estimate.failed else f", {ENGLISH.number(se)}"
    rows: list[tuple[Cell, ...]] = [
        ("Records with a floored probability", Share(d.floored_records), "Few"),
        ("Estimated unseen that rest on them", Share(d.floored_unseen), "Little: ε sets this part"),
        ("Change when ε is halved", Headcount(d.floor_shift, 0), errors),
        ("Estimated unseen that rest on tiny, unfloored ones", Share(d.sparse_unseen), "None"),
        ("Records with a probability of zero", Share(d.empty_cell_records), "None"),
        ("Records capped in the bounds", Share(d.capped_records), "None"),
        ("Estimated unseen that rest on those", Share(d.capped_unseen), "None"),
        (f"People in the rarest profile, {d.rarest_profile}", d.rarest_count, "Dozens or more"),
        (f"Variance from {FEW_RECORDS} records", Share(d.top_variance_share), "Well under half"),
        ("Spread between repeats", Headcount(d.repeat_spread, 0), errors),
        ("Bias expected from the learner's noise", Headcount(d.noise_bias, 0), errors),
        ("Plug-in minus one-step", Headcount(d.plugin_gap, 0), errors),
        ("Log-loss", round(fit.log_loss, 4), "Below that with no covariates"),
        ("Log-loss with no covariates", round(fit.log_loss_no_covariates, 4), ""),
        ("Log-loss saved by the covariates", Share(gain), "Not negative"),
    ]
    if opinion := d.second_opinion:
        rows += [
            (
                "The automatic learner's estimate",
                Headcount(opinion.estimate, opinion.se),
                "Close by",
            ),
            (
                "Its chance that our 95% interval holds the total",
                Share(opinion.agreement),
                "Near 95%",
            ),
        ]
    return Table(("Measurement", "Value", "Healthy"), tuple(rows))


def calibration_table(calibration: Calibration) -> Table:
    """Predicted and actual members of each profile, in bins of rising probability."""
    return Table(
        ("Profile", "People in the bin", "Predicted", "Found"),
        tuple(
            (each.profile, round(people), expected, round(found))
            for each in calibration.profiles
            for people, expected, found in zip(each.people, each.expected, each.found, strict=True)
        ),
    )


def gamma_table(diagnostics: Diagnostics) -> Table:
    """Quantiles of γ."""
    rows = tuple((Share(share), Share(gamma)) for share, gamma in diagnostics.gamma_quantiles)
    return Table(("Records at or below", "γ"), rows)


def reach_table(diagnostics: Diagnostics) -> Table:
    """Who is least likely to be recorded."""
    return Table(
        ("Covariate", "Value", "Documented", "Estimated share on any list"),
        tuple(
            (r.covariate, r.value, r.observed, Share(r.gamma)) for r in diagnostics.least_recorded
        ),
    )


def self_check_table(check: SelfCheck) -> Table:
    """One row a simulated data set."""
    return Table.of(
        {"Draw": draw, "True total": check.true_total} | _result(value, 0, span, 0)
        for draw, (value, span) in enumerate(zip(check.estimates, check.intervals, strict=True), 1)
    )


def simulation_table(simulation: PaperSimulation) -> Table:
    """The data of the paper's Figures 1 and 2."""
    return Table(
        ("b", "α", "Estimator", "Bias", "Mean squared error", "Coverage"),
        tuple(
            (r.b, r.alpha, r.estimator, r.bias, r.mse, Share(r.coverage))
            for r in simulation.results
        ),
    )


def subset_table(found: Candidates, estimates: bool = True) -> Table:
    """The candidate subsets, with or without their no-covariate estimates."""

    def row(each: Candidate) -> dict[str, Cell]:
        cells: dict[str, Cell] = {
            "Subset": ", ".join(each.subset),
            "Rarest profile": each.rarest_profile,
            "People in it": each.rarest_count,
            "Identified": "yes" if each.identified else f"no: {each.empty_profiles} empty",
        }
        e = each.estimate
        if not estimates or e is None:
            return cells
        cells |= _result(e.estimate, e.se, e.ci_log, e.observed)
        return cells | {"Verdict": ENGLISH(f"grade.{e.verdict.grade}")}

    return Table.of(map(row, found.candidates))


def interaction_table(found: Iterable[Interaction]) -> Table:
    """The interactions that can be measured, on the δ scale."""
    return Table(
        ("Among people on", "People", "Interaction", "Interval from", "Interval to", "Factor"),
        tuple((i.among, i.people, i.value, *i.interval, math.exp(i.value)) for i in found),
    )


def curve_table(curve: Curve) -> Table:
    """Every combination, the smallest estimate first and those with none last."""
    points = [*curve.ranked, *(point for point in curve.points if point.grade == "failed")]
    rows: list[dict[str, Cell]] = [
        {
            "Subset": option_label(curve.plan, "subset", p.choices.subset),
            "Covariates": ", ".join(p.choices.covariates) or "none",
            "Learner": p.choices.learner,
            "ε": p.choices.epsilon,
            **_result(p.estimate, p.se, p.ci_log, curve.observed),
            "Verdict": ENGLISH(f"grade.{p.grade}"),
            "Reasons": " ".join(p.reasons),
        }
        for p in points
    ]
    return Table.of(rows)


def influence_table(curve: Curve) -> Table:
    """How far each choice typically moves the estimate."""
    rows = ((CHOICE_NAMES[f], Headcount(v, v)) for f, v in curve.influence.items())
    return Table(("Choice", "Typical range of the estimate"), tuple(rows))
