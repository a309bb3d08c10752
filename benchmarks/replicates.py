"""Peak memory of ``crr estimate --replicates`` on a hundred files of 200,000 records."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv
from scipy.special import expit

COVARIATES = "year,department,sex,age"
MOST_BYTES = 2e9
_CRR = "import sys; from crr_core.cli import main; sys.exit(main())"


def documented(size: int) -> tuple[pd.DataFrame, int]:
    """``size`` people on three lists that are independent given the covariates, and the total."""
    rng, drawn = np.random.default_rng(0), 3 * size
    year, place = rng.integers(1985, 2005, drawn), rng.integers(0, 25, drawn)
    male, age = rng.random(drawn) < 0.8, rng.integers(1, 80, drawn)
    reach, late = rng.normal(0, 0.4, 25)[place], (year - 1995) / 10
    scores = np.array([reach + 0.4 * late, reach + 0.3 * male, 0.3 * late - age / 100])
    on = rng.random((3, drawn)) < expit(scores - 1)
    seen = np.flatnonzero(on.any(axis=0))[:size]
    columns = {
        "id": np.arange(drawn),
        **{f"in_{number}": row * 1 for number, row in enumerate(on, 1)},
        "year": year,
        "department": np.char.add("D", place.astype(str)),
        "sex": np.where(male, "M", "F"),
        "age": age,
    }
    return pd.DataFrame(columns).iloc[seen], int(seen[-1]) + 1


def replicates(people: pd.DataFrame, count: int) -> Iterator[pd.DataFrame]:
    """The same people, with a fifth of their ages drawn anew each time."""
    rng = np.random.default_rng(1)
    unknown = rng.random(len(people)) < 0.2
    for _ in range(count):
        yield people.assign(age=people["age"].mask(unknown, rng.integers(1, 80, len(people))))


def main() -> None:
    """Write the files to a temporary folder, and run the command in a process of its own."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.replicates", description=__doc__)
    parser.add_argument("--replicates", type=int, default=100)
    parser.add_argument("--records", type=int, default=200_000)
    args = parser.parse_args()
    people, total = documented(args.records)
    with tempfile.TemporaryDirectory() as folder:
        files = [str(Path(folder, f"r{number + 1}.csv")) for number in range(args.replicates)]
        for file, frame in zip(files, replicates(people, args.replicates), strict=True):
            csv.write_csv(pa.Table.from_pandas(frame, preserve_index=False), file)
        words = ["estimate", *files, "--replicates", "--covariates", COVARIATES, "--json"]
        found = json.loads(subprocess.check_output([sys.executable, "-c", _CRR, *words]))
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print("| Replicates | Records in each | Peak MB | CPU seconds | Error |\n" + "| --- " * 5 + "|")
    print(
        f"| {found['pooling']['count']} | {found['observed']:,} | {peak / 1e6:,.0f} "
        f"| {used.ru_utime + used.ru_stime:,.0f} | {found['estimate'] / total - 1:+.2%} |"
    )
    print(f"\nUnder 2 GB: {'met' if peak < MOST_BYTES else 'missed'}.")


if __name__ == "__main__":
    main()
