"""``crr run``: run a saved analysis again, and say what differs."""

import argparse
from collections.abc import Sequence

from crr_core.cli.estimate import describe
from crr_core.cli.output import say, terminal_progress
from crr_core.data.source import Source, on_disk
from crr_core.report.plain import plain, plain_findings, to_json
from crr_core.report.rerun import Rerun, rerun
from crr_core.report.saved_format import loads
from crr_core.report.tables import scenario_settings, scenario_table


def rerun_files(analysis: str, files: Sequence[str]) -> Rerun:
    """Open a saved analysis and its data, and run it."""
    source = Source.from_path(analysis)
    saved = loads(source.content, source.name)
    return rerun(saved, [on_disk(path) for path in files], terminal_progress("Running"))


def _scenario_blocks(again: Rerun) -> list[str]:
    blocks = [scenario_table(again.scenarios, settings=False).trimmed().to_text()]
    for each in again.scenarios:
        lines = [f"{each.name}: {scenario_settings(each)}"]
        if not each.ran_on(again.dataset.sources):
            lines.append("- Shown as saved, since it was made from other data.")
        blocks.append("\n".join([*lines, *(f"- {w.message}" for w in each.results.warnings)]))
    return blocks


def run(args: argparse.Namespace) -> None:
    """Run the analysis, and each pinned scenario that was made from the same files."""
    again = rerun_files(args.analysis, args.files)
    if args.json:
        rows = [
            {"name": each.name, "rerun": each.ran_on(again.dataset.sources), **plain(each.results)}
            for each in again.scenarios
        ]
        extra = {"reproduced": again.reproduced, "differences": again.differences}
        print(to_json(plain_findings(again.found) | extra | {"scenarios": rows}))
        return
    say(
        "\n".join(again.differences)
        or "The data and the results are the same as when the analysis was saved.",
        *describe(again.found),
        *_scenario_blocks(again),
    )
