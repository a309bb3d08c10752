"""``crr sensitivity``: the estimate against ε, the bounds against δ, and both at once."""

import argparse
from collections.abc import Sequence
from dataclasses import fields

from crr_core.cli.estimate import settings_line
from crr_core.cli.inputs import load_from
from crr_core.cli.output import notice_lines, say, terminal_progress
from crr_core.estimation.bounds import Bounds
from crr_core.estimation.point import Point
from crr_core.estimation.settings import check_delta, check_floor
from crr_core.evidence.held_out import measured_interactions
from crr_core.messages import ENGLISH
from crr_core.report import sentences, study_sentences, study_tables, tables
from crr_core.report.plain import plain, to_json
from crr_core.report.table import Table
from crr_core.studies import sweeps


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


def run(args: argparse.Namespace) -> None:
    """Print the sweeps, the ε × δ grid and the interactions that can be measured."""
    epsilons = tuple(map(check_floor, args.epsilons or ()))
    deltas = tuple(map(check_delta, args.deltas or ()))
    dataset, spec = load_from(args)
    model = spec.fit(dataset.data, terminal_progress("Fitting"))
    level, floor = spec.level, spec.gamma_floor
    estimate = model.estimate(spec.epsilon, level, gamma_floor=floor)
    along = epsilons or sweeps.epsilons_with(estimate.epsilon)
    rows = epsilons or sweeps.GRID_EPSILONS
    at = {e: model.estimate(e, level, gamma_floor=floor) for e in {*along, *rows}}
    steps = deltas or sorted({*sweeps.deltas_reaching(spec.delta), spec.delta or 0.0})
    sweep = sweeps.sweep_delta(model, steps, spec.epsilon, level, gamma_floor=floor)
    grid = sweeps.sweep_grid(model, rows, deltas or sweeps.GRID_DELTAS, level, gamma_floor=floor)
    guides = measured_interactions(dataset.data, model.subset, level)
    if args.json:
        points = [
            plain(Point(**{each.name: getattr(at[e], each.name) for each in fields(Point)}))
            | {"grade": at[e].verdict.grade}
            for e in along
        ]
        cells = [plain(b) | {"grade": at[b.epsilon].verdict.grade} for row in grid for b in row]
        parts = {"by_epsilon": points, "by_delta": sweep, "grid": cells, "interactions": guides}
        shared = {
            "observed": estimate.observed,
            "subset": model.subset,
            "pooling": estimate.pooling,
        }
        print(to_json(shared | parts | {"warnings": estimate.warnings}))
        return
    grades = {e: "" if at[e].verdict.grade == "sound" else at[e].verdict.grade for e in rows}
    by_epsilon = tables.epsilon_table([at[e] for e in along]).trimmed().to_text()
    measured = study_tables.interaction_table(guides).to_text()
    limits = f"{study_sentences.GUIDE_NOT_TEST} {sentences.guides_scope(model)}".strip()
    guide = f"Interactions on other lists. {limits}\n{measured}"
    say(
        f"{sentences.answer(estimate)}\n{sentences.assumption(model)}",
        notice_lines(estimate.warnings),
        f"The estimate against ε\n{by_epsilon}",
        f"The bounds against δ\n{tables.bounds_table(sweep).trimmed().to_text()}",
        f"The bounds over ε and δ, without their intervals\n{_grid_text(grid, grades)}",
        guide if guides else "",
        settings_line(model, estimate.epsilon),
    )
