"""``crr run``: run a saved analysis again, and say what differs."""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass, replace

from crr_core.cli import flags
from crr_core.cli.estimate import describe
from crr_core.cli.output import say, terminal_progress
from crr_core.data.load import Dataset, load
from crr_core.data.source import Source
from crr_core.errors import CRRError, InputError
from crr_core.report.differences import differences, file_differences
from crr_core.report.plain import plain, plain_findings, to_json
from crr_core.report.saved import SavedAnalysis, Scenario, scenario
from crr_core.report.saved_format import loads
from crr_core.report.tables import scenario_table
from crr_core.studies.findings import Findings, findings


@dataclass(frozen=True, eq=False)
class Rerun:
    """A saved scenario on the files given now."""

    dataset: Dataset
    found: Findings
    now: Scenario
    differences: list[str]


def register(commands: flags.Commands) -> None:
    """Add the command."""
    parser = flags.add_command(commands, "run", "run a saved analysis again", run)
    parser.add_argument("analysis", metavar="ANALYSIS.json", help="a saved analysis")
    parser.add_argument("files", nargs="+", metavar="DATA", help="its data")
    flags.add_json_flag(parser)


def read_analysis(path: str) -> SavedAnalysis:
    """Open a saved analysis."""
    source = Source.from_path(path)
    return loads(source.content, source.name)


def rerun(analysis: SavedAnalysis, saved: Scenario, sources: Sequence[Source]) -> Rerun:
    """Read and fit as ``saved`` says, and compare the results."""
    try:
        dataset = load(saved.arranged(sources), saved.spec.reading)
        spec = replace(saved.spec, reading=dataset.reading)
        model = spec.fit(dataset.data, terminal_progress("Fitting"))
        found, now = findings(model, spec), scenario(saved.name, dataset.sources, spec, model)
    except CRRError as error:
        raise InputError(" ".join([*file_differences(saved, sources), str(error)])) from None
    return Rerun(dataset, found, now, differences(saved, sources, now.results, analysis.libraries))


def run(args: argparse.Namespace) -> None:
    """Run the analysis, and each pinned scenario that was made from the same files."""
    analysis = read_analysis(args.analysis)
    sources = [Source.from_path(path) for path in args.files]
    main = rerun(analysis, analysis.current, sources)
    pinned, changes = [], list(main.differences)
    for saved in analysis.scenarios:
        again = rerun(analysis, saved, sources) if saved.ran_on(sources) else None
        pinned.append((again.now if again else saved, again is not None))
        changes += [
            f"Scenario {saved.name}. {line}" for line in (again.differences if again else ())
        ]
    if args.json:
        rows = [{"name": s.name, "rerun": done, **plain(s.results)} for s, done in pinned]
        extra = {"reproduced": not changes, "differences": changes, "scenarios": rows}
        print(to_json(plain_findings(main.found) | extra))
        return
    kept = [s.name for s, done in pinned if not done]
    say(
        "\n".join(changes)
        or "The data and the results are the same as when the analysis was saved.",
        *describe(main.found),
        scenario_table([s for s, _ in pinned]).to_text(),
        f"Shown as saved, since they were made from other data: {'; '.join(kept)}." if kept else "",
    )
