"""CPU time to read a million rows, against another checkout of CRR, in one run."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks.replicates import COVARIATES, documented

_TIMED = """
import sys, time
from crr_core import Reading, Source, load
load(Source("first.csv", b"A,B\\n1,0\\n0,1\\n1,1\\n"))  # Late imports are not timed.
start = time.process_time()
data = load(sys.argv[2:], Reading(covariates=sys.argv[1].split(","))).data
print(time.process_time() - start, data.observed)
"""


def shapes(people: pd.DataFrame) -> dict[str, dict[str, pd.DataFrame]]:
    """The same people in each shape that the other checkout reads too, by file."""
    lists = [name for name in people.columns if name.startswith("in_")]
    rest = people.drop(columns=lists)
    own = {name: rest[people[name] == 1] for name in lists}
    first, *others = (people[name].astype(str) for name in lists)
    return {
        "A column for each list": {"columns": people},
        "Capture histories": {"histories": rest.assign(history=sum(others, first))},
        "A row for each person and list": {
            "long": pd.concat([frame.assign(source=name) for name, frame in own.items()])
        },
        "A file for each list": own,
    }


def seconds(checkout: Path, files: list[str], people: int) -> float:
    """One reading, with every column guessed, in a process of its own."""
    command = [sys.executable, "-c", _TIMED, COVARIATES, *files]
    where = os.environ | {"PYTHONPATH": str(checkout)}
    taken, observed = subprocess.check_output(command, cwd=checkout, env=where).split()
    if int(observed) != people:
        raise SystemExit(f"{checkout} read {int(observed)} people, not {people}.")
    return float(taken)


def main() -> None:
    """Take turns between the two checkouts, and keep the best time of each."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reading", description=__doc__)
    parser.add_argument("other", type=Path, help="the folder of the other checkout")
    parser.add_argument("--people", type=int, default=1_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    checkouts = Path(__file__).parents[1], args.other.resolve()
    print("| Shape | This checkout, s | The other, s | Ratio |\n" + "| --- " * 4 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for shape, frames in shapes(documented(args.people)[0]).items():
            files = [str(Path(folder, f"{name}.csv")) for name in frames]
            for file, frame in zip(files, frames.values(), strict=True):
                csv.write_csv(pa.Table.from_pandas(frame, preserve_index=False), file)
            rounds = [
                [seconds(c, files, args.people) for c in checkouts] for _ in range(args.rounds)
            ]
            ours, theirs = map(min, zip(*rounds, strict=True))
            print(f"| {shape} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} |", flush=True)


if __name__ == "__main__":
    main()
