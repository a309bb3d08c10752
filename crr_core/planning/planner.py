"""Plans from a fitted model, and from guesses."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from crr_core.data.profiles import MAX_SUBSET
from crr_core.errors import InputError
from crr_core.estimation.benchmark import track_record
from crr_core.estimation.influence import Scores
from crr_core.estimation.settings import check_delta, check_direction, check_level, check_whole
from crr_core.estimation.total import Total
from crr_core.estimation.verdict import thin_severity
from crr_core.messages import phrase
from crr_core.model import Model
from crr_core.notices import Notice, notice
from crr_core.options import MORE_RECORDS
from crr_core.planning.outlook import Outlook, Plan
from crr_core.planning.world import Part, World

MOST_PEOPLE = 10**12


def usual_delta() -> float:
    """The mean δ that the held-out lists of published tables needed."""
    return round(track_record(2).mean, 1)


def _usual_records(world: World) -> int:
    """A thousand, unless that is more than half of the people."""
    small = world.total < 2 * MORE_RECORDS
    return math.ceil(float(f"{world.total / 4:.1g}")) if small else MORE_RECORDS


@dataclass(frozen=True)
class _Start:
    """The lists as they are.

    Attributes:
        world, total: The expected counts, and the estimate with its actual variance.
        lasting: The share of that variance which comes from differences between versions of the
            data. More records of the same kind shrink it only as they shrink the unseen.
        reach: The distance between the bounds, for each person unseen.
    """

    world: World
    total: Total
    lasting: float
    reach: float
    level: float

    def outlook(self, action: str, name: str | None, world: World) -> Outlook:
        """A new list against the rest needs no learner, so the theory's variance stands there."""
        own = self.total.variance * (1 - self.lasting) / self.world.variance
        between = self.total.variance * self.lasting * (world.unseen / self.world.unseen) ** 2
        variance = world.variance * (1 if action == "new-merged" else own) + between
        observed = self.total.value - world.unseen
        total = Total(self.total.value, variance, observed, between / variance, self.total.drift)
        interval, left = total.log(self.level), self.reach * world.unseen
        return Outlook(action, name, observed, total.se, interval, left, world.rarest)

    def plan(
        self, records: int | None, delta: float, guessed: bool, said: Iterable[Notice]
    ) -> Plan:
        world = self.world
        records = _usual_records(world) if records is None else check_whole(records, "records", 1)
        if records >= round(world.total):
            raise InputError(
                phrase(
                    "A list cannot gain {records:n} records from about {total:n} people. "
                    "Give a smaller number of records.",
                    records=min(records, MOST_PEOPLE),
                    total=world.total,
                )
            )
        grown = {name: world.grown(name, records) for name in world.parts[0].sizes}
        options = [self.outlook("grow", name, each) for name, each in grown.items() if each]
        options.append(self.outlook("new", None, world.with_new_list(records)))
        options.append(self.outlook("new-merged", None, world.against_new_list(records)))
        options.sort(key=lambda each: each.width)
        now, warnings = self.outlook("now", None, world), list(said)
        if severity := thin_severity(round(now.rarest)):
            warnings.append(notice("plan_thin", severity, count=now.rarest))
        if full := tuple(name for name, each in grown.items() if not each):
            warnings.append(notice("plan_list_full", "note", lists=full, records=records))
        about = self.total.value, guessed, records, self.level, delta
        return Plan(*about, now, tuple(options), tuple(warnings))


def _reach(delta: float, direction: str) -> float:
    low, high = math.exp(-delta * (direction != "higher")), math.exp(delta * (direction != "lower"))
    return high - low


def _part(model: Model, scores: Scores, scale: float) -> Part:
    """One stratum's expected counts. ``scale`` takes the plug-in's unseen to the estimate's."""
    split, data, subset = scores.split, model.data, model.subset
    count = data.count.astype(float)
    if model.strata:
        groups = model.strata.grouping
        code = groups.codes(split.rows)[split.row[0]]
        subset = model.strata.each[code].subset or ()
        count *= groups.codes(data.rows)[data.row] == code
    seen = np.maximum(split.q, scores.epsilon) * scores.weight[:, None]
    cells = np.c_[scale * scores.unseen_per_seen * scores.weight, seen]
    observed = float(scores.weight.sum())
    sizes = {name: observed * count[data.on(name)].sum() / count.sum() for name in data.lists}
    return Part(tuple(sorted(subset)), cells, max(observed - float(seen.sum()), 0), sizes)


def plan(
    model: Model,
    records: int | None = None,
    delta: float | None = None,
    epsilon: float | None = None,
    level: float = 0.95,
    *,
    gamma_floor: float | None = None,
    direction: str = "both",
) -> Plan:
    """How the interval would narrow with more records on each list, or on a new independent one.

    The estimate is taken as the true total. Each outlook also gives the width that δ leaves.

    Args:
        model: From :func:`crr_core.fit`.
        records: How many more records: by default 1,000, or about a quarter of a total under 2,000.
        delta: By default, the mean that the held-out lists of published tables needed.
        epsilon, level, gamma_floor, direction: As in :meth:`Model.bounds`.

    Example:
        >>> from crr_core import example, fit, load
        >>> plan(fit(load(example("peru").source).data, ["CVR", "DP"]), 1000, 0.2).best.list
        'DP'
    """
    if not isinstance(model, Model):
        raise InputError(
            phrase(
                "plan needs a model, not {kind}. Make one with fit(data), or use "
                "plan_from_guesses.",
                kind=type(model).__name__,
            )
        )
    delta = usual_delta() if delta is None else delta
    pool, found = model.pool(epsilon, gamma_floor, direction), model.estimate(epsilon, level)
    bounds, total = pool.bounds(delta, level), pool.total()
    if found.failed or found.unseen <= 0:
        raise InputError(
            phrase(
                "These settings give no estimate of the unseen to plan from. Use fewer covariates "
                "or another subset, or plan from guesses."
            )
        )
    sets, unseen = list(pool.typical(1).sets), total.value - total.observed
    covered = [each for each in sets if len(each.signs)]
    scale = unseen / sum(each.sum(each.unseen_per_seen) for each in covered)
    world = World(
        [_part(model, each, scale) for each in covered],
        sum(float(each.weight.sum()) for each in sets if not len(each.signs)),
    )
    reach = _reach(delta, direction) if bounds.failed else (bounds.upper - bounds.lower) / unseen
    start = _Start(world, total, total.between * found.pooling.of_versions, reach, found.level)
    said = [notice("plan_doubtful", "serious")] if found.verdict.grade == "doubtful" else []
    said += (each for each in found.warnings if each.severity != "note")
    return start.plan(records, bounds.delta, False, said)


def _checked_sizes(sizes: Mapping[str, int] | Sequence[int], total: int) -> dict[str, int]:
    if not isinstance(sizes, Mapping):
        given = sizes if isinstance(sizes, Iterable) and not isinstance(sizes, str) else ()
        sizes = {f"L{place}": size for place, size in enumerate(given, 1)}
    if len(sizes) < 2:
        raise InputError(phrase("Give the sizes of two or more lists, such as 2000 and 800."))
    if check_whole(total, "total", 3) > MOST_PEOPLE:
        raise InputError(phrase("Give a total of at most {most:n} people.", most=MOST_PEOPLE))
    for name, size in sizes.items():
        if check_whole(size, str(name), 1) >= total:
            raise InputError(
                phrase(
                    "The list {name} must be smaller than the total of {total:n} people. "
                    "Guess a larger total or a smaller list.",
                    name=name,
                    total=total,
                )
            )
    return {str(name): int(size) for name, size in sizes.items()}


def plan_from_guesses(
    sizes: Mapping[str, int] | Sequence[int],
    total: int,
    records: int | None = None,
    delta: float | None = None,
    level: float = 0.95,
    *,
    subset: Sequence[str] | None = None,
    direction: str = "both",
) -> Plan:
    """The precision to expect before any data exist, if the lists find people at random.

    Args:
        sizes: The people on each list. Without names, the lists are called L1, L2 and so on.
        total: The number of people, recorded or not.
        records, delta, level, direction: As in :func:`plan`.
        subset: The lists that the assumption will be about; by default the two largest.

    Example:
        >>> [round(end) for end in plan_from_guesses([2000, 800], 10_000).now.interval]
        [8786, 11454]
    """
    named, delta = _checked_sizes(sizes, total), usual_delta() if delta is None else delta
    subset = sorted(named, key=lambda name: -named[name])[:2] if subset is None else subset
    if not 2 <= len(set(subset) & set(named)) == len(subset) <= MAX_SUBSET:
        raise InputError(
            phrase(
                "The subset needs from 2 to {most:n} different lists among {lists:and}.",
                most=MAX_SUBSET,
                lists=tuple(named),
            )
        )
    chances = {name: np.array([1 - size / total, size / total]) for name, size in named.items()}
    left = total * math.prod(chances[name][0] for name in named if name not in subset)
    cells = left * reduce(np.kron, (chances[name] for name in reversed(subset)))
    world = World([Part(tuple(subset), cells[None], total - left, named)])
    if world.unseen < 1:
        raise InputError(phrase("Lists of these sizes would miss nobody. Guess a larger total."))
    expected = Total(total, world.variance, total - world.unseen)
    reach = _reach(check_delta(delta), check_direction(direction))
    found = _Start(world, expected, 0, reach, check_level(level)).plan(records, delta, True, ())
    best_case = notice("plan_guessed", "note", lists=tuple(subset))
    return replace(found, warnings=(*found.warnings, best_case))
