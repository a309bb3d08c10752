"""Markdown tables from the stored draws."""

import math
from collections.abc import Iterable, Sequence
from itertools import product
from statistics import fmean, median

from benchmarks.coverage.draws import GROUPS, Row, load
from benchmarks.coverage.held_out import DEPENDENT, FEW, HELD_OUT
from benchmarks.coverage.unknown import NOT_AT_RANDOM, WITH_GAPS
from benchmarks.coverage.world import World
from benchmarks.manual import markdown
from crr_core.options import TREATMENTS

METHODS = ("auto", "tmle", "ensemble", "spline", "logit", "xgboost", "forest", "empirical")
GRADED = tuple(method for method in METHODS if method != "tmle")
GRADES = ("sound", "caution", "doubtful", "failed")
TARGET = (0.93, 0.97)
WIDEST = 1.5

Case = tuple[World, Row]


def _cases(method: str, worlds: Iterable[World]) -> list[Case]:
    return [(world, row) for world in worlds for row in load(method, world.name)]


def _covers(case: Case, key: str = "interval") -> bool:
    """A failed estimate has no interval, and counts as a miss."""
    world, row = case
    return row[key] is not None and bool(row[key][0] <= world.size <= row[key][1])


def _warned(case: Case) -> bool:
    return bool(case[1]["grade"] != "sound")


def _coverage(cases: Sequence[Case], key: str = "interval") -> float:
    return fmean(_covers(case, key) for case in cases)


def _error(share: float, draws: int) -> float:
    return math.sqrt(share * (1 - share) / draws)


def _share(flags: Iterable[bool]) -> str:
    values = list(flags)
    return f"{fmean(values):.0%}" if values else "–"


def _width(cases: Sequence[Case]) -> float:
    """The median width, over the median width from the true probabilities."""
    own, true = (
        median(row[key][1] - row[key][0] if row[key] else math.inf for _, row in cases)
        for key in ("interval", "oracle")
    )
    return float(own / true)


def _bias(cases: Sequence[Case]) -> str:
    errors = [row["estimate"] / world.size - 1 for world, row in cases if row["estimate"]]
    return f"{median(errors):+.1%}".replace("-", "−") if errors else "–"


def _judged(cases: Sequence[Case], upper: bool = True) -> str:
    """Whether coverage is inside the target, within 1.96 Monte Carlo errors of it, or beyond."""
    (low, high), share = TARGET, _coverage(cases)
    high = high if upper else 1.0
    edge = min(max(share, low), high)
    side = "low" if share < low else "high"
    near = abs(share - edge) <= 1.96 * _error(edge, len(cases))
    found = "met" if share == edge else f"{side}, within error" if near else f"**missed: {side}**"
    return found + ("; **too wide**" if upper and _width(cases) > WIDEST else "")


def _with_error(cases: Sequence[Case]) -> str:
    share = _coverage(cases)
    return f"{share:.1%} ± {100 * _error(share, len(cases)):.1f}"


def worlds() -> str:
    """What each reported world is like."""
    rows = []
    for world in (*HELD_OUT, *DEPENDENT):
        draws = load("auto", world.name)
        sizes = [f"{median(r[key] for r in draws):,.0f}" for key in ("observed", "rarest") if draws]
        lists = len(world.draw(0).lists)
        rows.append([world.name, world.about, f"{world.size:,}", lists, world.subset, *sizes])
    return markdown(["World", "What it has", "n", "K", "J", "Documented", "Rarest profile"], rows)


def default(group: Sequence[World]) -> str:
    """The default interval in each world."""
    head = ["World", "Draws", "Coverage", "With true probabilities", "Width", "Median error"]
    rows = [
        [
            *(world.name, len(cases), _with_error(cases), f"{_coverage(cases, 'oracle'):.1%}"),
            *(f"{_width(cases):.2f}", _bias(cases)),
            *(_share(map(_warned, cases)), _judged(cases)),
        ]
        for world in group
        if (cases := _cases("auto", [world]))
    ]
    return markdown([*head, "Warned", "Target"], rows)


def learners(group: Sequence[World]) -> str:
    """Coverage and width of every method in each world."""
    found = {m: [_cases(m, [world]) for world in group] for m in METHODS}
    found = {method: each for method, each in found.items() if all(each)}
    columns = [
        [
            *(f"{_coverage(cases):.0%} ({_width(cases):.2f})" for cases in each),
            f"{fmean(map(_coverage, each)):.1%}",
            min(map(len, each)),
            sum(row["interval"] is None for cases in each for _, row in cases),
            f"{fmean(row['seconds'] for cases in each for _, row in cases):.2f}",
        ]
        for each in found.values()
    ]
    names = [*(w.name for w in group), "Mean", "Draws a world", "Failed", "CPU seconds a fit"]
    return markdown(["World", *(f"`{m}`" for m in found)], zip(names, *columns, strict=True))


def dependent() -> str:
    """The δ interval where the lists interact by exactly that much."""
    head = ["World", "Interaction", "Draws", "δ interval", "Interval that ignores it", "Target"]
    rows = [
        [
            *(world.name, f"{world.delta:+g}".replace("-", "−"), len(cases), _with_error(cases)),
            *(f"{_coverage(cases, 'unbounded'):.1%}", _judged(cases, upper=False)),
        ]
        for world in DEPENDENT
        if (cases := _cases("auto", [world]))
    ]
    return markdown(head, rows)


def verdicts() -> str:
    """How often the verdict warns, and how often the interval covers under each grade."""
    rows = []
    for method in GRADED:
        if cases := _cases(method, HELD_OUT):
            warned = [
                _share(_warned(c) for c in cases if _covers(c) == covered)
                for covered in (False, True)
            ]
            graded = ([c for c in cases if c[1]["grade"] == grade] for grade in GRADES[:-1])
            given = [f"{_coverage(each):.0%} of {len(each):,}" if each else "–" for each in graded]
            rows.append([f"`{method}`", sum(not _covers(c) for c in cases), *warned, *given])
    head = ["Learner", "Misses", "Misses warned of", "Hits warned of"]
    return markdown([*head, *(f"Coverage when {grade}" for grade in GRADES[:-1])], rows)


def shortfalls() -> str:
    """The bad cases: each learner and world where coverage is low by more than chance explains."""
    rows = []
    for method, world in product(GRADED, HELD_OUT):
        cases = _cases(method, [world])
        if cases and "missed: low" in _judged(cases):
            rows.append(
                [
                    *(f"`{method}`", world.name, f"{_coverage(cases):.0%}"),
                    _share(map(_warned, cases)),
                    _share(_warned(case) for case in cases if not _covers(case)),
                    _share(not (_warned(case) or _covers(case)) for case in cases),
                ]
            )
    head = ["Learner", "World", "Coverage", "Draws warned of", "Misses warned of"]
    return markdown([*head, "Draws that miss and are graded sound"], rows)


def few() -> str:
    """What each grade of the default is worth when there are few people."""
    rows, cases = [], _cases("auto", FEW)
    for grade in GRADES:
        if graded := [case for case in cases if case[1]["grade"] == grade]:
            ends = [(row["interval"][0], w.size) for w, row in graded if row["interval"]]
            found = [f"{_coverage(graded):.0%}" if ends else "–", _share(a > n for a, n in ends)]
            rows.append([grade, f"{len(graded) / len(cases):.0%}", *found, _bias(graded)])
    return markdown(["Grade", "Draws", "Coverage", "Wholly too high", "Median error"], rows)


def treatments(group: Sequence[World]) -> str:
    """Imputation beside the unknown as a category."""
    rows = []
    for world in group:
        imputed, apart = (_cases(each, [world]) for each in TREATMENTS)
        if imputed:
            unknown, between = (
                median(row[k] for _, row in imputed) for k in ("unknown", "between")
            )
            other = (f"{_coverage(apart):.0%}", _bias(apart)) if apart else ("–", "–")
            rows.append(
                [
                    *(
                        world.name,
                        world.about,
                        world.subset,
                        f"{unknown:.0%}",
                        _with_error(imputed),
                    ),
                    *(_bias(imputed), f"{_width(imputed):.2f}", f"{between:.0%}"),
                    *(_share(map(_warned, imputed)), _judged(imputed), *other),
                ]
            )
    head = ["World", "What it has", "J", "Unknown", "Coverage", "Median error", "Width", "Added"]
    return markdown([*head, "Warned", "Target", "`category` covers", "Its median error"], rows)


def tables_of(group: str) -> dict[str, str]:
    """The tables of one group of worlds, each under the name of its marker in the manual."""
    if group == "held-out":
        found = {"held-out": default(HELD_OUT), "learners": learners(HELD_OUT), "worlds": worlds()}
        return found | {"verdicts": verdicts(), "shortfalls": shortfalls()}
    if group == "dependent":
        return {"dependent": dependent(), "dependent-learners": learners(DEPENDENT)}
    if group == "few":
        return {"few": few()}
    if group == "unknown":
        return {"unknown": treatments(WITH_GAPS), "not-at-random": treatments(NOT_AT_RANDOM)}
    return {group: (treatments if "unknown" in group else default)(GROUPS[group])}
