"""A long table: a row for each person and list."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from crr_core.arrays import Ints
from crr_core.data import limits
from crr_core.data.formats.column import matches
from crr_core.data.formats.table import RawTable, Remarks, quoted, some
from crr_core.data.reading import Reading
from crr_core.data.shapes import guess
from crr_core.data.shapes.histories import history_column
from crr_core.data.shapes.ids import join_rows, select_lists
from crr_core.data.shapes.roster import Roster
from crr_core.data.values.marks import marks_of
from crr_core.data.vocabulary import names_source
from crr_core.errors import InputError

_BETWEEN_NAMES = re.compile(r" ?[,;/+&|] ?| (?:and|y) ")


def _combined_sources(names: Sequence[str], remarks: Remarks) -> None:
    """Report sources such as "A, B", where A and B are sources too."""
    known = {name.casefold() for name in names}
    pieces = {name: _BETWEEN_NAMES.split(name.casefold()) for name in names}
    found = tuple(n for n, parts in pieces.items() if len(parts) > 1 and known.issuperset(parts))
    if found:
        remarks.say("sources_combined", "serious", lists=found)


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


def _source_column(
    table: RawTable, id_: str, taken: Collection[str | None], named: bool
) -> str | None:
    """The column that names the list in a long table: ids come again with another value of it."""
    people, options = len(table[id_].native), {}
    for name, column in table.columns.items():
        if name == id_ or name in taken or not 2 <= len(column.native) <= 4 * limits.MAX_LISTS:
            continue
        pairs = guess.distinct(table[id_], column)
        if names_source(name):
            if pairs > people:
                options[name] = 2 * len(table) + pairs
        elif not named and pairs - people > 0.8 * (len(table) - people) > 0:
            options[name] = pairs
    if len(options) > 1 and max(options.values()) <= len(table):
        raise InputError(
            f"Ids come several times in {table.label}, but it is not clear which column names the "
            f"list: {some(options)}. Choose it (--source)."
        )
    return max(options, key=lambda name: options[name], default=None)


def _recognise(table: RawTable, reading: Reading) -> tuple[str, str] | None:
    """The id and source columns, if this is a long table."""
    asked = reading.shape == "long" or reading.source is not None
    wide = reading.shape or reading.count is not None or reading.history is not None
    if not asked and (wide or any(name in table.columns for name in reading.lists or ())):
        return None
    id_, source = reading.id or guess.id_column(table, [reading.source]), reading.source
    named = [name for name in table.columns if names_source(name) and name != id_]
    if id_ is None and len(table.columns) == 2 and (source or named):
        id_ = next(name for name in table.columns if name != (source or named[0]))
    if id_ is not None and source is None:
        marked = guess.list_columns(table, reading.covariates, Remarks())
        covered = len(marked) > 1 and guess.on_any(table, marked).mean() > 0.95 and not asked
        if covered and len(table[id_].native) > 0.98 * len(table):
            return None
        other = covered or (not asked and history_column(table, [id_]) is not None)
        source = _source_column(table, id_, reading.covariates, named=other)
        if not source and named and (asked or len(marked) < 2) and not other:
            source = named[0]
    if id_ is not None and source is not None:
        return id_, source
    if asked:
        raise InputError(
            "A long table needs a column that identifies the person (--id) and one that names "
            f"the list (--source). Choose from {some(table.columns)}."
        )
    return None


def read_long(table: RawTable, reading: Reading, remarks: Remarks) -> Roster | None:
    """Read a table with one row for each person and list; None for any other."""
    if (found := _recognise(table, reading)) is None:
        return None
    id_, source = found
    if reading.source is None or reading.id is None:
        sure = names_source(source) or len(table.columns) == 2 or reading.source is not None
        remarks.say("long_guessed", "note" if sure else "caution", id=id_, source=source)
    if id_ == source:
        raise InputError(f"{quoted(id_)} cannot be both the id and the source. Choose two columns.")
    column = table[source]
    if len(column.native) > limits.MAX_COLUMNS:
        limits.check_list_count(len(column.native))
    unknown = column.blank | matches(column.words, r"n/a|nan|null|#n/a|(?-i:NA)")
    texts: list[str] = column.text.to_pylist()
    spelling: dict[str, str] = {}
    for level in sorted(np.flatnonzero(~unknown), key=lambda at: (-column.sizes[at], texts[at])):
        spelling.setdefault(texts[level].casefold(), texts[level])
    names = [spelling.get(text.casefold()) for text in texts]
    if varied := {n for n, text in zip(names, texts, strict=True) if n and n != text}:
        remarks.say("source_case", "note", lists=tuple(sorted(varied)))
    chosen = select_lists(sorted(spelling.values()), reading.lists)
    _combined_sources(sorted(spelling.values()), remarks)
    position = {name: at for at, name in enumerate(chosen)}
    rank = np.array([position.get(name or "", -1) for name in names], dtype=np.int64)[column.codes]
    remarks.about(table, np.flatnonzero(rank < 0), "no_source", "note", column=source)
    lists = tuple(chosen.values())
    reading = replace(reading, shape="long", id=id_, source=source, lists=lists)
    people = join_rows(table, id_, rank, reading, remarks)
    if people.person is not None:
        _absences(table, people.person, (id_, source), remarks)
    return people
