"""What was read: list sizes, overlaps, and the rows behind each notice."""

import numpy as np
import pandas as pd
import streamlit as st

from crr_core import CaptureData, Dataset
from crr_core.data.offers import Offers
from crr_core.figures.overlap import overlap_figure
from crr_core.report import tables
from crr_core.report.table import Table
from pages.widgets import show, text

PREVIEW_ROWS = 8
PREVIEW_COLUMNS = 80


def overlaps(data: CaptureData) -> None:
    """The UpSet plot, and each list's size."""
    show.chart(
        "overlap",
        overlap_figure(data),
        lambda: tables.pattern_table(data),
        "The number of people with each combination of lists",
    )
    alone = {name: data.pattern_counts.get(data.mask([name]), 0) for name in data.lists}
    sizes = Table.of(
        {
            "List": name,
            "People": size,
            "On this list only": alone[name],
            "Also on another": size - alone[name],
        }
        for name, size in data.list_sizes.items()
    )
    show.table("list-sizes", sizes)


def _as_table(rows: pd.DataFrame) -> Table:
    cells = rows.iloc[:, :PREVIEW_COLUMNS]
    lines = zip(cells.index, cells.to_numpy().tolist(), strict=True)
    return Table(
        ("Row", *cells.columns),
        tuple((str(row), *(cell[:200] for cell in line)) for row, line in lines),
    )


def preview(offered: Offers) -> None:
    """The first rows as they were parsed, before any column has a meaning."""
    table = offered.table
    if table.columns:
        rows = _as_table(table.show(np.arange(min(len(table), PREVIEW_ROWS))))
        text.small(f"The first rows of {table.label}, of {len(table):,} in all.")
        st.html(f'<div class="crr-table" tabindex="0">{rows.to_html()}</div>')


def excerpts(dataset: Dataset) -> None:
    """The rows that were set aside or doubted."""
    for at, excerpt in enumerate(dataset.excerpts):
        text.write(excerpt.notice.message)
        if excerpt.total > len(excerpt.rows):
            text.small(f"The first {len(excerpt.rows):,} of {excerpt.total:,} rows.")
        show.table(f"rows-{at + 1}", _as_table(excerpt.rows))
