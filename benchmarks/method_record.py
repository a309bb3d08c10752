"""Put every method through the held-out checks of the published tables, and rank them."""

import argparse
import json
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np

from benchmarks.manual import markdown, write_tables
from benchmarks.published import TABLES
from benchmarks.track_record import trials_of
from crr_core import compare
from crr_core.arrays import Floats
from crr_core.comparators import METHODS, MethodResult
from crr_core.comparators.record import Attempt, Record
from crr_core.evidence.held_out import people_on

SHIPPED = Path(__file__).resolve().parents[1] / "crr_core" / "comparators" / "method_record.json"
LEVEL = 0.95
SHOWN = ("one-step", "loglinear-bic", "latent-class", "model-average", "chao")

Checks = list[tuple[str, Attempt]]


def attempts(methods: Sequence[str] = METHODS) -> dict[str, Checks]:
    """By method, each check of the track record, with the name of its source."""
    found: dict[str, Checks] = {}
    for table in TABLES:
        for trial in trials_of(data := table.data()):
            name = str(trial.list)
            each = compare(people_on(data, name), methods, subset=trial.subset, level=LEVEL)
            for method, result in each.methods.items():
                about = name, data.list_sizes[name], each.observed
                attempt = Attempt(*about, result.estimate, result.leading_interval)
                found.setdefault(method, []).append((table.name, attempt))
    return found


def record_of(method: str, checks: Checks) -> Record:
    """Each source counts the same, however many lists it has."""
    sizes = Counter(source for source, _ in checks)
    weights = [1 / sizes[source] for source, _ in checks]
    return Record.of(method, [each for _, each in checks], LEVEL, weights)


def _by_source(checks: Checks) -> Floats:
    sources = dict.fromkeys(source for source, _ in checks)
    return np.array([np.mean([a.score(LEVEL) for s, a in checks if s == own]) for own in sources])


def ranking(records: Sequence[Record], found: dict[str, Checks]) -> str:
    """The records, each with its distance from the best and the standard error over sources."""
    best, rows = _by_source(found[records[0].method]), []
    for r in records:
        gap = _by_source(found[r.method]) - best
        behind = f"{gap.mean():.1f} ± {gap.std(ddof=1) / math.sqrt(len(gap)):.1f}"
        row = [f"`{r.method}`", r.answered, f"{r.held} of {r.checks}", f"{r.coverage:.0%}"]
        row += [f"{r.width:.2f}", f"{r.error:.0%}", f"{r.bias:+.0%}".replace("-", "−")]
        rows.append([*row, f"{r.score:.1f}", behind if gap.any() else ""])
    head = ["Method", "Estimates", "Held the truth", "Sources weighted equally", "Width"]
    head += ["Median error", "Median signed error", "Interval score", "Behind the best"]
    return markdown(head, rows)


def _cell(result: MethodResult) -> str:
    if result.estimate is None or result.leading_interval is None:
        return "none"
    low, high = result.leading_interval
    span = f"{low:,.0f}–{high:,.0f}" if math.isfinite(high) else f"{low:,.0f} or more"
    return f"{result.estimate:,.0f} ({span}){'†' * (result.verdict.grade == 'doubtful')}"


def whole_tables() -> str:
    """The main methods on each published table."""
    rows = []
    for table in TABLES:
        found = compare(table.data(), SHOWN)
        rows.append([table.name, f"{found.observed:,}", *map(_cell, found.methods.values())])
    return markdown(["Table", "Documented", *(f"`{name}`" for name in SHOWN)], rows)


def main() -> None:
    """Print each method's record, and the totals that the main ones give."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.method_record", description=__doc__)
    parser.add_argument("--write", action="store_true", help="update the shipped file and docs")
    write, found = parser.parse_args().write, attempts()
    records = [record_of(method, checks) for method, checks in found.items()]
    records.sort(key=lambda each: round(each.score, 6))
    if write:
        short = [
            {k: round(v, 4) if isinstance(v, float) else v for k, v in asdict(each).items()}
            for each in records
        ]
        text = json.dumps({"records": short}).replace("{", "\n{").lstrip()
        SHIPPED.write_text(text + "\n", encoding="utf-8")
    tables = {"record": ranking(records, found), "tables": whole_tables()}
    print(*tables.values(), sep="\n\n")
    if write:
        write_tables("other-methods.md", tables)


if __name__ == "__main__":
    main()
