import csv
import io
import math

import openpyxl
import pytest

from crr_core.messages import Messages
from crr_core.report.table import Headcount, Share, Table

RISKY = ["=1+1", "+1", "-1+1", "@SUM(A1)", " =1", "\t=1", "\r=1", "＝1", '="a"', "{=1+1}"]
RISKY += ["a;=1+1", 'a;"=1+1', "a\n=1+1", "a\t=1+1", 'a",=1+1', "http://x.invalid"]
RISKY += ["<r><t>markup</t></r>", "<r>&</r>"]
TABLE = Table(("=name", "n"), tuple((text, -1.5) for text in RISKY))


@pytest.mark.parametrize("separator", ",;\t")
def test_no_csv_cell_starts_a_formula_whichever_separator_is_expected(separator):
    text = TABLE.to_csv().decode("utf-8-sig")
    cells = [
        c for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator) for c in row
    ]
    assert len(cells) > len(RISKY)
    starts = tuple("=+-@＝")
    assert [c for c in cells if c.lstrip().startswith(starts) and c != "-1.5"] == []


def test_csv_only_adds_apostrophes():
    _, *rows = csv.reader(io.StringIO(TABLE.to_csv().decode("utf-8-sig"), newline=""))
    assert [text.replace("'", "") for text, _ in rows] == RISKY


def test_xlsx_holds_text_as_text_and_numbers_as_numbers():
    sheet = openpyxl.load_workbook(io.BytesIO(TABLE.to_xlsx())).active
    texts, numbers = sheet["A"], sheet["B"][1:]
    assert [c.value.replace("_x000D_", "\r") for c in texts] == ["=name", *RISKY]
    assert {(c.data_type, c.hyperlink) for c in texts} == {("s", None)}
    assert {c.value for c in numbers} == {-1.5}


def test_tables_are_shown_rounded_and_exported_exact():
    row = ("Perú", Headcount(68372.68, 2082), Share(0.25), Headcount(math.nan, 1), math.inf)
    table = Table(tuple("abcde"), (row,), Messages("es"))
    assert table.to_text().splitlines()[1].split() == ["Perú", "68.400", "25", "%", "–", "–"]
    assert table.to_csv().decode("utf-8-sig").splitlines()[1] == '"Perú",68372.68,0.25,"",""'
    sheet = openpyxl.load_workbook(io.BytesIO(table.to_xlsx())).active
    assert [c.value for c in sheet[2]] == ["Perú", 68372.68, 0.25, None, None]
