"""Files or sheets that are parts of one table, such as one for each year."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow.compute as pc

from crr_core.data.formats.column import Column
from crr_core.data.formats.table import RawTable, Remarks
from crr_core.data.reading import Reading
from crr_core.data.shapes.catalogue import holds_lists, read_table
from crr_core.data.shapes.joined import id_of
from crr_core.data.shapes.proposal import Proposal
from crr_core.data.shapes.roster import Roster
from crr_core.data.vocabulary import EVERYONE, TOTAL, names_version
from crr_core.errors import InputError
from crr_core.messages import phrase
from crr_core.notices import notice

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_SMALL = 40


def are_periods(names: Sequence[str]) -> bool:
    """Whether most names differ only in their year, as 2021 and 2022 or "cases 2021" do."""
    dated = [name.casefold() for name in names if _YEAR.search(name)]
    years = {tuple(_YEAR.findall(name)) for name in dated}
    alike = len({re.sub(r"[\d\W_]+", "", name) for name in dated}) == 1
    return alike and len(years) == len(dated) > max(1, len(names) / 2)


def _parts(tables: Sequence[RawTable]) -> list[RawTable]:
    """The tables with much the same columns, apart from one that puts the others together."""
    keys = [{name.casefold() for name in table.columns} for table in tables]
    alike = [
        [
            t
            for t, other in zip(tables, keys, strict=True)
            if len(own & other) > max(1, len(own | other) / 2)
        ]
        for own in keys
    ]
    found = max(alike, key=lambda group: (len(group) > 1, sum(map(len, group))))
    rows = sum(map(len, found))

    def sums_up(table: RawTable) -> bool:
        named = re.fullmatch(f"{TOTAL}|{EVERYONE}", table.name, re.IGNORECASE)
        return bool(named) or (
            2 * len(table) == rows and len(found) > 2 and not _YEAR.search(table.name)
        )

    return [table for table in found if not sums_up(table)]


def shared_ids(tables: Sequence[RawTable], reading: Reading) -> float | None:
    """The largest share of the first part's ids that another has too; None without ids."""
    parts = _parts(tables)
    ids = [table[name].text for table in parts if (name := id_of(table, reading))]
    if len(ids) < max(len(parts), 2) or not len(ids[0]):
        return None
    tried = ids[0][:: max(1, len(ids[0]) // 1000)]
    tried = tried.filter(pc.not_equal(tried, ""))
    return max(len(each.filter(pc.is_in(each, tried))) for each in ids[1:]) / max(len(tried), 1)


def propose(tables: Sequence[RawTable], reading: Reading, kind: str) -> Proposal | None:
    """The reading of tables that have the same columns, and each hold several lists."""
    parts = [table for table in _parts(tables) if len(table)]
    if len(parts) < 2 or (kind == "file" and len(parts) < len(tables)):
        return None
    largest = sorted(parts, key=len)[-2:]
    if not all(holds_lists(table, reading) for table in largest):
        return None
    names, shared = tuple(table.name for table in parts), shared_ids(tables, reading)
    evidence = [(2, phrase("They have the same columns, and each holds several lists."))]
    if are_periods(names):
        evidence.append((3, phrase("They are named after years.")))
    elif any(map(names_version, names)):
        evidence.append((-2, phrase("They are named as versions of one table are.")))
    elif shared is None and len({len(table) for table in parts}) == 1 and len(parts[0]) > _SMALL:
        evidence.append((-2, phrase("They have the same number of rows, as copies would.")))
    if shared == 0:
        evidence.append((2, phrase("They have no id in common.")))
    elif shared:
        evidence.append((-2, phrase("The same ids come in several of them.")))
    title = phrase("{names:and} are parts of one table, and are added up.", names=names[:12])
    sure = are_periods(names) or shared == 0
    said = notice("sheets_stacked", "note" if sure else "caution", sheets=names, column=kind)
    return Proposal(
        title, replace(reading, stack=True), evidence, partial(read_stacked, tables, kind), said
    )


def read_stacked(
    tables: Sequence[RawTable], kind: str, reading: Reading, remarks: Remarks
) -> Roster:
    """Read the parts as one table, with their names in a column called ``kind``."""
    if kind == "file" and (problem := next((t.problem for t in tables if t.problem), None)):
        raise InputError(problem)
    used = tables if kind == "file" else _parts(tables)
    if len(used) < 2:
        raise InputError(
            phrase(
                "No two sheets have the same columns, so they cannot be parts of one table. Give "
                "them the same column names, or choose one (--sheet)."
            )
        )
    if skipped := [table for table in tables if table not in used]:
        large = any(len(table) > 20 or table.problem for table in skipped)
        remarks.say(
            "parts_skipped", "caution" if large else "note", sheets=tuple(t.name for t in skipped)
        )
    parts: list[RawTable] = []
    for table in used:
        remarks.update(table.remarks)
        parts.append(table.called([name for part in parts for name in part.columns]))
    # A list that a part does not have is N/A there, and so is counted in a caution.
    whole = RawTable.stack(parts, gap="N/A")
    whole = replace(whole, columns={name: each.merged() for name, each in whole.columns.items()})
    codes = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    names = replace(Column.of_levels(codes, [part.name for part in parts]), factor=True)
    return read_table(whole.adding(kind, names)[0], reading, remarks)
