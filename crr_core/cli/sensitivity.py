"""``crr sensitivity``: the estimate against ε, the bounds against δ, both at once, and matching."""

import argparse
from collections.abc import Sequence
from dataclasses import fields

from crr_core.cli.estimate import settings_line
from crr_core.cli.evidence import held_out_blocks
from crr_core.cli.inputs import load_from
from crr_core.cli.output import say
from crr_core.cli.verdict import answer_blocks, checked_fit, lines, verdict_blocks
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.estimate import Estimate
from crr_core.estimation.point import Point
from crr_core.estimation.settings import check_delta, check_floor
from crr_core.evidence.held_out import measured_interactions
from crr_core.messages import ENGLISH
from crr_core.report import evidence_sentences, sentences, tables
from crr_core.report.matching import match_error_table
from crr_core.report.plain import plain, plain_evidence, to_json
from crr_core.report.table import Table
from crr_core.studies import sweeps
from crr_core.studies.match_error import shares_reaching, sweep_match_error


def _cell(bounds: Bounds) -> str:
    if bounds.failed:
        return "failed"
    ends = sentences.bounds_numbers(bounds)
    return ENGLISH.format("{lower:n}–{upper:n}", **ends) + "*" * bool(bounds.warnings)


def _grid_text(grid: Sequence[Sequence[Bounds]], grades: dict[float, str]) -> str:
    columns = ("ε", *(f"δ = {each.delta:g}" for each in grid[0]), "Note")
    rows = tuple((f"{row[0].epsilon:g}", *map(_cell, row), grades[row[0].epsilon]) for row in grid)
    capped = any(each.warnings and not each.failed for row in grid for each in row)
    key = "\n* Capped by the floor on γ, so the bounds need not widen with δ." if capped else ""
    return Table(columns, rows).trimmed().to_text() + key


def _grades(estimate: Estimate) -> dict[str, str]:
    return {"grade": estimate.verdict.grade, "calculation": estimate.verdict.calculation}


def run(args: argparse.Namespace) -> None:
    """Print the sweeps, the ε × δ grid and the δ that the evidence calls for."""
    epsilons = tuple(map(check_floor, args.epsilons or ()))
    deltas = tuple(map(check_delta, args.deltas or ()))
    dataset, spec = load_from(args)
    model = checked_fit(dataset, spec)
    level, floor = spec.level, spec.gamma_floor
    estimate = model.estimate(spec.epsilon, level, gamma_floor=floor)
    along = epsilons or sweeps.epsilons_with(estimate.epsilon)
    rows = epsilons or sweeps.GRID_EPSILONS
    at = {e: model.estimate(e, level, gamma_floor=floor) for e in {*along, *rows}}
    steps = deltas or sorted(
        {*sweeps.deltas_for(model, spec.direction, spec.delta), spec.delta or 0.0}
    )
    sweep = sweeps.sweep_delta(model, steps, spec.epsilon, level, **spec.bounding)
    grid = sweeps.sweep_grid(model, rows, deltas or sweeps.GRID_DELTAS, level, **spec.bounding)
    missed, false = spec.missed_matches or 0.0, spec.false_matches or 0.0
    shares = [(each, false) for each in sorted({*shares_reaching(missed)[::5], missed})]
    errors = sweep_match_error(model, shares, spec.epsilon, level)
    if args.json:
        guides = measured_interactions(dataset.data, model.subset, level)
        points = [
            plain(Point(**{each.name: getattr(at[e], each.name) for each in fields(Point)}))
            | _grades(at[e])
            for e in along
        ]
        cells = [plain(b) | _grades(at[b.epsilon]) for row in grid for b in row]
        parts = {"by_epsilon": points, "by_delta": sweep, "grid": cells, "interactions": guides}
        parts["by_missed_matches"] = errors
        print(to_json(plain_evidence(model, estimate) | {"direction": spec.direction} | parts))
        return
    grades = {e: "" if (grade := at[e].verdict.calculation) == "sound" else grade for e in rows}
    by_epsilon = tables.epsilon_table([at[e] for e in along]).trimmed().to_text()
    side = "" if spec.direction == "both" else ENGLISH(f"tipping.{spec.direction}")
    chosen = ""
    if spec.delta is not None and not estimate.failed:
        bounds = model.bounds(spec.delta, spec.epsilon, level, **spec.bounding)
        chosen = sentences.weighed_bounds(bounds, estimate)
    say(
        *answer_blocks(model, estimate),
        chosen,
        *verdict_blocks(model, estimate),
        lines("The estimate against ε", by_epsilon),
        lines("The bounds against δ", side, tables.bounds_table(sweep).trimmed().to_text()),
        lines("The bounds over ε and δ, without their intervals", side, _grid_text(grid, grades)),
        lines("The estimate against errors of matching", match_error_table(errors).to_text()),
        *held_out_blocks(model, model.evidence(level)),
        evidence_sentences.record_sentence(estimate),
        settings_line(model, estimate.epsilon),
    )
