"""Hold out each list of the published tables, and measure the δ needed to reach its true size."""

import argparse
import json
import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import fmean, median

import numpy as np
from scipy.optimize import minimize_scalar

from benchmarks.manual import markdown, write_tables
from benchmarks.published import TABLES
from crr_core import CaptureData
from crr_core.arrays import Floats, Interval
from crr_core.batch import Fitter
from crr_core.data.profiles import identified_subsets
from crr_core.estimation.benchmark import BENCHMARK_LEVEL, TrackRecord
from crr_core.estimation.evidence import Trial
from crr_core.estimation.intervals import log_spread
from crr_core.evidence.held_out import held_out, people_on

SHIPPED = Path(__file__).resolve().parents[1] / "crr_core" / "estimation" / "track_record.json"


@dataclass(frozen=True)
class Check:
    """One held-out list, and what the same check finds within its own people."""

    source: str
    trial: Trial
    inner: tuple[Trial, ...]

    @property
    def covered(self) -> bool:
        """Whether the 95% interval held the truth."""
        low, high = self.trial.total.log(0.95)
        return low <= self.trial.truth <= high


Ranges = Callable[[Check], Interval]


def trials_of(data: CaptureData, lists: int = 2) -> list[Trial]:
    """Each list by the default pair of the others, or by their best-supported larger subset."""
    found = []
    for name in data.lists if len(data.lists) > lists else ():
        larger = [s for s in identified_subsets(people_on(data, name)) if len(s) == lists]
        if lists == 2 or larger:
            found.append(held_out(data, name, None if lists == 2 else larger[0], Fitter()))
    return [each for each in found if isinstance(each, Trial)]


def checks_of(lists: int) -> list[Check]:
    """Every check of every table."""
    return [
        Check(table.name, trial, tuple(trials_of(people_on(data, str(trial.list)))))
        for table in TABLES
        for data in [table.data()]
        for trial in trials_of(data, lists)
    ]


def _weights(checks: Sequence[Check]) -> list[float]:
    sizes = Counter(each.source for each in checks)
    return [1 / sizes[each.source] / len(sizes) for each in checks]


def record_of(checks: Sequence[Check], least_sd: float = 0.0) -> TrackRecord:
    """Maximum likelihood for a normal law, with each check's own noise added to its variance."""
    weight = np.array(_weights(checks))
    needed, noise = np.array([(c.trial.shift.value, c.trial.shift.se**2) for c in checks]).T

    def centre(sd: float) -> float:
        return float(np.average(needed, weights=weight / (sd**2 + noise)))

    def loss(sd: float) -> float:
        variance = sd**2 + noise
        return float(weight @ (np.log(variance) + (needed - centre(sd)) ** 2 / variance))

    sd = max(float(minimize_scalar(loss, bounds=(0, 5), method="bounded").x), least_sd)
    used = {each.source for each in checks}
    sources = tuple(f"{table.name}: {table.credit}" for table in TABLES if table.name in used)
    counts = len(checks[0].trial.subset), len(checks), sum(each.covered for each in checks)
    return TrackRecord(*counts, sources, round(centre(sd), 3), round(sd, 3))


def records(pairs: Sequence[Check], triples: Sequence[Check]) -> list[TrackRecord]:
    """The triples are too few and too noisy to show a narrower spread than the pairs have."""
    first = record_of(pairs)
    return [first, record_of(triples, first.sd)]


def totals_under(record: TrackRecord, check: Check) -> Interval:
    """The benchmark range of the check's own estimate."""
    total = check.trial.total
    unseen = total.value - total.observed
    low, high = record.reach(log_spread(unseen, total.se))
    return total.observed + unseen * math.exp(low), total.observed + unseen * math.exp(high)


def _updated(record: TrackRecord, check: Check, shared: float) -> TrackRecord:
    """Moved and narrowed by its inner checks, if a source has ``shared`` of the variance."""
    between, within = shared * record.sd**2, (1 - shared) * record.sd**2
    precisions = [1 / between, *(1 / (within + each.shift.se**2) for each in check.inner)]
    values = [record.mean, *(each.shift.value for each in check.inner)]
    sd = math.sqrt(within + 1 / sum(precisions))
    return replace(record, mean=float(np.average(values, weights=precisions)), sd=sd)


def _scores(checks: Sequence[Check], ends: Floats) -> Floats:
    """Each source's mean interval score (Gneiting and Raftery, 2007), on the log of the total."""
    truth, source = np.log([c.trial.truth for c in checks]), np.array([c.source for c in checks])
    outside = np.maximum(ends[:, 0] - truth, 0) + np.maximum(truth - ends[:, 1], 0)
    score = ends[:, 1] - ends[:, 0] + 2 / (1 - BENCHMARK_LEVEL) * outside
    return np.array([score[source == each].mean() for each in np.unique(source)])


def _judged(
    name: str, checks: Sequence[Check], ranges: Ranges, against: Ranges | None = None
) -> list[str]:
    ends, truth = np.log([ranges(c) for c in checks]), np.log([c.trial.truth for c in checks])
    inside, scores = (ends[:, 0] <= truth) & (truth <= ends[:, 1]), _scores(checks, ends)
    score = f"{scores.mean():.2f}"
    if against:
        gain = _scores(checks, np.log([against(each) for each in checks])) - scores
        score += f" (better by {gain.mean():.2f} ± {gain.std(ddof=1) / math.sqrt(len(gain)):.2f})"
    held = f"{inside.sum()} of {len(checks)} ({fmean(inside):.0%})"
    shares = f"{inside @ _weights(checks):.0%}", f"{fmean(ends[:, 0] <= truth):.0%}"
    return [name, held, *shares, f"{math.exp(median(ends[:, 1] - ends[:, 0])):.1f}", score]


def judged(pairs: Sequence[Check], triples: Sequence[Check]) -> str:
    """Each range against the known truths, with the check's own source left out of the record."""
    without = {
        table.name: records(
            *([c for c in each if c.source != table.name] for each in (pairs, triples))
        )
        for table in TABLES
    }

    def plain(check: Check) -> Interval:
        return totals_under(without[check.source][0], check)

    rows = [
        _judged("The paper's 90% interval", pairs, lambda c: c.trial.total.log(0.9)),
        _judged("**Benchmark range**", pairs, plain),
    ]
    for shared in (0.25, 0.5):

        def moved(check: Check, shared: float = shared) -> Interval:
            return totals_under(_updated(without[check.source][0], check, shared), check)

        rows.append(
            _judged(
                f"The same, moved by own checks that share {shared:.0%} of the variance",
                pairs,
                moved,
                plain,
            )
        )
    rows.append(
        _judged(
            "Benchmark range, three lists", triples, lambda c: totals_under(without[c.source][1], c)
        )
    )
    head = ["Range", "Held the truth", "Sources weighted equally", "Lower end held"]
    return markdown([*head, "Median ratio of ends", "Interval score"], rows)


def by_source(checks: Sequence[Check]) -> str:
    """What each table gave."""
    rows = []
    for table in TABLES:
        own = [each for each in checks if each.source == table.name]
        needed = ", ".join(f"{each.trial.shift.value:.2f}".replace("-", "−") for each in own)
        held = f"{sum(each.covered for each in own)} of {len(own)}"
        rows.append([table.name, table.credit, len(table.lists.split()), held, needed])
    return markdown(["Table", "Source", "Lists", "95% interval held", "Needed δ"], rows)


def shipped(pairs: Sequence[Check], triples: Sequence[Check]) -> dict[str, object]:
    """The content of the file that CRR reads."""
    listed = [
        {"source": c.source, "list": c.trial.list, "subset": c.trial.subset}
        | {"needed_delta": round(c.trial.shift.value, 3), "se": round(c.trial.shift.se, 3)}
        for c in (*pairs, *triples)
    ]
    return {"records": [asdict(each) for each in records(pairs, triples)], "checks": listed}


def main() -> None:
    """Print the track record, and how its range does on each source left out."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.track_record", description=__doc__)
    parser.add_argument("--write", action="store_true", help="update the shipped file and docs")
    pairs, triples = checks_of(2), checks_of(3)
    rows = []
    for r in records(pairs, triples):
        reach = " to ".join(f"{end:.2f}".replace("-", "−") for end in r.reach())
        held = f"{r.covered} of {r.checks}"
        rows.append([r.lists, len(r.sources), held, f"{r.mean:.2f}", f"{r.sd:.2f}", reach])
    head = ["Lists in the subset", "Sources", "95% interval held", "Mean δ", "SD", "90% range of δ"]
    tables = {
        "record": markdown(head, rows),
        "sources": by_source(pairs),
        "judged": judged(pairs, triples),
    }
    print(*tables.values(), sep="\n\n")
    if parser.parse_args().write:
        text = json.dumps(shipped(pairs, triples), ensure_ascii=False)
        SHIPPED.write_text(text.replace("{", "\n{").lstrip() + "\n", encoding="utf-8")
        write_tables("evidence.md", tables)


if __name__ == "__main__":
    main()
