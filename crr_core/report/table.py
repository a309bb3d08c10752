"""A table that is shown rounded and downloaded exact."""

import csv
import html
import io
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

from crr_core.estimation.rounding import rounded
from crr_core.messages import ENGLISH, Messages

# A spreadsheet that expects semicolons, as in much of the world, ignores the quotes around a cell
# and starts a new one at each semicolon, tab or line break inside it.
FORMULA_START = re.compile(r"""(?:^|(?<=[;\t\r\n]))(?=[\s"]*[-=+@＝＋－＠])|^(?=[\t\r])""")


@dataclass(frozen=True)
class Headcount:
    """An estimated number of people, shown one digit finer than its standard error."""

    value: float
    se: float
    observed: float = -math.inf


@dataclass(frozen=True)
class Share:
    """A proportion, shown as a percentage."""

    value: float


@dataclass(frozen=True)
class Span:
    """Both ends of an interval in one cell, where a page is too narrow for two."""

    low: Headcount
    high: Headcount


@dataclass(frozen=True)
class Between:
    """Both ends of an interval of plain numbers, which may be negative."""

    low: float
    high: float


Cell = str | int | float | Headcount | Share | Span | Between | None


def _exact(cell: Cell) -> str | float | None:
    if isinstance(cell, Between):
        return f"{cell.low} … {cell.high}"
    if isinstance(cell, Span):
        return None if math.isnan(cell.low.value) else f"{cell.low.value}–{cell.high.value}"
    value = cell.value if isinstance(cell, Headcount | Share) else cell
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _shown(cell: Cell, messages: Messages) -> str:
    if isinstance(cell, Headcount):
        return messages.number(rounded(cell.value, cell.se / 5, cell.observed))
    if isinstance(cell, Span):
        ends = (_shown(cell.low, messages), _shown(cell.high, messages))
        return "–" if math.isnan(cell.low.value) else "–".join(ends)
    if isinstance(cell, Between):
        return messages("label.between", low=round(cell.low, 2), high=round(cell.high, 2))
    if isinstance(cell, Share):
        return messages.percent(cell.value)
    if cell is None or isinstance(cell, str):
        return "–" if cell is None else cell
    return messages.number(cell) if isinstance(cell, int) else messages.decimal(cell)


def _inert(value: str | float | None) -> str | float | None:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    return FORMULA_START.sub("'", value) if isinstance(value, str) else value


@dataclass(frozen=True)
class Table:
    """Named columns and rows of cells. Text is only ever text, in every output."""

    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    messages: Messages = ENGLISH

    @classmethod
    def of(cls, records: Iterable[Mapping[str, Cell]], messages: Messages = ENGLISH) -> "Table":
        """From one mapping a row; a key that a row lacks is an empty cell."""
        rows = list(records)
        columns = tuple(dict.fromkeys(name for row in rows for name in row))
        return cls(columns, tuple(tuple(map(row.get, columns)) for row in rows), messages)

    def _numeric(self) -> list[bool]:
        return [
            not any(isinstance(row[i], str) for row in self.rows) for i in range(len(self.columns))
        ]

    def _texts(self) -> list[list[str]]:
        return [[_shown(cell, self.messages) for cell in row] for row in self.rows]

    def trimmed(self) -> "Table":
        """Without the columns that are blank in every row."""
        columns = range(len(self.columns))
        kept = [i for i in columns if any(row[i] not in ("", None) for row in self.rows)]
        rows = tuple(tuple(row[i] for i in kept) for row in self.rows)
        return Table(tuple(self.columns[i] for i in kept), rows, self.messages)

    def to_frame(self) -> pd.DataFrame:
        """The exact values."""
        return pd.DataFrame([list(map(_exact, row)) for row in self.rows], columns=self.columns)

    def to_text(self) -> str:
        """Aligned columns for a terminal."""
        lines = [list(self.columns), *self._texts()]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        layout = list(zip(widths, self._numeric(), strict=True))
        return "\n".join(
            "  ".join(
                text.rjust(width) if right else text.ljust(width)
                for text, (width, right) in zip(row, layout, strict=True)
            ).rstrip()
            for row in lines
        )

    def to_html(self) -> str:
        """An HTML table with every text escaped."""
        kinds = ["number" if numeric else "text" for numeric in self._numeric()]

        def row(tag: str, texts: Iterable[str]) -> str:
            cells = zip(kinds, map(html.escape, texts), strict=True)
            return (
                f"<tr>{''.join(f'<{tag} class={kind}>{text}</{tag}>' for kind, text in cells)}</tr>"
            )

        body = "".join(row("td", texts) for texts in self._texts())
        return f"<table><thead>{row('th', self.columns)}</thead><tbody>{body}</tbody></table>"

    def to_csv(self) -> bytes:
        """UTF-8 with a byte-order mark, which Excel needs, and every text in quotes."""
        out = io.StringIO()
        writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows(
            [_inert(_exact(cell)) for cell in row] for row in (self.columns, *self.rows)
        )
        return out.getvalue().encode("utf-8-sig")

    def to_xlsx(self) -> bytes:
        """A workbook whose text cells are typed as text. It is built in memory."""
        import xlsxwriter

        out = io.BytesIO()
        with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            for y, row in enumerate((self.columns, *self.rows)):
                for x, value in enumerate(map(_exact, row)):
                    if isinstance(value, str) and value.startswith("<r>"):
                        # Given whole, XlsxWriter would take this text for markup of its own.
                        sheet.write_rich_string(y, x, value[0], value[1], value[2:])
                    elif isinstance(value, str):
                        sheet.write_string(y, x, value)
                    elif value is not None:
                        sheet.write_number(y, x, value)
            sheet.freeze_panes(1, 0)
            sheet.autofit()
        return out.getvalue()
