"""Gathering the rows that share an id into one person. Ids are text."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from crr_core.arrays import Ints
from crr_core.data.formats.column import matches
from crr_core.data.formats.table import RawTable, Remarks, expand, find, quoted, some
from crr_core.data.matching.fields import looks_like_names
from crr_core.data.reading import Reading
from crr_core.data.shapes.roster import Roster, assign_bits
from crr_core.data.vocabulary import NA_WORDS, UNKNOWN_WORDS
from crr_core.errors import InputError
from crr_core.messages import phrase

_PLACEHOLDER = r"0+|9{2,}|-\d+|x+|n\.?n\.?|s/?n|tb[cd]|pending|pendiente"


def _near_misses(labels: "pd.Index[str]", remarks: Remarks) -> None:
    """Report ids that a spreadsheet or a typist may have altered."""
    words = pa.array(labels, pa.large_string())
    if not (odd := ~matches(words, r"(?-i:[a-z1-9][a-z0-9_-]*|0)")).any():
        return
    loose = pc.replace_substring_regex(pc.utf8_lower(words.filter(odd)), r"^0+\B|\.0+$| ", "")
    distinct = loose.unique()
    plain = pc.sum(pc.is_in(words.filter(~odd), distinct)).as_py() or 0
    if count := len(loose) - len(distinct) + plain:
        remarks.say("ids_nearly_equal", "caution", count=count)
    if count := int(matches(loose, r"\d[.,]\d+e\+\d+").sum()):
        remarks.say("ids_rounded", "serious", count=count)


def _placeholders(
    table: RawTable, person: Ints, again: Ints, labels: "pd.Index[str]", remarks: Remarks
) -> None:
    """Report ids that repeat within lists (at the rows ``again``) as a code for "none" would."""
    if not len(again):
        return
    repeats = np.bincount(person[again], minlength=len(labels))
    runner_up = np.partition(repeats, -2)[-2] if len(repeats) > 1 else 0
    suspect = repeats >= max(10, 5 * runner_up)
    several = np.flatnonzero(repeats >= 2)
    suspect[several] |= labels[several].str.fullmatch(_PLACEHOLDER, case=False)
    rows = np.flatnonzero((person >= 0) & suspect[person])
    remarks.about(table, rows, "placeholder_ids", "serious")


def select_lists(found: Sequence[str], wanted: Sequence[str] | None) -> dict[str, str]:
    """The lists to use, from their name in the files to the user's spelling of it."""
    wanted = None if wanted is None else expand(wanted, found)
    for name in wanted or ():
        if find(name, found) is None:
            raise InputError(
                phrase(
                    "There is no list {name}. Choose from {names}.",
                    name=quoted(name),
                    names=some(found),
                )
            )
    return {find(name, found) or name: name for name in (found if wanted is None else wanted)}


def join_rows(table: RawTable, id_: str, rank: Ints, reading: Reading, remarks: Remarks) -> Roster:
    """Gather rows into people. ``rank`` is each row's list, or −1 for a row on none."""
    if reading.count is not None:
        raise InputError(
            phrase("Lists joined on an id have one row a person, and take no count column.")
        )
    chosen, column = reading.lists or (), table[id_]
    if looks_like_names(id_, column):
        remarks.say("joined_on_names", "serious", column=id_)
    lists, bits = assign_bits(chosen, reading.merges)
    table.refuse_uncomputed(id_)
    unknown = column.blank | matches(column.words, f"{NA_WORDS}|{UNKNOWN_WORDS}")
    blank = unknown[column.codes] & (rank >= 0)
    remarks.about(table, np.flatnonzero(blank), "blank_ids", "caution", column=id_)
    rows = np.flatnonzero((rank >= 0) & ~blank)
    codes, labels = pd.factorize(column.text.to_pandas())
    person = np.full(len(table), -1)
    person[rows], used = pd.factorize(codes[column.codes[rows]])
    _near_misses(labels[used], remarks)
    again = rows[pd.Series(person[rows] * len(chosen) + rank[rows]).duplicated().to_numpy()]
    within = tuple(chosen[at] for at in np.unique(rank[again]))
    remarks.about(table, again, "duplicates_in_list", "note", lists=within)
    _placeholders(table, person, again, labels[used], remarks)
    pattern = np.zeros(len(used), dtype=np.uint64)
    flags = np.uint64(1) << np.array([bits[name] for name in chosen], dtype=np.uint64)
    np.bitwise_or.at(pattern, person[rows], flags[rank[rows]])
    reserved = frozenset([reading.source] if reading.source is not None else [])
    count = np.ones(len(pattern), dtype=np.int64)
    return Roster(lists, pattern, count, table, reading, reserved, person, rank)
