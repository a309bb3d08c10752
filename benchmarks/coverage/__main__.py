"""Measure how often the intervals cover. A stopped run carries on where it left off."""

import argparse
import re
import sys
from pathlib import Path

from benchmarks.coverage.development import DEVELOPMENT
from benchmarks.coverage.draws import run
from benchmarks.coverage.held_out import DEPENDENT, HELD_OUT
from benchmarks.coverage.tables import all_tables
from crr_core import LEARNERS

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "coverage.md"
GROUPS = {"held-out": HELD_OUT, "dependent": DEPENDENT, "development": DEVELOPMENT}


def main() -> None:
    """Add the missing draws, then print the tables."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.coverage", description=__doc__)
    parser.add_argument("--learners", nargs="+", choices=LEARNERS, default=LEARNERS)
    parser.add_argument("--worlds", nargs="+", choices=GROUPS, default=["held-out", "dependent"])
    parser.add_argument("--draws", type=int, help="draws a world (400 for auto, else 100)")
    parser.add_argument("--write", action="store_true", help="update docs/coverage.md")
    options = parser.parse_args()
    names = [world.name for group in options.worlds for world in GROUPS[group]]
    for learner in options.learners:
        usual = 400 if learner == "auto" else 100
        for done, total in run(learner, names, usual if options.draws is None else options.draws):
            if done % 100 == 0 or done == total:
                print(f"{learner}: {done} of {total}", file=sys.stderr, flush=True)
    tables = all_tables()
    if not options.write:
        print(*(f"{name}\n\n{table}\n" for name, table in tables.items()), sep="\n")
        return
    text = re.sub(
        r"<!-- table: (\S+) -->.*?<!-- end -->",
        lambda found: f"<!-- table: {found[1]} -->\n{tables[found[1]]}\n<!-- end -->",
        MANUAL.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    MANUAL.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
