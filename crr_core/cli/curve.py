"""``crr curve``: the specification curve."""

import argparse
from dataclasses import replace
from functools import cache

from crr_core.cli import flags
from crr_core.cli.data_flags import split_names
from crr_core.cli.output import notice_lines, say, terminal_progress
from crr_core.data.capture import CaptureData
from crr_core.data.load import parse, prepare
from crr_core.data.profiles import default_subset, profiles_of
from crr_core.errors import InputError
from crr_core.estimation.settings import check_floor, default_epsilon
from crr_core.report import study_sentences, study_tables
from crr_core.report.plain import plain, to_json
from crr_core.report.table import Table
from crr_core.studies.curve import Curve, CurvePoint, Plan, curve_points


def register(commands: flags.Commands) -> None:
    """Add the command."""
    parser = flags.add_command(commands, "curve", "estimate under many choices at once", run)
    flags.add_model_flags(parser)
    add = parser.add_argument_group("choices to try beside the baseline above").add_argument
    many = "; repeatable"
    add("--also-subset", type=split_names, action="append", metavar="A,B", help=f"a subset{many}")
    add(
        "--also-covariates",
        type=split_names,
        action="append",
        metavar="x,y",
        help=f'a whole covariate set, or "" for none{many}',
    )
    add("--also-learners", type=split_names, default=(), metavar="NAMES", help="learners")
    add("--also-epsilons", type=split_names, default=(), metavar="VALUES", help="floors")
    flags.add_json_flag(parser)


def _floor(text: str) -> float:
    try:
        return check_floor(float(text))
    except ValueError:
        raise InputError(f"--also-epsilons has {text!r}. Give numbers such as 0.01,0.02.") from None


def describe(curve: Curve) -> list[str]:
    """The range, the single changes, each choice's influence and every estimate."""
    full = study_tables.curve_table(curve)
    return [
        study_sentences.curve_sentence(curve),
        "\n".join(study_sentences.move_sentences(curve)),
        study_tables.influence_table(curve).to_text(),
        Table(full.columns[:-1], tuple(row[:-1] for row in full.rows)).to_text(),
    ]


def run(args: argparse.Namespace) -> None:
    """Fit every combination. Ctrl-C stops early and prints what is done."""
    dataset, spec = flags.load_from(args)
    subset = spec.subset or default_subset(dataset.data)
    default = default_epsilon(profiles_of(dataset.data, subset))
    plan = Plan(
        (subset, *(args.also_subset or ())),
        (spec.reading.covariates, *(args.also_covariates or ())),
        (spec.learner, *args.also_learners),
        (default if spec.epsilon is None else spec.epsilon, *map(_floor, args.also_epsilons)),
    )
    parsed = parse(dataset.sources, spec.reading)

    @cache
    def data_with(covariates: tuple[str, ...]) -> CaptureData:
        return prepare(parsed, replace(spec.reading, covariates=covariates)).data

    points: list[CurvePoint] = []
    progress, steps = terminal_progress("Estimating"), len(plan.combinations)
    try:
        for point in curve_points(plan, spec, lambda each: data_with(each.reading.covariates)):
            points.append(point)
            if progress:
                progress(len(points), steps)
    except KeyboardInterrupt:
        pass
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
