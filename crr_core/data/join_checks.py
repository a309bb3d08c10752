"""Signs that rows joined on an id do not mean what the join takes them to mean."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from crr_core.arrays import Ints
from crr_core.data import guess
from crr_core.data.membership import marks_of
from crr_core.data.table import Findings, Table

_PLACEHOLDER = r"0+|9{2,}|-\d+|x+|n\.?n\.?|s/?n|tb[cd]|pending|pendiente"
_BETWEEN_NAMES = re.compile(r" ?[,;/+&|] ?| (?:and|y) ")


def near_misses(labels: "pd.Index[str]", findings: Findings) -> None:
    """Report ids that a spreadsheet or a typist may have altered."""
    loose = labels.str.lower().str.replace(r"^0+\B|\.0+$| ", "", regex=True)
    if count := len(labels) - loose.nunique():
        findings.say("ids_nearly_equal", "caution", count=count)
    if count := int(labels.str.fullmatch(r"\d[.,]\d+[eE]\+\d+").sum()):
        findings.say("ids_rounded", "serious", count=count)


def placeholders(
    table: Table, person: Ints, again: Ints, labels: "pd.Index[str]", findings: Findings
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
    findings.about(table, rows, "placeholder_ids", "serious")


def row_numbers(parts: Sequence[Table], id_: str, findings: Findings) -> None:
    """Report an id that only numbers the rows of every list."""

    def numbered(table: Table) -> bool:
        column = table[id_]
        if len(table) < 5 or len(column.native) != len(table):
            return False
        ends = column.cells(np.array([0, 1, len(table) - 1]))
        return ends in (["1", "2", str(len(table))], ["0", "1", str(len(table) - 1)])

    # The list is not short-circuited, so that a file without the id column is refused by name.
    if all([numbered(part) for part in parts]):  # noqa: C419
        findings.say("ids_row_numbers", "serious", column=id_)


def already_matched(parts: Sequence[Table], id_: str, findings: Findings) -> None:
    """Report files that are pieces of one matched table, such as one for each year."""
    marked = [guess.list_columns(part, [id_], Findings()) for part in parts]
    shared = tuple(name for name in marked[0] if all(name in each for each in marked))
    if len(shared) > 1 and all(guess.on_any(part, shared).mean() > 0.95 for part in parts):
        findings.say("parts_hold_lists", "serious", columns=shared)


def combined_sources(names: Sequence[str], findings: Findings) -> None:
    """Report sources such as "A, B", where A and B are sources too."""
    known = {name.casefold() for name in names}
    pieces = {name: _BETWEEN_NAMES.split(name.casefold()) for name in names}
    found = tuple(n for n, parts in pieces.items() if len(parts) > 1 and known.issuperset(parts))
    if found:
        findings.say("sources_combined", "serious", lists=found)


def absences(table: Table, person: Ints, taken: Sequence[str], findings: Findings) -> None:
    """Report a yes/no column by which some rows of a long table say "not on this list".

    A trait is the same in all of a person's rows. This column is "yes" in some of everyone's.
    """
    used = person >= 0
    for name in guess.list_columns(table, taken, Findings()):
        yes = marks_of(table[name], coded=True).present[table[name].codes][used]
        reached = np.bincount(person[used], yes) > 0
        if len(yes) and (~yes & reached[person[used]]).mean() > 0.15 and reached.mean() > 0.9:
            findings.say("rows_may_be_absences", "serious", column=name)
