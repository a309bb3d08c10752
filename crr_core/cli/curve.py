"""``crr curve``: the specification curve."""

import argparse
from contextlib import closing, suppress
from dataclasses import replace
from functools import lru_cache

from crr_core.cli.inputs import load_from
from crr_core.cli.output import notice_lines, say, terminal_progress
from crr_core.data.capture import CaptureData
from crr_core.data.load import parse, prepare
from crr_core.data.profiles import default_subset, profiles_of, require_identified
from crr_core.report import study_sentences, study_tables
from crr_core.report.plain import plain, to_json
from crr_core.report.table import Table
from crr_core.spec import Specification
from crr_core.studies.curve import Curve, CurvePoint, Plan, curve_points


def _plan(args: argparse.Namespace, data: CaptureData, spec: Specification) -> Plan:
    """Every choice is checked here, before the first fit."""
    own = () if spec.strata else default_subset(data) if spec.subset is None else spec.subset
    subsets = (spec.subset or own, *(args.also_subset or ()))
    for subset in filter(None, subsets):
        profiles_of(data, subset)
    if not spec.strata:
        require_identified(data, profiles_of(data, own))
    return Plan(
        subsets,
        (spec.reading.covariates, *(args.also_covariates or ())),
        (spec.learner, *(replace(spec, learner=name).learner for name in args.also_learners or ())),
        (spec.epsilon, *(args.also_epsilons or ())),
    )


def describe(curve: Curve) -> list[str]:
    """The range, the single changes, each choice's influence, every estimate and its warnings."""
    full = study_tables.curve_table(curve)
    numbered = list(enumerate(full.rows, 1))
    table = Table(("Row", *full.columns[:-1]), tuple((n, *row[:-1]) for n, row in numbered))
    alone = len(curve.plan.combinations) == 1
    return [
        study_sentences.curve_sentence(curve),
        "Name other choices to try with the --also flags; see crr curve --help." if alone else "",
        "\n".join(study_sentences.move_sentences(curve)),
        study_tables.influence_table(curve).to_text() if curve.influence else "",
        table.to_text() if numbered else "",
        "\n".join(f"- Row {n}: {row[-1]}" for n, row in numbered if row[-1]),
    ]


def run(args: argparse.Namespace) -> None:
    """Fit every combination. Ctrl-C stops early and prints what is done."""
    dataset, spec = load_from(args)
    plan = _plan(args, dataset.data, spec)
    parsed = parse(dataset.sources, spec.reading)

    @lru_cache(maxsize=1 if dataset.data.replicates else None)
    def data_with(covariates: tuple[str, ...]) -> CaptureData:
        if dataset.data.replicates and covariates == spec.reading.covariates:
            return dataset.data
        reading = replace(spec.reading, covariates=covariates)
        return prepare(parsed, reading, terminal_progress("Reading")).data

    points: list[CurvePoint] = []
    progress, steps = terminal_progress("Estimating"), len(plan.combinations)
    coming = curve_points(plan, spec, lambda each: data_with(each.reading.covariates))
    with suppress(KeyboardInterrupt), closing(coming):
        for point in coming:
            points.append(point)
            if progress:
                progress(len(points), steps)
    curve = Curve(plan, dataset.data.observed, tuple(points))
    if args.json:
        rows = [p.choices._asdict() | plain(p) for p in curve.points]
        result = {"points": [{k: v for k, v in r.items() if k != "choices"} for r in rows]}
        extra = {"influence": curve.influence, "complete": curve.complete}
        print(
            to_json(
                {"observed": curve.observed, **result, **extra, "warnings": dataset.data.notices}
            )
        )
    else:
        stopped = "" if curve.complete else f"Stopped after {len(points)} of {steps} estimates."
        say(stopped, *describe(curve), notice_lines(dataset.data.notices))
