"""The rows of every list as numbers, in an order that depends only on what they hold."""

import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from crr_core.arrays import Bools, Floats, Ints
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.matching import cells
from crr_core.data.matching.fields import KINDS, Field
from crr_core.data.matching.lexicon import Lexicon, lexicon_of
from crr_core.data.matching.words import script_of, words_of
from crr_core.data.reading import Reading

SHORT_LIST = 20
_OTHER_SCRIPT = 0.01


@dataclass(frozen=True, eq=False, repr=False)
class Records:
    """Record numbers, which the rest of the package uses, index these arrays.

    Attributes:
        tables: The lists, sorted by name.
        lists, position: Each record's table, and its place in that table.
        fingerprints: For each list, a digest of all its rows together.
        names: None when no name is matched on.
        unnamed: Which records hold a placeholder, or nothing, in place of a name.
        values: The other fields: year, month and day; a number; or a label's code, 0 if unknown.
    """

    tables: tuple[RawTable, ...]
    lists: Ints
    position: Ints
    fingerprints: Mapping[str, str]
    names: Lexicon | None
    unnamed: Bools
    values: tuple[tuple[Field, Ints | Floats], ...]

    def __len__(self) -> int:
        return len(self.lists)

    def numbers(self, table: int) -> Ints:
        """The record number of each row of one table."""
        own = np.flatnonzero(self.lists == table)
        return own[np.argsort(self.position[own])]

    def row(self, record: int) -> tuple[str, int]:
        """A record's list, and its row number there."""
        table = self.tables[self.lists[record]]
        return table.name, int(table.rows[self.position[record]])


def _digests(table: RawTable, titles: Sequence[str]) -> list[bytes]:
    columns = [table[title].cells(slice(None)) for title in titles] or [[""] * len(table)]
    rows = ("\x1f".join(row).encode() for row in zip(*columns, strict=True))
    return [hashlib.blake2b(row, digest_size=12).digest() for row in rows]


def _fingerprint(table: RawTable, rows: list[bytes]) -> str:
    return hashlib.sha256(b"".join(rows) + table.rows.astype("<i8").tobytes()).hexdigest()


def _labels(tables: Sequence[RawTable], field: Field, reading: Reading, remarks: Remarks) -> Ints:
    parts = [
        cells.labels_in(table, field.columns[table.name][0], reading, field.kind == "sex")
        if table.name in field.columns
        else [""] * len(table)
        for table in tables
    ]
    sets = [set(part) - {""} for part in parts]
    for at, table in enumerate(tables):
        others = set[str]().union(*sets[:at], *sets[at + 1 :])
        if len(table) >= SHORT_LIST and sets[at] and others and not sets[at] & others:
            remarks.say("match_values_apart", "caution", field=field.name, list=table.name)
            parts[at] = [""] * len(table)
    code = {label: at for at, label in enumerate(sorted(set[str]().union({""}, *sets)))}
    return np.array([code[label] for part in parts for label in part], dtype=np.int64)


def _values(
    tables: Sequence[RawTable], field: Field, reading: Reading, remarks: Remarks
) -> Ints | Floats:
    titles = [(table, field.columns.get(table.name, ("",))[0]) for table in tables]
    if field.kind in ("date", "birth"):
        return np.concatenate(
            [
                cells.dates_in(table, field.columns[table.name], reading, remarks)
                if title
                else np.zeros((len(table), 3), int)
                for table, title in titles
            ]
        )
    if field.kind in ("age", "number"):
        ages = field.kind == "age"
        return np.concatenate(
            [
                cells.numbers_in(table, title, reading, ages, remarks)
                if title
                else np.full(len(table), np.nan)
                for table, title in titles
            ]
        )
    return _labels(tables, field, reading, remarks)


def _report_repeats(table: RawTable, names: Sequence[tuple[str, ...]], remarks: Remarks) -> None:
    """A name far commoner than the other common ones may be a placeholder that is not known."""
    commonest = Counter(filter(None, names)).most_common(5)
    least = max(8, 4 * commonest[4][1] if len(commonest) == 5 else 0)
    suspects = {name for name, count in commonest if count >= least}
    rows = np.flatnonzero([name in suspects for name in names])
    remarks.about(table, rows, "match_name_repeats", "caution", list=table.name)


def _names(
    tables: Sequence[RawTable], field: Field, reading: Reading, remarks: Remarks, order: Ints
) -> tuple[Lexicon, Bools]:
    texts, read = list[str](), cache(words_of)
    for table in tables:
        titles = field.columns.get(table.name)
        texts += (own := cells.names_in(table, titles, reading) if titles else [""] * len(table))
        _report_repeats(table, [read(text).words for text in own], remarks)
    names = [read(texts[at]) for at in order]
    lists = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    asked = np.array([table.name in field.columns for table in tables])[lists]
    scripts = Counter(script_of(name.words[0]) for name in names if name.words)
    if fewer := scripts.total() - max(scripts.values(), default=0):
        many = fewer > _OTHER_SCRIPT * scripts.total()
        remarks.say("match_two_scripts", "serious" if many else "caution", count=fewer)
    return lexicon_of(names, lists), asked & np.array([not name.words for name in names])


def records_of(
    tables: Sequence[RawTable], fields: Sequence[Field], reading: Reading, remarks: Remarks
) -> Records:
    """Read the fields of tables that are sorted by name."""
    fields = sorted(fields, key=lambda field: (KINDS.index(field.kind), field.name))
    whole = [_digests(table, list(table.columns)) for table in tables]
    positions = []
    for table, rest in zip(tables, whole, strict=True):
        matched = _digests(table, [t for f in fields for t in f.columns.get(table.name, ())])
        keys = list(map(bytes.__add__, matched, rest))
        positions.append(np.array(sorted(range(len(table)), key=keys.__getitem__), dtype=np.int64))
    sizes = [len(table) for table in tables]
    lists, position = np.repeat(np.arange(len(tables)), sizes), np.concatenate(positions)
    order = np.cumsum([0, *sizes])[lists] + position
    names, unnamed = None, np.zeros(len(order), dtype=bool)
    if fields[0].kind == "name":
        names, unnamed = _names(tables, fields.pop(0), reading, remarks, order)
    values = tuple((field, _values(tables, field, reading, remarks)[order]) for field in fields)
    fingerprints = {t.name: _fingerprint(t, rows) for t, rows in zip(tables, whole, strict=True)}
    return Records(tuple(tables), lists, position, fingerprints, names, unnamed, values)
