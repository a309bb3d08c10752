import gzip
import io
from importlib import resources

import openpyxl
import pandas as pd
import pyreadstat
import pytest
import rdata
import xlwt
from rdata.conversion import ConverterFromPythonToR, convert_python_to_r_data

from crr_core import InputError, load
from tests.data.files import (
    COUNTS,
    DESCRIBED,
    TALLY,
    cells,
    expected_cells,
    loud,
    notices,
    one_list,
    read,
    records,
    tally,
    workbook,
)

FRAME = records()
COUNT_FRAME = pd.read_csv(io.StringIO(COUNTS))


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xls(path):
    book = xlwt.Workbook()
    sheet, day = book.add_sheet("Victims"), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    sheet.write(0, 1, "Register of victims")
    for y, row in enumerate([list(FRAME), *FRAME.to_numpy().tolist()], 2):
        for x, value in enumerate(row, 1):
            if isinstance(value, pd.Timestamp):
                sheet.write(y, x, value, day)
            elif not pd.isna(value):
                sheet.write(y, x, value)
    path.write_bytes(saved(book))


WRITERS = {
    "xlsx": lambda path: path.write_bytes(workbook(Victims=FRAME)),
    "ods": lambda path: path.write_bytes(workbook("odf", Victims=FRAME)),
    "xls": xls,
    "parquet": lambda path: FRAME.astype({"A": bool, "lon": "float32"}).to_parquet(path),
    "dta": lambda path: FRAME.to_stata(path, write_index=False, version=118),
    "old.dta": lambda path: FRAME.to_stata(path, write_index=False, version=114),
    "sav": lambda path: pyreadstat.write_sav(FRAME, path),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_every_format_gives_the_same_people_whatever_its_extension(kind, tmp_path):
    WRITERS[kind](tmp_path / "file")
    dataset = read((tmp_path / "file").read_bytes(), "misnamed.txt", covariates=DESCRIBED)
    assert cells(dataset) == expected_cells(FRAME)
    assert not loud(dataset)


def test_rds_with_factors_and_dates(tmp_path):
    days = (FRAME["date"] - pd.Timestamp(0)).dt.days.astype(float)
    frame = FRAME.assign(date=days, id=FRAME["id"].astype(object), A=FRAME["A"] == 1)
    frame["region"] = pd.Categorical(FRAME["region"].astype(object))
    data = convert_python_to_r_data(frame, file_type="rds")
    date = data.object.value[-1]
    date.attributes = ConverterFromPythonToR().convert_to_r_attributes({"class": "Date"})
    date.info.attributes = date.info.object = True
    rdata.unparser.unparse_file(tmp_path / "d.rds", data, file_type="rds", compression="xz")
    dataset = read((tmp_path / "d.rds").read_bytes(), covariates=DESCRIBED)
    assert cells(dataset) == expected_cells(FRAME)


def test_a_function_in_an_r_workspace_is_passed_over():
    samples = resources.files("rdata") / "tests" / "data" / "generated"
    compiled = samples / "test_function__xdr__version_3.rda"
    if not compiled.is_file():
        pytest.skip("this release of rdata ships no sample function")
    # A workspace is a list of objects that ends with a marker: put the table in its place.
    packed = compiled.read_bytes()
    workspace = packed if packed.startswith(b"RDX") else gzip.decompress(packed)

    def ints(*values):
        return b"".join(value.to_bytes(4, "big") for value in values)

    def text(word):
        return ints(0x40009, len(word)) + word.encode()

    def strings(*words):
        return ints(16, len(words)) + b"".join(map(text, words))

    def tagged(name, value):
        return ints(0x402, 1) + text(name) + value

    columns = b"".join(ints(13, 7, *COUNT_FRAME[name].tolist()) for name in COUNT_FRAME)
    about = tagged("names", strings(*COUNT_FRAME)) + tagged("class", strings("data.frame"))
    table = tagged("victims", ints(0x313, 4) + columns + about + ints(254))
    assert tally(read(workspace[:-4] + table + ints(254), "work.RData")) == TALLY


def test_value_labels(tmp_path):
    frame = pd.DataFrame(
        {"A": [1, 2, 1, 1], "B": [0, 1, 1, 0], "sex": [0, 1, 1, 0], "age": [30, 999, 40, 50]}
    )
    labels = {
        "A": {1: "Sí", 2: "No"},
        "B": {0: "Not listed", 1: "Listed"},
        "sex": {0: "Man", 1: "Woman"},
        "age": {999: "Unknown"},
    }
    pyreadstat.write_sav(frame, tmp_path / "d.sav", variable_value_labels=labels)
    dataset = read((tmp_path / "d.sav").read_bytes(), covariates=["sex", "age"])
    assert tally(dataset) == {"A": 2, "B": 1, "AB": 1}
    assert set(dataset.data.rows["sex"]) == {"Man", "Woman"}
    assert dataset.data.rows["age"].dropna().tolist() == [30, 40, 50]


def test_choice_of_sheet():
    notes = pd.DataFrame({"Notes": ["Invented"]})
    book = workbook(Notes=notes, Old=COUNT_FRAME.assign(count=2), New=COUNT_FRAME)
    guessed = read(book)
    assert guessed.reading.sheet == "Old"
    assert "sheet_doubtful" in loud(guessed)
    assert tally(read(book, sheet="new")) == TALLY
    with pytest.raises(InputError, match="Choose from Notes, Old, New"):
        read(book, sheet="Other")


def test_a_mistake_in_the_main_sheet_does_not_promote_a_summary():
    book = workbook(Summary=COUNT_FRAME, All=FRAME.assign(A=[7, *FRAME["A"][1:]]))
    with pytest.raises(InputError, match="Column 'A', row 2 of 'All'"):
        read(book)


def test_a_sheet_for_each_list_even_with_yes_no_columns():
    frame = FRAME.assign(buried=FRAME["age"] > 40, named=FRAME["lon"] > -74)
    sheets = {name: one_list(frame, name) for name in "ABC"}
    dataset = read(workbook(About=pd.DataFrame({"Notes": ["x"]}), **sheets), covariates=DESCRIBED)
    assert cells(dataset) == expected_cells(FRAME)
    assert "About" in notices(dataset)["sheets_skipped"].message
    assert cells(load(dataset.sources, dataset.reading)) == cells(dataset)


def test_a_formula_error_is_not_a_blank():
    book = openpyxl.Workbook()
    for row in (["A", "B"], ["x", None], ["x", "#REF!"], [None, "x"], ["x", "x"]):
        book.active.append(row)
    with pytest.raises(InputError, match=r"row 3 .* has '#REF!'"):
        read(saved(book))


def test_merged_cells_hold_for_every_row_and_number_ids_match_text_ids():
    book = openpyxl.Workbook()
    for row in (["id", "source"], [7, "A"], [None, "B"], ["8", "A"], [8, "B"], [9, "A"]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    assert tally(read(saved(book))) == {"AB": 2, "A": 1}


@pytest.mark.parametrize(
    "content",
    [b"\xd0\xcf\x11\xe0" + bytes(600), FRAME.to_parquet()[:-40], b"$FL2" + bytes(400)],
    ids=["xls", "parquet", "sav"],
)
def test_damaged_files(content):
    with pytest.raises(InputError, match="damaged"):
        read(content)
