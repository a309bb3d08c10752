"""The tables that show what was read."""

import pandas as pd

from crr_core.data.capture import CaptureData
from crr_core.data.suggestions import Suggestions
from crr_core.data.unknowns import Unknowns
from crr_core.messages import Messages
from crr_core.report.table import Cell, Share, Table
from crr_core.workbench.draft import without_flags

_MOST_COLUMNS = 80
_LONGEST_CELL = 200


def list_sizes(data: CaptureData, m: Messages) -> Table:
    """Each list's people, alone and with others."""
    alone = {name: data.pattern_counts.get(data.mask([name]), 0) for name in data.lists}
    columns = m.t("List"), m.t("People"), m.t("On this list only"), m.t("Also on another")
    rows = ((name, size, alone[name], size - alone[name]) for name, size in data.list_sizes.items())
    return Table(columns, tuple(rows), m)


def rows_of(rows: pd.DataFrame, m: Messages) -> Table:
    """Some rows of a file, as text, with their numbers."""
    cells = rows.iloc[:, :_MOST_COLUMNS]
    lines = zip(cells.index, cells.to_numpy().tolist(), strict=True)
    body = ((str(row), *(cell[:_LONGEST_CELL] for cell in line)) for row, line in lines)
    return Table((m.t("Row"), *cells.columns), tuple(body), m)


def unknown_shares(found: Unknowns, m: Messages) -> Table:
    """For each field that has gaps: how many people lack it, and what share on each list."""
    fields = [each for each in found.fields if each.everyone.unknown]
    rows: list[tuple[Cell, ...]] = []
    for each in fields:
        shares = [Share(among.share) for among in (each.everyone, *each.on.values())]
        rows.append((each.name, each.everyone.unknown, *shares))
    lists = fields[0].on if fields else ()
    return Table((m.t("Field"), m.t("Unknown"), m.t("All lists"), *lists), tuple(rows), m)


def left_out(found: Suggestions, m: Messages) -> Table:
    """The columns that are not suggested as covariates, and why."""
    rows = ((name, without_flags(m.say(reason))) for name, reason in found.left_out.items())
    return Table((m.t("Column"), m.t("Why it is not suggested")), tuple(rows), m)


def shapes(m: Messages) -> Table:
    """The commonest ways to lay out a file."""
    rows = (
        (m.t("A row for each person"), "A, B, year", "1, 0, 1984"),
        (m.t("A count table"), "A, B, count", "1, 0, 523"),
        (m.t("Capture histories"), "history, year", "0110, 1984"),
        (m.t("A row for each person and list"), "id, source", "007, A"),
        (m.t("The regions of a Venn diagram"), "lists, count", "A+B, 523"),
        (m.t("A file or sheet for each list"), "id, year", "007, 1984"),
    )
    return Table((m.t("Shape"), m.t("Columns"), m.t("A row")), rows, m)
