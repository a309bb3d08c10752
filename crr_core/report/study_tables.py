"""The tables of the diagnostics and of the studies that guide an analyst's choices."""

from crr_core.estimation.calibration import Calibration
from crr_core.estimation.diagnostics import FEW_RECORDS, Diagnostics
from crr_core.estimation.estimate import Estimate
from crr_core.figures.names import group_name
from crr_core.messages import ENGLISH, Messages
from crr_core.report.table import Cell, Headcount, Share, Table
from crr_core.studies.curve import Curve, option_label
from crr_core.studies.paper_simulation import PaperSimulation
from crr_core.studies.self_check import SelfCheck
from crr_core.studies.subsets import Candidate, Candidates


def _result(
    value: float, se: float, span: tuple[float, float], observed: int, m: Messages
) -> dict[str, Cell]:
    names = (m("label.estimate"), m("label.low"), m("label.high"))
    return {n: Headcount(v, se, observed) for n, v in zip(names, (value, *span), strict=True)}


def diagnostics_table(estimate: Estimate, m: Messages = ENGLISH) -> Table:
    """Each measurement, with what a healthy one looks like."""
    d, fit, none = estimate.diagnostics, estimate.diagnostics.calibration, m.t("None")
    gain = round(1 - fit.log_loss / fit.log_loss_no_covariates, 3) + 0.0
    small = m.t("Small beside the standard error")
    small += "" if estimate.failed else f", {m.number(estimate.se)}"
    rows: list[tuple[Cell, ...]] = [
        (m.t("Records with a floored probability"), Share(d.floored_records), m.t("Few")),
        (
            m.t("Estimated unseen that rest on them"),
            Share(d.floored_unseen),
            m.t("Little: ε sets this part"),
        ),
        (m.t("Change when ε is halved"), Headcount(d.floor_shift, 0), small),
        (m.t("Estimated unseen that rest on tiny, unfloored ones"), Share(d.sparse_unseen), none),
        (m.t("Records with a probability of zero"), Share(d.empty_cell_records), none),
        (m.t("Records capped in the bounds"), Share(d.capped_records), none),
        (m.t("Estimated unseen that rest on those"), Share(d.capped_unseen), none),
        (
            m.t("People in the rarest profile, {profile}", profile=d.rarest_profile),
            d.rarest_count,
            m.t("Dozens or more"),
        ),
        (
            m.t("Variance from {count:n} records", count=FEW_RECORDS),
            Share(d.top_variance_share),
            m.t("Well under half"),
        ),
        (
            m.t("Standard error that the learnt probabilities imply"),
            Headcount(d.implied_se, 0),
            m.t("Not far above the estimate's own"),
        ),
        (m.t("Spread between repeats"), Headcount(d.repeat_spread, 0), small),
        (m.t("Bias expected from the learner's noise"), Headcount(d.noise_bias, 0), small),
        (m.t("Plug-in minus one-step"), Headcount(d.plugin_gap, 0), small),
        (
            m.t("Error in predicting a person's lists (log-loss) that the covariates remove"),
            Share(gain),
            m.t("Not negative"),
        ),
    ]
    if opinion := d.second_opinion:
        rows += [
            (
                m.t("The automatic learner's estimate"),
                Headcount(opinion.estimate, opinion.se),
                m.t("Close by"),
            ),
            (
                m.t("Its chance that our 95% interval holds the total"),
                Share(opinion.agreement),
                m.t("Near 95%"),
            ),
        ]
    return Table((m.t("Measurement"), m.t("Value"), m.t("Healthy")), tuple(rows), m)


def calibration_table(calibration: Calibration, m: Messages = ENGLISH) -> Table:
    """Predicted and actual members of each profile, in bins of rising probability."""
    rows = tuple(
        (each.profile, round(people), expected, round(found))
        for each in calibration.profiles
        for people, expected, found in zip(each.people, each.expected, each.found, strict=True)
    )
    columns = (m.t("Profile"), m.t("People in the bin"), m.t("Predicted"), m.t("Found"))
    return Table(columns, rows, m)


def gamma_table(diagnostics: Diagnostics, m: Messages = ENGLISH) -> Table:
    """Quantiles of γ."""
    rows = tuple((Share(share), Share(gamma)) for share, gamma in diagnostics.gamma_quantiles)
    return Table((m.t("Records at or below"), "γ"), rows, m)


def reach_table(diagnostics: Diagnostics, m: Messages = ENGLISH) -> Table:
    """Who is least likely to be recorded."""
    share, least = m.t("Estimated share on any list"), diagnostics.least_recorded
    rows = tuple((r.covariate, group_name(r.value, m), r.observed, Share(r.gamma)) for r in least)
    return Table((m.t("Covariate"), m.t("Value"), m("label.documented"), share), rows, m)


def self_check_table(check: SelfCheck, m: Messages = ENGLISH) -> Table:
    """One row a simulated data set."""
    rows = (
        {m.t("Draw"): draw, m.t("True total"): check.true_total} | _result(value, 0, span, 0, m)
        for draw, (value, span) in enumerate(zip(check.estimates, check.intervals, strict=True), 1)
    )
    return Table.of(rows, m)


def simulation_table(simulation: PaperSimulation, m: Messages = ENGLISH) -> Table:
    """The data of the paper's Figures 1 and 2."""
    names = {"one-step": m.t("one-step"), "plug-in": m.t("plug-in")}
    rows = tuple(
        (r.b, r.alpha, names[r.estimator], r.bias, r.mse, Share(r.coverage))
        for r in simulation.results
    )
    columns = ("b", "α", m.t("Estimator"), m.t("Bias"), m("label.mse"), m("label.coverage"))
    return Table(columns, rows, m)


def subset_table(found: Candidates, estimates: bool = True, m: Messages = ENGLISH) -> Table:
    """The candidate subsets, with or without their no-covariate estimates."""

    def row(each: Candidate) -> dict[str, Cell]:
        empty = m.t("no: {count:n} empty", count=each.empty_profiles)
        cells: dict[str, Cell] = {
            m("label.subset"): ", ".join(each.subset),
            m.t("Rarest profile"): each.rarest_profile,
            m.t("People in it"): each.rarest_count,
            m.t("Identified"): m("label.yes") if each.identified else empty,
        }
        e = each.estimate
        if not estimates or e is None:
            return cells
        return cells | {
            **_result(e.estimate, e.se, e.ci_log, e.observed, m),
            m("label.calculation"): m(f"grade.{e.verdict.calculation}"),
            m("label.assumption"): m(f"standing.{e.verdict.assumption.replace(' ', '_')}"),
        }

    return Table.of(map(row, found.candidates), m)


def curve_table(curve: Curve, m: Messages = ENGLISH) -> Table:
    """Every combination, the smallest estimate first and those with none last."""
    points = [*curve.ranked, *(point for point in curve.points if point.grade == "failed")]
    rows: list[dict[str, Cell]] = [
        {
            m("label.subset"): option_label(curve.plan, "subset", p.choices.subset, m),
            m.t("Covariates"): ", ".join(p.choices.covariates) or m.t("none"),
            m.t("Learner"): p.choices.learner,
            "ε": p.choices.epsilon,
            **_result(p.estimate, p.se, p.ci_log, curve.observed, m),
            m("scenario.verdict"): m(f"grade.{p.grade}"),
            m.t("Reasons"): " ".join(map(m.say, p.reasons)),
        }
        for p in points
    ]
    return Table.of(rows, m)


def influence_table(curve: Curve, m: Messages = ENGLISH) -> Table:
    """How far each choice typically moves the estimate."""
    names = {
        "subset": m("label.subset"),
        "covariates": m.t("Covariates"),
        "learner": m.t("Learner"),
        "epsilon": "ε",
    }
    rows = tuple((names[field], Headcount(v, v)) for field, v in curve.influence.items())
    return Table((m.t("Choice"), m.t("Typical range of the estimate")), rows, m)
