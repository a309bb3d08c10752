"""How long help takes, against importing pandas: ``python -m benchmarks.startup``."""

import subprocess
import sys
import time
from statistics import median

ROUNDS = 9
BASELINE = "import pandas"
CONTENDERS = {
    BASELINE: ["-c", BASELINE],
    "crr --help": ["-m", "crr_core", "--help"],
    "crr estimate --help": ["-m", "crr_core", "estimate", "--help"],
    "crr --version": ["-m", "crr_core", "--version"],
}


def main() -> None:
    """Start each in a new Python, in turns, and print the medians."""
    seconds: dict[str, list[float]] = {name: [] for name in CONTENDERS}
    for _ in range(ROUNDS):
        for name, arguments in CONTENDERS.items():
            start = time.perf_counter()
            subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
            seconds[name].append(time.perf_counter() - start)
    print("| Command | Seconds | Ratio |\n| --- | --- | --- |")
    for name, times in seconds.items():
        ratio = median(times) / median(seconds[BASELINE])
        print(f"| `{name}` | {median(times):.2f} | {ratio:.2f} |")


if __name__ == "__main__":
    main()
