"""Measure how often the intervals cover. A stopped run carries on where it left off."""

import argparse
import sys

from benchmarks.coverage.draws import GROUPS, run
from benchmarks.coverage.tables import tables_of
from benchmarks.manual import write_tables
from crr_core.options import LEARNERS, TREATMENTS


def main() -> None:
    """Add the missing draws, then print the tables."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.coverage", description=__doc__)
    parser.add_argument(
        "--learners", nargs="+", choices=(*LEARNERS, *TREATMENTS), help="or treatments, with auto"
    )
    parser.add_argument(
        "--worlds", nargs="+", choices=GROUPS, default=["held-out", "dependent", "unknown", "few"]
    )
    parser.add_argument(
        "--draws", type=int, help="draws a world (400 for auto and impute, else 100)"
    )
    parser.add_argument("--write", action="store_true", help="update docs/reference/coverage.md")
    options = parser.parse_args()
    for group in options.worlds:
        names = [world.name for world in GROUPS[group]]
        fitted = ["auto"] if group == "few" else TREATMENTS if "unknown" in group else LEARNERS
        for learner in options.learners or fitted:
            usual = 400 if learner in ("auto", "impute") else 100
            draws = usual if options.draws is None else options.draws
            for done, total in run(learner, names, draws):
                if done % 100 == 0 or done == total:
                    print(f"{group}, {learner}: {done} of {total}", file=sys.stderr, flush=True)
    tables = {name: table for group in options.worlds for name, table in tables_of(group).items()}
    if not options.write:
        print(*(f"{name}\n\n{table}\n" for name, table in tables.items()), sep="\n")
        return
    write_tables("coverage.md", tables)


if __name__ == "__main__":
    main()
