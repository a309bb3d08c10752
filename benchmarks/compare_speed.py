"""What the other methods cost, as ratios within one run."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.manual import markdown, write_tables
from benchmarks.published import TABLES, Published
from crr_core.comparators.model_average import model_average
from crr_core.comparators.selection import best_model
from crr_core.comparators.table import table_of

ROOT = Path(__file__).resolve().parents[1]
PERU, KOSOVO = TABLES[:2]
MADE_UP = "100 11000 010 7000 001 5000 110 2400 101 1700 011 1200 111 700"
TIMED = """
import sys, time, pandas
from crr_core import CaptureData, compare
words = sys.argv[1].split()
rows = [[*map(int, p), int(n)] for p, n in zip(words[::2], words[1::2])]
data = CaptureData.from_frame(pandas.DataFrame(rows, columns=[*"ABCn"]), [*"ABC"], count="n")
start = time.process_time()
compare(data, seed=int(sys.argv[2]))
print(time.process_time() - start)
"""


def _comparison(checkout: Path, table: Published, seed: int) -> float:
    """The default set of methods, in a new Python that imports the package from ``checkout``."""
    words = [sys.executable, "-c", TIMED, table.cells, str(seed)]
    env = os.environ | {"PYTHONPATH": str(checkout.resolve()), "OPENBLAS_NUM_THREADS": "1"}
    return float(subprocess.check_output(words, env=env, cwd=tempfile.gettempdir()))


def _timed(run: Callable[[], object], _: int) -> float:
    start = time.process_time()
    run()
    return time.process_time() - start


Timer = Callable[[int], float]


def _contests(earlier: Path | None) -> Mapping[str, tuple[Timer, str, Timer]]:
    kosovo = table_of(KOSOVO.data())
    search = partial(best_model, "loglinear-bic", kosovo)
    larger = replace(kosovo, count=kosovo.count * 10**6)
    found: dict[str, tuple[Timer, str, Timer]] = {
        "The BIC search on Kosovo, with 1,000 draws": (
            partial(_timed, search),
            "One search",
            partial(_timed, partial(search, draws=0)),
        ),
        "`model-average` on Kosovo's counts times a million": (
            partial(_timed, partial(model_average, larger)),
            "On Kosovo",
            partial(_timed, partial(model_average, kosovo)),
        ),
    }
    made_up = replace(PERU, name="29,000 made-up people", cells=MADE_UP)
    for table in (made_up, replace(PERU, name="Peru's 24,692 people")) if earlier else ():
        found[f"All methods, {table.name} on three lists"] = (
            partial(_comparison, ROOT, table),
            "The last release",
            partial(_comparison, earlier or ROOT, table),
        )
    return found


def main() -> None:
    """Run each pair in turns, with a new seed each round, and print the median processor times."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare_speed", description=__doc__)
    parser.add_argument("--earlier", type=Path, metavar="FOLDER", help="the last release's source")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--write", action="store_true", help="update the docs")
    options, rows = parser.parse_args(), []
    for name, (ours, against, theirs) in _contests(options.earlier).items():
        times = [(ours(seed), theirs(seed)) for seed in range(options.rounds)]
        own, other = map(median, zip(*times, strict=True))
        rows.append([name, f"{own:.3g}", against, f"{other:.3g}", f"{own / other:.2f}"])
    print(table := markdown(["Work", "Seconds", "Against", "Seconds", "Ratio"], rows))
    if options.write:
        write_tables("other-methods.md", {"speed": table})


if __name__ == "__main__":
    main()
