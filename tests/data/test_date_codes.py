"""Dates such as 9999-12-31, which stand for "unknown"."""

from datetime import date, timedelta

import numpy as np
import pyreadstat
import pytest
import rdata
from rdata.conversion import ConverterFromPythonToR, convert_python_to_r_data

from crr_core import Bin, Filter, Reading, estimate_groups, fit, load
from crr_core.messages import Messages
from tests.data.files import loud, notices, read, records, workbook

CODES = ("9999-12-31", "1900-01-01", "0001-01-01")
CODED = 20


def people(code, first=date(1984, 1, 1)):
    frame = records()[list("ABC")]
    days = [first + timedelta(4 * at) for at in range(len(frame) - CODED)]
    return frame.assign(date=[date.fromisoformat(code)] * CODED + days)


def text(form):
    return lambda frame, path: frame.assign(date=frame["date"].map(form.format)).to_csv(
        path, index=False
    )


def stamps(frame):
    return frame.assign(date=np.array(frame["date"], dtype="datetime64[us]"))


def rds(frame, path):
    days = np.array(frame["date"], dtype="datetime64[D]").astype(float)
    data = convert_python_to_r_data(frame.assign(date=days), file_type="rds")
    column = data.object.value[-1]
    column.attributes = ConverterFromPythonToR().convert_to_r_attributes({"class": "Date"})
    column.info.attributes = column.info.object = True
    rdata.unparser.unparse_file(path, data, file_type="rds")


WRITERS = {
    "iso": text("{}"),
    "with a time": text("{} 23:59:59"),
    "day first": text("{:%d/%m/%Y}"),
    "xlsx": lambda frame, path: path.write_bytes(workbook(Victims=frame)),
    "ods": lambda frame, path: path.write_bytes(workbook("odf", Victims=frame)),
    "parquet dates": lambda frame, path: frame.to_parquet(path),
    "parquet times": lambda frame, path: stamps(frame).to_parquet(path),
    "dta": pyreadstat.write_dta,
    "sav": pyreadstat.write_sav,
    "rds": rds,
}


@pytest.mark.parametrize("kind", WRITERS)
def test_the_code_is_pointed_out_and_can_be_declared_in_every_format(kind, tmp_path):
    WRITERS[kind](people("9999-12-31"), tmp_path / "file")
    found = notices(load(tmp_path / "file", Reading(covariates=["date"])))["missing_date"]
    assert "9999-12-31" in found.message
    declared = load(tmp_path / "file", Reading(covariates=["date"], missing=["9999-12-31"]))
    assert declared.values("date").isna().sum() == CODED
    assert declared.values("date").max().year == 1985
    assert not loud(declared)


@pytest.mark.parametrize("code", CODES)
def test_a_data_frames_own_dates(code):
    frame = stamps(people(code))
    data = load(frame, Reading(covariates=["date"])).data
    found = notices(data)["missing_date"]
    assert found.severity == "caution"
    assert f"contiene {code}" in found.text(Messages("es"))
    assert not loud(data.select([]))
    assert load(frame, Reading(missing=[code])).values("date").isna().sum() == CODED


def test_the_first_of_1900_among_its_neighbours_is_a_date():
    assert not loud(read(people("1900-01-01", date(1903, 1, 1)), covariates=["date"]))


@pytest.mark.parametrize("code", CODES)
def test_an_undeclared_code_is_filtered_binned_and_grouped_as_a_date(code):
    frame = people(code)

    def kept(**rule):
        return read(frame, filters=[Filter("date", **rule)]).data.observed

    assert kept(values=[code]) == kept(low=code, high=code) == CODED
    assert kept(low=1984, high=1985) == len(frame) - CODED
    assert kept(low="0001-01-01", high="9999-12-31") == len(frame)
    for rule in (Bin("date", period="year"), Bin("date", ["1984-01-01", "1985", "9999-12-31"])):
        assert len(read(frame, covariates=["date"], bins=[rule]).data.rows) == 3
    model = fit(read(frame, covariates=["date"]).data, learner="logit", repeats=1)
    assert len(frame) < model.estimate().estimate < 1000
    sizes = [group.observed for group in estimate_groups(model, "date").groups]
    assert CODED in sizes
    assert sum(sizes) == len(frame)
