"""Time and memory of matching 10,000 and 100,000 rows, each in a process of its own.

python -m benchmarks.matching.scale
"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from benchmarks.matching.scoring import accuracy
from benchmarks.matching.worlds import LISTS, World
from crr_core import Reading, Source, load


def measured(rows: int) -> dict[str, float]:
    """From CSV files to ten pooled matchings. Both sizes draw on the same names, days and places."""
    people = round(rows / sum(LISTS.values()) / 1.02)
    world = World("scale", "spanish", people=people, surnames=5000, places=200, days=3000)
    frames = world.draw(0)
    files = [
        Source(f"{name}.csv", frame[list(world.fields)].to_csv(index=False).encode())
        for name, frame in frames.items()
    ]
    truth = {name: np.where(f["unnamed"] == "", f["person"], -1) for name, f in frames.items()}
    # Importing Splink is not part of either time.
    load(
        [Source(each.name, b"\n".join(each.content.split(b"\n")[:50])) for each in files],
        Reading(match=True),
    )
    steps = [time.process_time()]
    dataset = load(files, Reading(match=True), lambda *_: steps.append(time.process_time()))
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
