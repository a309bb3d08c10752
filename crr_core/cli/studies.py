"""``crr subsets``, ``check`` and ``simulate``: the studies around an estimate."""

import argparse

from crr_core.cli.estimate import settings_line
from crr_core.cli.inputs import load_from
from crr_core.cli.output import notice_lines, say, terminal_progress
from crr_core.report import study_sentences as words
from crr_core.report import study_tables
from crr_core.report.plain import plain, to_json
from crr_core.studies.paper_simulation import paper_simulation
from crr_core.studies.self_check import self_check
from crr_core.studies.subsets import candidate_subsets

OVER_REPLICATES = (
    "A profile's size is its smallest in any replicate, and the estimates pool the replicates."
)
CHOOSE_BY_KNOWLEDGE = (
    "Choose by how the lists were gathered: the best subset is lists that did not share sources or "
    "refer cases to each other, with enough people in the rarest profile. Never choose by result."
)


def run_subsets(args: argparse.Namespace) -> None:
    """Print the candidate subsets, with their no-covariate estimates."""
    data = load_from(args)[0].data
    found = candidate_subsets(data)
    if not args.json:
        table = study_tables.subset_table(found).to_text()
        intro = f"{words.subsets_sentence(found)} The estimates use no covariates."
        intro += f" {OVER_REPLICATES}" * bool(data.replicates)
        say(intro, CHOOSE_BY_KNOWLEDGE, table, notice_lines(data.notices))
        return
    rows = [
        {name: getattr(each, name) for name in ("subset", "rarest_profile", "rarest_count")}
        | {"identified": each.identified, "empty_profiles": each.empty_profiles}
        | {n: getattr(each.estimate, n, None) for n in ("estimate", "se", "ci_log", "verdict")}
        for each in found.candidates
    ]
    counts = {"identified": found.identified, "possible": found.possible}
    print(to_json({"subsets": rows, **counts, "warnings": data.notices}))


def run_check(args: argparse.Namespace) -> None:
    """Simulate from the fitted model, and print bias and coverage."""
    dataset, spec = load_from(args)
    model = spec.fit(dataset.data, terminal_progress("Fitting"))
    progress = terminal_progress("Simulating")
    check = self_check(model, spec.epsilon, spec.level, args.draws, spec.seed, progress=progress)
    if args.json:
        extra = {"undercovers": check.undercovers, "warnings": dataset.data.notices}
        print(to_json(plain(check) | extra))
    else:
        short = "The interval misses more often than it should. Do not rely on these settings."
        say(
            words.self_check_sentence(check),
            short if check.undercovers else "",
            "The simulated data meet the assumption about the lists, so this does not test it.",
            words.self_check_limits(model),
            settings_line(model, model.floors(spec.epsilon)[0]),
            notice_lines(dataset.data.notices),
        )


def run_simulate(args: argparse.Namespace) -> None:
    """Print the data of the paper's Figures 1 and 2."""
    found = paper_simulation(args.draws, seed=args.seed, progress=terminal_progress("Simulating"))
    say(to_json(found) if args.json else study_tables.simulation_table(found).to_text())
