"""``crr match``: from lists of names to people, with the pairs that are in doubt."""

import argparse
import shlex

import pandas as pd

from crr_core.cli.files import existing, write_file
from crr_core.cli.inputs import load_from
from crr_core.cli.output import notice_lines, say, terminal_progress
from crr_core.data.load import Dataset
from crr_core.data.matching.decisions import FORMAT, dump_decisions
from crr_core.data.matching.review import DoubtfulPair
from crr_core.data.reading import AUTO
from crr_core.report import matching as words
from crr_core.report.notation import join_names
from crr_core.report.plain import plain, to_json
from crr_core.report.table import Table
from crr_core.studies.match_thresholds import match_thresholds


def threshold_blocks(dataset: Dataset, subset: tuple[str, ...] | None, level: float) -> list[str]:
    """The estimate against the threshold, if CRR did the matching."""
    if dataset.linked is None:
        return []
    found = match_thresholds(dataset, subset, level, progress=terminal_progress("Thresholds"))
    return [words.threshold_sentence(found), words.threshold_table(found).to_text()]


def _people_csv(people: pd.DataFrame) -> bytes:
    cells = (
        (each.astype(str) if each.dtype.kind == "M" else each)
        .astype(object)
        .where(each.notna(), None)
        for _, each in people.items()
    )
    return Table(tuple(people.columns), tuple(zip(*cells, strict=True))).to_csv()


def _pair_block(pair: DoubtfulPair) -> str:
    rows = shlex.quote(join_names(f"{name}:{row}" for name, row in (pair.left, pair.right)))
    how = f"To decide: --same {rows} or --different {rows}"
    return "\n".join([words.pair_table(pair).to_text(), words.pair_sentence(pair), how])


def _is_people(content: bytes) -> bool:
    heading = content.partition(b"\r\n")[0]
    return heading.startswith('"person",'.encode("utf-8-sig")) and heading.endswith(b',"rows"')


def run(args: argparse.Namespace) -> None:
    """Match, write what was asked for, and say how sure the matching is."""
    if args.output is not None:
        existing(args.output, _is_people, "a table of people from crr match")
    if args.save_decisions is not None:
        existing(args.save_decisions, lambda old: FORMAT.encode() in old, "a file of decisions")
    args.match = args.match or AUTO
    dataset, spec = load_from(args)
    assert dataset.linked is not None
    matching, people, done = dataset.linked.matching, dataset.linked.people_table(), []
    shown, doubtful = matching.review(args.review), len(matching.review())
    if args.output is not None:
        write_file(args.output, _people_csv(people))
        done.append(
            f"Wrote {args.output}. It is one matching, so an estimate from it leaves out the doubt "
            "about the links."
        )
    if args.save_decisions is not None:
        write_file(args.save_decisions, dump_decisions(dataset.reading.decisions))
        done.append(f"Wrote {args.save_decisions}. Decisions: {len(dataset.reading.decisions):,}.")
    if args.json:
        names = ("left", "right", "probability", "linked", "priority")
        result = {
            "lists": matching.lists,
            "fields": matching.fields,
            "people": len(people),
            "candidates": matching.candidates,
            "doubt": matching.doubt,
            "doubtful": doubtful,
            "review": [{name: getattr(pair, name) for name in names} for pair in shown],
            "thresholds": plain(match_thresholds(dataset)),
            "warnings": dataset.data.notices,
        }
        print(to_json(result))
        return
    rows = len(dataset.linked.table)
    say(
        f"In the likeliest matching, the {rows:,} rows are {len(people):,} people. Other plausible "
        f"matchings decide the doubtful pairs differently. Pairs in doubt: {doubtful:,}."
        + (" See them with --review 10." if doubtful and not shown else ""),
        notice_lines(dataset.data.notices),
        *threshold_blocks(dataset, None, spec.level),
        *map(_pair_block, shown),
        "\n".join([*done, "For the estimate, run crr estimate on the same files with --match."]),
    )
