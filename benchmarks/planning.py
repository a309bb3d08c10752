"""Set the widths that a plan predicts against those of studies that were simulated in full."""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from statistics import median
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from benchmarks.manual import markdown, write_tables
from benchmarks.published import TABLES
from crr_core import CaptureData, Model, Plan, fit, plan, plan_from_guesses
from crr_core.arrays import Floats

LISTS = ("A", "B", "C")
PATTERNS = np.array(list(product([0, 1], repeat=3)))
RECORDS, DELTA = 1000, 0.5
Option = tuple[str, str | None]


@dataclass(frozen=True)
class Population:
    """Equally many people of each kind, with log-linear chances on three lists.

    Attributes:
        logits: One row a kind: its main effect for each list.
        links: The interactions A×B, A×C and B×C.
        recorded: Whether a person's kind is a covariate.
        settings: For ``fit``.
    """

    name: str
    total: int
    logits: Sequence[Sequence[float]] | Floats
    links: tuple[float, float, float] = (0, 0, 0)
    recorded: bool = False
    settings: Mapping[str, Any] = field(default_factory=lambda: {"subset": ("A", "B")})

    def shares(self) -> Floats:
        """The share of all people in each kind (row) and pattern (column)."""
        pairs = PATTERNS[:, [0, 0, 1]] * PATTERNS[:, [1, 2, 2]]
        weights = np.exp(np.array(self.logits) @ PATTERNS.T + pairs @ self.links)
        return np.asarray(weights / weights.sum(axis=1, keepdims=True) / len(weights))

    def sizes(self) -> Floats:
        """The people to expect on each list."""
        return np.asarray(self.total * self.shares().sum(axis=0) @ PATTERNS)

    def grown(self, name: str) -> "Population":
        """With everyone's odds of one list raised, until it expects RECORDS more people."""
        at = LISTS.index(name)

        def raised(by: float) -> Population:
            return replace(self, logits=np.array(self.logits) + by * np.eye(3)[at])

        return raised(brentq(lambda by: (raised(by).sizes() - self.sizes())[at] - RECORDS, 0, 9))

    def study(self, option: Option, random: np.random.Generator) -> Model:
        """Draw the people, collect in one way, and fit as an analyst would."""
        action, name = option
        shares = (self.grown(name) if name else self).shares()
        new = RECORDS / self.total * action.startswith("new")
        count = random.multinomial(self.total, np.multiply.outer(shares, [1 - new, new]).ravel())
        cells = product(range(len(shares)), PATTERNS, [0, 1])
        rows = [(f"kind {kind}", *pattern, fresh) for kind, pattern, fresh in cells]
        frame = pd.DataFrame(rows, columns=["kind", *LISTS, "new"]).assign(count=count)
        frame["old"] = frame[list(LISTS)].max(axis=1)
        frame = frame[(frame["old"] + frame["new"] > 0) & (count > 0)]
        if action == "new-merged":
            return fit(CaptureData.from_frame(frame, ["old", "new"], count="count"))
        lists = [*LISTS, *["new"] * bool(new)]
        data = CaptureData.from_frame(frame, lists, ["kind"] * self.recorded, "count")
        return fit(data, **self.settings)


KINDS = [(-0.6, -1.0, -2.0), (-1.2, -2.2, -1.6), (-2.2, -1.5, -2.6), (-2.0, -2.4, -3.0)]
PLAIN = Population("Independent lists", 10_000, [(-1.4, -2.3, -2.8)])
WORLDS = (
    PLAIN,
    Population(
        "Four kinds of people, as a covariate",
        20_000,
        KINDS,
        recorded=True,
        settings={"subset": ("A", "B"), "repeats": 1},
    ),
    Population(
        "Lists linked in pairs, all three in the subset",
        12_000,
        [(-1.5, -2.0, -2.2)],
        (0.8, -0.3, 1.0),
        settings={"subset": LISTS},
    ),
    Population(
        "Four kinds, as strata",
        20_000,
        KINDS,
        recorded=True,
        settings={"subset": ("A", "B"), "strata": "kind"},
    ),
    Population("Two hidden kinds: the assumption fails", 20_000, [(-0.5, -1, -1.5), (-3, -3, -3)]),
    Population("About ten people in the overlap", 10_000, [(-3.2, -3.6, -3.0)]),
)


def widths(found: Plan) -> dict[Option, tuple[float, float]]:
    """Each option's predicted width, and the width that δ leaves."""
    return {(o.action, o.list): (o.width, o.delta_width) for o in (found.now, *found.options)}


def simulated(world: Population, option: Option, draws: int, seed: int) -> tuple[float, float]:
    """The median of each width."""
    random, found = np.random.default_rng(seed), []
    for _ in range(draws):
        model = world.study(option, random)
        (low, high), bounds = model.estimate().ci_log, model.bounds(DELTA)
        found.append((high - low, bounds.upper - bounds.lower))
    own, left = map(median, zip(*found, strict=True))
    return own, left


def _span(errors: Floats) -> str:
    ends = (round(100 * end) for end in (errors.min(), errors.max()))
    return " to ".join(dict.fromkeys(f"{n:+}%" if n else "0%" for n in ends)).replace("-", "−")


def _row(
    name: str, plans: Sequence[Plan], truth: Mapping[Option, tuple[float, float]]
) -> list[str]:
    errors = np.array([[widths(each)[o] for o in truth] for each in plans]) / [*truth.values()] - 1
    typical = np.median(errors, axis=0)
    least = min(width for width, _ in truth.values())
    right = [truth[each.best.action, each.best.list][0] <= 1.05 * least for each in plans]
    single = np.mean(abs(errors[..., 0]) <= 0.15)
    return [name, *map(_span, typical.T), f"{single:.0%}", f"{np.mean(right):.0%}"]


def worlds(draws: int) -> Iterator[list[str]]:
    """One row a world, and one for guesses that are right about the first."""
    for world in WORLDS:
        random = np.random.default_rng(0)
        plans = [plan(world.study(("now", None), random), RECORDS, DELTA) for _ in range(draws)]
        options = enumerate(sorted(widths(plans[0]), key=str), 1)
        truth = {option: simulated(world, option, draws, seed) for seed, option in options}
        yield _row(world.name, plans, truth)
        if world is PLAIN:
            sizes = dict(zip(LISTS, map(round, world.sizes()), strict=True))
            guessed = plan_from_guesses(sizes, world.total, RECORDS, DELTA)
            yield _row("The same, from right guesses", [guessed], truth)


def published(draws: int) -> Iterator[list[str]]:
    """Take a third of a subset list's records away at random, and plan to collect them again."""
    for table in TABLES:
        whole, random = fit(table.data()), np.random.default_rng(0)
        low, high = whole.estimate().ci_log
        words, lists, errors = table.cells.split(), table.lists.split(), []
        cells = np.array([[*map(int, pattern)] for pattern in words[::2]])
        count = np.array(words[1::2], int)
        for name in whole.subset:
            off, own = cells * (np.array(lists) != name), []
            for _ in range(draws):
                lost = random.binomial(count * cells[:, lists.index(name)], 1 / 3)
                frame = pd.DataFrame(np.r_[cells, off], columns=lists)
                frame = frame.assign(count=np.r_[count - lost, lost])[frame.any(axis=1)]
                data = CaptureData.from_frame(frame[frame["count"] > 0], lists, count="count")
                found = widths(plan(fit(data, whole.subset), int(lost.sum()), DELTA))
                own.append(found["grow", name][0] / (high - low) - 1)
            errors.append(median(own))
        yield [table.name, " and ".join(whole.subset), _span(np.array(errors))]


def main() -> None:
    """Print how far the predicted widths are from the simulated ones."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.planning", description=__doc__)
    parser.add_argument("--draws", type=int, default=100, help="studies for each option")
    parser.add_argument("--write", action="store_true", help="update the docs")
    options = parser.parse_args()
    head = ["World", "Error in the interval's width", "Error in the width that δ leaves"]
    head += ["Single predictions within 15%", "Best use found"]
    tables = {
        "worlds": markdown(head, worlds(options.draws)),
        "published": markdown(["Table", "Lists", "Error in the width"], published(options.draws)),
    }
    print(*tables.values(), sep="\n\n")
    if options.write:
        write_tables("planning.md", tables)


if __name__ == "__main__":
    main()
