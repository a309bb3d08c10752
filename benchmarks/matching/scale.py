"""Time and memory of matching 10,000 and 100,000 rows, each in a process of its own.

python -m benchmarks.matching.scale
"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from benchmarks.matching.scoring import accuracy, files_of, truth_of
from benchmarks.matching.worlds import LISTS, World
from crr_core import Reading, load


def measured(rows: int) -> dict[str, float]:
    """From CSV files to ten pooled matchings. Both sizes have the same names, days and places."""
    people = round(rows / sum(LISTS.values()) / 1.02)
    world = World("scale", "spanish", people=people, surnames=5000, places=200, days=3000)
    frames = world.draw(0)
    files, truth = files_of(frames, world.fields), truth_of(frames)
    # Importing Splink is not part of either time.
    load(
        files_of({n: f[:50] for n, f in frames.items()}, world.fields), Reading(match=world.fields)
    )
    steps = [time.process_time()]
    dataset = load(files, Reading(match=world.fields), lambda *_: steps.append(time.process_time()))
    steps.append(time.process_time())
    assert dataset.matching is not None
    precision, recall = accuracy(dataset.matching.people(), truth)
    return {
        "rows": sum(map(len, truth.values())),
        "seconds": steps[-1] - steps[0],
        "longest step": float(np.diff(steps).max()),
        "peak MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        "pairs": dataset.matching.candidates,
        "precision": precision,
        "recall": recall,
    }


def main() -> None:
    """Print both sizes, and the ratio of their processor times."""
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        small, large = pool.map(measured, (10_000, 100_000))
    for each in (small, large):
        print("; ".join(f"{name} {round(value, 3):,}" for name, value in each.items()))
    print(f"ratio of times {large['seconds'] / small['seconds']:.1f}")


if __name__ == "__main__":
    main()
