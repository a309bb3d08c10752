"""A cell means what its author meant, in every format."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import xlwt
from rdata.conversion import ConverterFromPythonToR, convert_python_to_r_data
from rdata.unparser import unparse_data

from crr_core import InputError, fit
from tests.data.files import notices, read, tally, workbook, zipped

FRAME = pd.DataFrame({"A": [1.0, 0, 1, 1], "B": [0.0, 1, 1, 1]})
TALLY = {"A": 1, "B": 1, "AB": 2}
MONTHS = pd.to_datetime(["1984-03-01", "1984-04-01", "1990-12-01", "2001-01-01"])


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def xlsx(cell):
    book = openpyxl.Workbook()
    for row in (["A", "B"], [1, 0], [0, 1], [cell, 1], [1, 1]):
        book.active.append(row)
    return saved(book)


def xls_with_error():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Victims")
    for y, row in enumerate((["A", "B"], [1, 0], [0, 1], [None, 1], [1, 1])):
        for x, value in enumerate(row):
            sheet.row(y).set_cell_error(x, "#REF!") if value is None else sheet.write(y, x, value)
    return saved(book)


def ods(*rows):
    """Each cell is a value, or its own XML."""

    def cell(value):
        if str(value).startswith("<"):
            return value
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        shown = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{shown}</table:table-cell>"

    with zipfile.ZipFile(io.BytesIO(workbook("odf", Victims=FRAME))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    xml = parts["content.xml"].decode()
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    start, end = xml.index("<table:table-row"), xml.index("</table:table>")
    return zipped(parts | {"content.xml": xml[:start] + body + xml[end:]})


def rds(frame, **attributes):
    data = convert_python_to_r_data(frame, file_type="rds")
    if attributes:
        pairs = {name: np.array(value) for name, value in attributes.items()}
        data.object.value[-1].attributes = ConverterFromPythonToR().convert_to_r_attributes(pairs)
        data.object.value[-1].info.attributes = data.object.value[-1].info.object = True
    return unparse_data(data, file_type="rds")


def written(write, frame, tmp_path, **options):
    write(frame, tmp_path / "file", **options)
    return (tmp_path / "file").read_bytes()


ODS_ERROR = (
    '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="" '
    'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
)
FAULTY = {
    "csv": (lambda: "A,B\n1,0\n0,1\n#N/A,1\n1,1\n", "#N/A"),
    "xlsx": (lambda: xlsx("#VALUE!"), "#VALUE!"),
    "formula": (lambda: xlsx("=B2+1"), "formula with no value"),
    "xls": (xls_with_error, "#REF!"),
    "ods": (lambda: ods("AB", [1, 0], [0, 1], [ODS_ERROR, 1], [1, 1]), "#DIV/0!"),
}


@pytest.mark.parametrize("kind", FAULTY)
def test_a_faulty_cell_in_a_list_is_named(kind):
    make, what = FAULTY[kind]
    with pytest.raises(InputError, match=f"Column 'A', row 4 .*{what}"):
        read(make())


@pytest.mark.parametrize("kind", ["csv", "rds", "sav"])
def test_na_in_a_list_has_one_rule(kind, tmp_path):
    frame = FRAME.assign(A=[1, np.nan, 1, 1])
    content = {
        "csv": lambda: frame.to_csv(index=False, na_rep="NA"),
        "rds": lambda: rds(frame),
        "sav": lambda: written(
            pyreadstat.write_sav, frame.fillna(9), tmp_path, missing_ranges={"A": [9]}
        ),
    }
    found = notices(dataset := read(content[kind]()))["na_absent"]
    assert (tally(dataset), found.severity, dict(found.values)["count"]) == (TALLY, "caution", 1)


def test_a_hidden_sheet_is_left_out():
    ids = {"Police": ["p", "q"], "Church": ["q", "r"], "Scratch": ["p", "z"]}
    content = workbook(**{name: pd.DataFrame({"id": own}) for name, own in ids.items()})
    book = openpyxl.load_workbook(io.BytesIO(content))
    book["Scratch"].sheet_state = "hidden"
    dataset = read(saved(book))
    assert dataset.data.list_sizes == {"Police": 2, "Church": 2}
    assert "Scratch" in notices(dataset)["sheets_hidden"].message


def test_a_cell_merged_down_in_an_ods_file_holds_for_each_row():
    def merged(name):
        about = 'table:number-rows-spanned="2" office:value-type="string"'
        return f"<table:table-cell {about}><text:p>{name}</text:p></table:table-cell>"

    covered = "<table:covered-table-cell/>"
    rows = [merged("North"), 1, 0], [covered, 0, 1], [merged("South"), 1, 1], [covered, 1, 1]
    regions = read(ods(["region", "A", "B"], *rows)).values("region")
    assert list(regions) == ["North", "North", "South", "South"]


def test_times_in_r_are_those_of_their_own_zone():
    seconds = (MONTHS.tz_localize("Asia/Tokyo") - pd.Timestamp(0, tz="UTC")).total_seconds()
    about = {"class": ["POSIXct", "POSIXt"], "tzone": ["Asia/Tokyo"]}
    assert list(read(rds(FRAME.assign(died=seconds), **about)).values("died")) == list(MONTHS)


def test_stata_dates_and_months(tmp_path):
    days = (MONTHS - pd.Timestamp("1960-01-01")).days
    frame = FRAME.assign(day=days, month=(MONTHS.year - 1960) * 12 + MONTHS.month - 1)
    forms = {"day": "%tdDD/NN/CCYY", "month": "%tm"}
    dataset = read(written(pyreadstat.write_dta, frame, tmp_path, variable_format=forms))
    assert list(dataset.values("day")) == list(dataset.values("month")) == list(MONTHS)


def test_spss_months_and_labels_for_only_some_codes(tmp_path):
    seconds = (MONTHS.to_numpy("datetime64[s]") - np.datetime64("1582-10-14")).astype(float)
    content = written(
        pyreadstat.write_sav,
        FRAME.assign(month=seconds, region=[1.0, 2, 1, 5]),
        tmp_path,
        variable_format={"month": "MOYR8"},
        variable_value_labels={"region": {1: "North", 2: "South"}},
    )
    assert list((dataset := read(content)).values("month")) == list(MONTHS)
    assert list(dataset.values("region")) == ["North", "South", "North", "5"]


def test_parquet_periods_are_dates():
    content = FRAME.assign(month=MONTHS.to_period("M")).to_parquet()
    assert list(read(content).values("month")) == list(MONTHS)


def test_blank_ages_are_counted_in_the_result():
    people = pd.concat([FRAME] * 15).assign(age=np.resize([np.nan, 20, 30, 40, 50, 65], 60))
    model = fit(
        read(people, covariates=["age"]).data,
        learner="logit",
        imputations=2,
        folds=2,
        check_learner=False,
    )
    assert any("age" in each.message and "10" in each.message for each in model.estimate().warnings)
