"""A long table: a row for each person and list."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from crr_core.arrays import Ints
from crr_core.data import limits
from crr_core.data.formats.column import matches
from crr_core.data.formats.table import RawTable, Remarks, quoted, some
from crr_core.data.reading import Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.combinations import loosely, split
from crr_core.data.shapes.histories import history_column
from crr_core.data.shapes.ids import join_rows, select_lists
from crr_core.data.shapes.proposal import Evidence, Proposal, choose
from crr_core.data.shapes.roster import Roster
from crr_core.data.values.dates import looks_like_dates
from crr_core.data.values.marks import marks_of
from crr_core.data.vocabulary import (
    NO_SOURCE,
    NOT_APPLICABLE,
    may_name_count,
    names_history,
    names_source,
    names_sources,
)
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import notice


def _absences(table: RawTable, person: Ints, taken: Sequence[str], remarks: Remarks) -> None:
    """Report a yes/no column by which some rows of a long table say "not on this list".

    A trait is the same in all of a person's rows. This column is "yes" in some of everyone's.
    """
    used = person >= 0
    for name in guess.list_columns(table, taken, Remarks()):
        yes = marks_of(table[name], coded=True).present[table[name].codes][used]
        reached = np.bincount(person[used], yes) > 0
        if len(yes) and (~yes & reached[person[used]]).mean() > 0.15 and reached.mean() > 0.9:
            remarks.say("rows_may_be_absences", "serious", column=name)


def _id_column(table: RawTable, reading: Reading) -> str | None:
    if name := reading.id or guess.id_column(table, [reading.source]):
        return name
    sources = [n for n in table.columns if n == reading.source] or list(
        filter(names_source, table.columns)
    )
    others = [name for name in table.columns if name not in sources[:1]]
    return others[0] if sources and len(others) == 1 and not may_name_count(others[0]) else None


def _one_row_each(table: RawTable, id_: str) -> bool:
    """Whether columns of yes and no, or of histories, put nearly every row on a list."""
    marked = guess.list_columns(table, [id_], Remarks())
    covered = len(marked) > 1 and guess.on_any(table, marked).mean() > 0.85
    return bool(covered) or history_column(table, [id_]) is not None


def _evidence(table: RawTable, id_: str, name: str, reading: Reading) -> list[Evidence]:
    """For and against this column's naming the list. Empty if nothing is for it."""
    column = table[name]
    named = names_source(name) or reading.source is not None
    nameless = table[id_].blank | matches(table[id_].words, NOT_APPLICABLE)
    again = int((table[id_].sizes - 1)[~nameless].sum())
    if not named and not again:
        return []
    known = ~(nameless[table[id_].codes] | column.blank[column.codes])
    ids, further = table[id_].codes[known], 0
    if again and known.any():
        further = guess.distinct(ids, column.codes[known]) - int(np.count_nonzero(np.bincount(ids)))
    named = named or (names_sources(name) and further > 0)
    if not named and further <= 0.8 * again:
        return []
    found: list[Evidence] = []
    if named:
        found.append((2, phrase("{column} is named as a column of sources.", column=name)))
    if further:
        many = further > len(table) / 50
        said = phrase(
            "Ids come again with another {column}: {rows:n} rows.", column=name, rows=further
        )
        found.append((2 if many else int(not named), said))
    else:
        found.append((-2, phrase("Nobody would be on more than one list.")))
    if not named and further > len(table) / 10 and not _one_row_each(table, id_):
        found.append((1, phrase("The table has no other way to say who is on which list.")))
    if len(table) > 3 * len(column.native) * len(table[id_].native) or (
        names_history(id_) and reading.id is None
    ):
        found.append((-3, phrase("{column} has too few values to identify people.", column=id_)))
    dated = len(column.native) > 2 and looks_like_dates(column, ~column.blank)
    if reading.source is None and (dated or guess.is_marked(column)):
        found.append((-3, phrase("{column} holds dates or yes and no, not names.", column=name)))
    elif column.sizes[column.blank].sum() > len(table) / 3:
        found.append((-2, phrase("{column} is often blank.", column=name)))
    return found


def _options(table: RawTable, reading: Reading) -> Iterator[Proposal]:
    if (id_ := _id_column(table, reading)) is None:
        return
    repeated = len(table[id_].native) < len(table)
    for name, column in table.columns.items():
        if not (repeated or names_source(name) or reading.source):
            continue
        fits = (
            name not in (id_, *reading.covariates)
            and 2 <= len(column.native) <= 4 * limits.MAX_LISTS
        )
        # Of parts that were stacked, the column that tells them apart names no list.
        fits = fits and not (table.place is not None and np.array_equal(column.codes, table.place))
        wanted = fits if reading.source is None else name == reading.source
        if wanted and (evidence := _evidence(table, id_, name, reading)):
            sure = names_source(name) or len(table.columns) == 2 or reading.source is not None
            said = notice("long_guessed", "note" if sure else "caution", id=id_, source=name)
            title = phrase(
                "Each row puts one person ({id}) on one list ({source}).", id=id_, source=name
            )
            chosen = replace(reading, shape="long", id=id_, source=name)
            guessed = reading.id is None or reading.source is None
            yield Proposal(
                title, chosen, evidence, partial(read_long, table), said if guessed else None
            )


def propose(table: RawTable, reading: Reading) -> Iterator[Proposal]:
    """A reading for each column that might name the list."""
    matched = (
        reading.shape or reading.count or reading.history or guess.names_columns(table, reading)
    )
    if reading.source is not None or not matched:
        options = [each for each in _options(table, reading) if each.score >= 0]
        # Any column may differ between a person's rows. One that is named as a source comes first.
        named = [p for p in options if names_source(p.reading.source or "") and p.score > 0]
        yield from named or options


def _unsettled(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """The table is known to be long, but not by which columns."""
    if not (options := list(_options(table, reading))):
        for name in filter(None, (reading.id, reading.source)):
            table[name]  # Refuses a name that is no column.
        raise InputError(
            phrase(
                "A long table needs a column that identifies the person (--id) and one that names "
                "the list (--source). Choose from {names}.",
                names=some(table.columns),
            )
        )
    return options[0].run(remarks) if len(options) == 1 else choose(options, table.label, remarks)


def read_long(table: RawTable, reading: Reading, remarks: Remarks) -> Roster:
    """Read a table with one row for each person and list. A row may name several lists."""
    id_, source = reading.id, reading.source
    if id_ is None or source is None:
        return _unsettled(table, reading, remarks)
    if id_ == source:
        raise InputError(
            phrase("{id} cannot be both the id and the source. Choose two columns.", id=quoted(id_))
        )
    column = table[source]
    if len(column.native) > limits.MAX_COLUMNS:
        limits.check_list_count(len(column.native))
    table.refuse_uncomputed(source)
    unknown = column.blank | matches(column.words, NO_SOURCE)
    texts: list[str] = column.text.to_pylist()
    commonest = sorted(np.flatnonzero(~unknown), key=lambda at: (-column.sizes[at], texts[at]))
    names = split((texts[level] for level in commonest), reading.lists or ())
    if varied := {
        own[0] for text, own in names.items() if own[0] != text and loosely(own[0]) == loosely(text)
    }:
        remarks.say("source_case", "note", lists=tuple(sorted(varied)))
    if combined := tuple(text for text, own in names.items() if len(own) > 1):
        remarks.say("sources_split", "note", column=source, lists=combined[:3])
    chosen = select_lists(sorted({name for own in names.values() for name in own}), reading.lists)
    position = {name: at for at, name in enumerate(chosen)}
    ranks = [[position[n] for n in names.get(text, ()) if n in position] or [-1] for text in texts]
    sizes = np.array([len(own) for own in ranks])
    # A row that names several lists is repeated, once for each of them.
    times, first = sizes[column.codes], (np.cumsum(sizes) - sizes)[column.codes]
    if combined:
        table = table.take(np.repeat(np.arange(len(table)), times))
        first = np.repeat(first - np.cumsum(times) + times, times) + np.arange(len(table))
    rank = np.array([each for own in ranks for each in own], dtype=np.int64)[first]
    remarks.about(table, np.flatnonzero(rank < 0), "no_source", "note", column=source)
    reading = replace(reading, shape="long", lists=tuple(chosen.values()))
    people = join_rows(table, id_, rank, reading, remarks)
    if people.person is not None:
        _absences(table, people.person, (id_, source), remarks)
    return people
