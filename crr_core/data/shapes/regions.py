"""A column that names all of a row's lists, as "A+B" does: a person's, or a Venn region's."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from crr_core.arrays import Bools, Ints
from crr_core.data.formats.column import Column, matches
from crr_core.data.formats.table import RawTable, Remarks, quoted, some
from crr_core.data.reading import Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.combinations import Regions, regions_of
from crr_core.data.shapes.histories import history_column
from crr_core.data.shapes.ids import select_lists
from crr_core.data.shapes.matched import read_matched, taken_by
from crr_core.data.shapes.proposal import SOLID, Evidence, Proposal
from crr_core.data.shapes.roster import Roster, assign_bits
from crr_core.data.values.numbers import numbers_of, read_counts
from crr_core.data.vocabulary import NO_SOURCE, may_name_count, names_source, names_sources
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import notice

MOST_LABELS = 2_000
_MOST_SIZES = 20_000


def _regions(column: Column, reading: Reading) -> Regions:
    known = ~(column.blank | matches(column.words, NO_SOURCE))
    return regions_of(column.text.filter(known).to_pylist(), reading.lists or ())


def _count_column(table: RawTable, source: str, reading: Reading) -> str | None:
    """The column of counts, where its name or its being the only one leaves no doubt."""
    if reading.count is not None:
        return reading.count
    others = [name for name in table.columns if name not in (source, *taken_by(reading))]
    once = len(table[source].native) == len(table)
    whole = [n for n in others if once and guess.holds_counts(table[n]) and not guess.no_count(n)]
    found = [name for name in others if may_name_count(name)] or whole
    return (
        found[0]
        if len(found) == 1 and np.isfinite(numbers_of(table[found[0]]).values).any()
        else None
    )


def _exclusive(table: RawTable, source: str, counted: str, regions: Regions, count: Ints) -> Ints:
    """From counts that include the further overlaps, the people on exactly each row's lists."""
    labels, count = table[source].cells(slice(None)), count.copy()
    alike = [c for n, c in table.columns.items() if n not in (source, counted)]
    # A column that differs in every row, such as a percentage, does not make strata.
    strata = [column.codes for column in alike if len(column.native) <= len(table) / 3]
    done: dict[tuple[int, ...], list[tuple[set[str], int]]] = defaultdict(list)
    for row in sorted(range(len(table)), key=lambda at: -len(regions.members.get(labels[at], ()))):
        own, wider = set(regions.members.get(labels[row], ())), done[tuple(c[row] for c in strata)]
        if own and labels[row] not in regions.only:
            count[row] -= sum(size for lists, size in wider if own < lists)
        if count[row] < 0:
            raise InputError(
                phrase(
                    "The count of {labels} in {row} is smaller than its overlaps, so it cannot "
                    "include them. Correct it, or read each count as the people on exactly those "
                    "lists.",
                    labels=quoted(labels[row]),
                    row=table.where(row),
                )
            )
        wider.append((own, int(count[row])))
    return count


def _could_include(table: RawTable, source: str, reading: Reading, regions: Regions) -> bool:
    if reading.count is None or len(table) > _MOST_SIZES:
        return False
    try:
        count = read_counts(
            table, reading.count, reading.decimal, _named(table[source], regions), Remarks()
        )
        return bool((_exclusive(table, source, reading.count, regions, count) != count).any())
    except InputError:
        return False


def _named(column: Column, regions: Regions) -> Bools:
    found = [bool(regions.members.get(label)) for label in column.text.to_pylist()]
    return np.array(found)[column.codes]


def ways_to_count(
    table: RawTable, source: str, count: str | None, regions: Regions, exact: Proposal
) -> Iterator[Proposal]:
    """The reading in which each count is of exactly its lists, and the one in which it is not."""
    shared = list(exact.evidence)
    apart = [name for name in regions.lists if name not in regions.overlapping]
    if count and apart:
        weight = -2 if len(regions.overlapping) >= len(apart) else -4
        shared.append(
            (weight, phrase("{names:and} would overlap with no other list.", names=apart[:8]))
        )
    either = _could_include(table, source, replace(exact.reading, count=count), regions)
    totals = bool(regions.totals & set(regions.members))
    either = either and (totals or not regions.only)
    said = notice(
        "regions_guessed",
        "caution" if either or apart or exact.score < SOLID else "note",
        lists=regions.lists,
    )
    if not totals:
        own = [(2, phrase("The labels say “only”."))] if regions.only else []
        yield replace(exact, evidence=[*shared, *own], notice=said)
    if count and (totals or (either and regions.vague)):
        own = [(2, phrase("The labels are those of totals."))] if totals else []
        title = phrase(
            "Each count is everyone on those lists, whether or not they are on others too."
        )
        sizes, read = replace(exact.reading, shape="sizes"), exact.read
        yield Proposal(
            title,
            sizes,
            [*shared, *own],
            read,
            notice("sizes_guessed", "note", lists=regions.lists),
        )


def _sources(table: RawTable, reading: Reading) -> Iterator[tuple[str, Regions]]:
    for name, column in table.columns.items():
        if name in taken_by(reading) or reading.source not in (None, name):
            continue
        most = MOST_LABELS if names_source(name) or names_sources(name) or reading.source else 130
        label = r".*[^\PLe].*" if most < MOST_LABELS else ".+"
        if 3 <= len(column.native) <= most and matches(column.text, label).sum() >= 3:
            regions = _regions(column, reading)
            if regions.overlapping:
                yield name, regions


def propose(table: RawTable, reading: Reading) -> Iterator[Proposal]:
    """A reading for each column in which some cells name several lists."""
    if reading.shape == "records" or reading.history or guess.names_columns(table, reading):
        return
    for name, regions in _sources(table, reading):
        count, id_ = (
            _count_column(table, name, reading),
            reading.id or guess.id_column(table, [name]),
        )
        if not count and all(text.isdigit() for text in regions.members):
            continue
        if id_ and len(table[id_].native) < len(table) and not count:
            continue
        evidence: list[Evidence] = [
            (2, phrase("Cells of {column} name several lists at once.", column=name))
        ]
        if names_source(name) or names_sources(name) or reading.source:
            evidence.append((1, phrase("{column} is named as a column of sources.", column=name)))
        elif count and len(table[name].native) == len(table):
            evidence.append((1, phrase("Each combination comes once, with a count.")))
        elif len(table.columns) > 2 and not (count and regions.only):
            evidence.append(
                (-2, phrase("Nothing says that the values of {column} are lists.", column=name))
            )
        if other := history_column(table, (name, count, *taken_by(reading))):
            evidence.append((-1, phrase("{column} holds strings of 0 and 1.", column=other)))
        title = phrase("{column} names exactly the lists that each row is on.", column=name)
        chosen = replace(reading, shape="regions", source=name, count=count)
        exact = Proposal(title, chosen, evidence, partial(read_regions, table))
        yield from ways_to_count(table, name, count, regions, exact)


def _source(table: RawTable, reading: Reading) -> str:
    name = reading.source or next((name for name, _ in _sources(table, reading)), None)
    if name is None or len(table[name].native) > MOST_LABELS:
        raise InputError(
            phrase(
                "No column of {file} names combinations of lists, such as A+B. Choose it "
                "(--source) from {names}.",
                file=table.label,
                names=some(table.columns),
            )
        )
    return name


def _chosen(regions: Regions, wanted: Sequence[str] | None) -> Callable[[str], str | None]:
    """From a list's name in the labels to the user's. Symbols such as n1 may be given names."""
    lists = regions.lists
    symbols = all(len(name) <= 3 for name in lists) and len(wanted or ()) == len(lists)
    if wanted and symbols and not {n.casefold() for n in wanted} & {n.casefold() for n in lists}:
        return dict(zip(lists, wanted, strict=True)).get
    return select_lists(lists, wanted).get


def read_regions(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """Read the rows as exact regions or, in the shape "sizes", as totals that overlap."""
    source = _source(table, reading)
    regions, counted = _regions(table[source], reading), _count_column(table, source, reading)
    called = _chosen(regions, reading.lists)
    found = regions.lists if counted else sorted(regions.lists)
    names = [own for name in found if (own := called(name))]
    names = (
        list(reading.lists) if set(reading.lists or ()) == set(names) and reading.lists else names
    )
    lists, bits = assign_bits(names, reading.merges)
    column = table[source]
    silent = column.blank | matches(column.words, NO_SOURCE)
    summed = ~silent & np.array([label not in regions.members for label in column.text.to_pylist()])
    remarks.about(
        table, np.flatnonzero(summed[column.codes]), "totals_row", "note", table=table.name
    )
    table = table.take(~summed[column.codes])
    column = table[source]
    if reading.shape == "sizes":
        if counted is None or len(table) > _MOST_SIZES:
            raise InputError(
                phrase(
                    "List sizes need a short table with a column of counts. Choose it (--count)."
                )
            )
        count = read_counts(table, counted, reading.decimal, _named(column, regions), remarks)
        exact = Column.of_numbers(_exclusive(table, source, counted, regions, count).astype(float))
        table = replace(table, columns={**table.columns, counted: exact})
    members = (map(called, regions.members.get(label, ())) for label in column.text.to_pylist())
    levels = [sum({1 << bits[name] for name in own if name}) for own in members]
    # A label such as "A total" must not be taken for a row that adds up the others.
    plain = [" + ".join(regions.members.get(label, ())) for label in column.text.to_pylist()]
    table = replace(table, columns={**table.columns, source: Column.of_levels(column.codes, plain)})
    inner = replace(reading, shape=None, source=source, count=counted, lists=tuple(names))
    people = read_matched(
        table, lists, np.array(levels, dtype=np.uint64)[column.codes], inner, remarks
    )
    shape = "sizes" if reading.shape == "sizes" else "regions"
    return replace(people, reading=replace(people.reading, shape=shape))
