"""The public Peru file: recognising it, tidying it, and the paper's two analyses.

The records were collected and matched for Peru's Truth and Reconciliation Commission (Ball, Asher,
Sulmont and Manrique, 2003). They carry no licence, so users download them themselves.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from crr_core.data.column import Column
from crr_core.data.membership import marks_of
from crr_core.data.reading import Merge, Reading
from crr_core.data.table import Findings, Table

REPOSITORY = "https://github.com/mqnjqrid/capture_recapture"
PATH = "data/peru_data/raw_peru_and_geoball.Rdata"

_NGOS = ("CEDAP", "COMISEDH", "CNDDHH", "CICR", "DP_ONG")
_SEVEN = ("CVR", "DP", *_NGOS)
_COVARIATES = ("sex", "age", "dept_lon", "dept_lat")
_RECORDS = 24_692
_SIZES = {"CVR": 18_397, "DP": 4_778}
_NEEDED = {
    "x": {*_SEVEN, "ODH", "Sexo", "AnoHechos", "Situacion"},
    "depcoord": {"IDDPTO", "x_de", "y_de"},
    "strcoord": {"strata", "x_str", "y_str"},
}
_VECTORS = ("age", "idepa", "strata", "perpe1")
_NO_PLACE = 59
_PERPETRATORS = ("State", "Shining Path", "Other", "Unidentified")
# In the order of their INEI codes.
_DEPARTMENTS = (
    "Amazonas", "Áncash", "Apurímac", "Arequipa", "Ayacucho", "Cajamarca", "Callao", "Cusco",
    "Huancavelica", "Huánuco", "Ica", "Junín", "La Libertad", "Lambayeque", "Lima", "Loreto",
    "Madre de Dios", "Moquegua", "Pasco", "Piura", "Puno", "San Martín", "Tacna", "Tumbes",
    "Ucayali",
)  # fmt: skip


@dataclass(frozen=True)
class Preset:
    """A published analysis of a recognised file."""

    title: str
    reading: Reading
    subset: tuple[str, ...]
    learner: str
    epsilon: float
    delta: float


def _numbers(column: Column) -> "pd.Series[float]":
    return pd.Series(column.native[column.codes])


def _place(codes: "pd.Series[float]", table: Table, key: str, value: str) -> "pd.Series[float]":
    return codes.map(dict(zip(_numbers(table[key]), _numbers(table[value]), strict=True))).round(3)


def tidy(tables: Mapping[str, Table], vectors: Mapping[str, Column], file: str) -> Table | None:
    """The R workspace as one table of records; None for any other file."""
    if not all(name in tables and set(tables[name].columns) >= _NEEDED[name] for name in _NEEDED):
        return None
    x, departments, strata = (tables[name] for name in _NEEDED)
    if not all(name in vectors and len(vectors[name].codes) == len(x) for name in _VECTORS):
        return None
    age, department, stratum, perpetrator = (_numbers(vectors[name]) for name in _VECTORS)
    sex, situation = (pd.Series(x[name].cells(slice(None))) for name in ("Sexo", "Situacion"))
    year, placed = _numbers(x["AnoHechos"]), stratum.where(stratum != _NO_PLACE)
    described: dict[str, pd.Series[Any]] = {
        "sex": sex.where(sex.isin(["M", "F"])),
        "age": age,
        "year": year.where(year > 1900),
        "department": department.map(dict(enumerate(_DEPARTMENTS, 1))),
        "dept_lon": _place(department, departments, "IDDPTO", "x_de"),
        "dept_lat": _place(department, departments, "IDDPTO", "y_de"),
        "stratum": stratum,
        "stratum_lon": _place(placed, strata, "strata", "x_str"),
        "stratum_lat": _place(placed, strata, "strata", "y_str"),
        "perpetrator": perpetrator.map(dict(enumerate(_PERPETRATORS, 1))),
        "situation": situation.map({"MUE": "killed", "DES": "disappeared"}),
    }
    columns = {name: x[name] for name in ("CVR", "DP", "ODH", *_NGOS)}
    columns |= {name: Column.of_series(values) for name, values in described.items()}
    findings = Findings()
    findings.say("peru_tidied", "note")
    return findings.onto(Table("Peru", columns, np.arange(len(x)) + 1, (file,)))


def presets_for(table: Table, reading: Reading) -> tuple[Preset, ...]:
    """The analyses of Dulce Rubio and Kennedy, if the table holds the Peru records."""
    if len(table) != _RECORDS or not set(table.columns) >= {*_SEVEN, *_COVARIATES}:
        return ()
    if any(table[n].sizes[marks_of(table[n]).present].sum() != size for n, size in _SIZES.items()):
        return ()
    seven = Reading(
        _SEVEN,
        _COVARIATES,
        sheet=reading.sheet,
        encoding=reading.encoding,
        separator=reading.separator,
        header_row=reading.header_row,
    )
    three = replace(seven, merges=(Merge("ODH", _NGOS),))
    return (
        Preset("CVR and DP, among seven lists", seven, ("CVR", "DP"), "forest", 0.02, 0.2),
        Preset("CVR, DP and ODH together", three, ("CVR", "DP", "ODH"), "forest", 0.04, 0.2),
    )
