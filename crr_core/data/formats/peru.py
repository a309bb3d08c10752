"""The public Peru file: recognising it and tidying it.

The records were collected and matched for Peru's Truth and Reconciliation Commission (Ball, Asher,
Sulmont and Manrique, 2003). They carry no licence, so users download them themselves.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from crr_core.data.formats.column import Column
from crr_core.data.formats.table import RawTable

NGOS = ("CEDAP", "COMISEDH", "CNDDHH", "CICR", "DP_ONG")
_NEEDED = {
    "x": {"CVR", "DP", *NGOS, "ODH", "Sexo", "AnoHechos", "Situacion"},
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


def _numbers(column: Column) -> "pd.Series[float]":
    return pd.Series(column.native[column.codes])


def _place(codes: "pd.Series[float]", table: RawTable, key: str, value: str) -> "pd.Series[float]":
    return codes.map(dict(zip(_numbers(table[key]), _numbers(table[value]), strict=True))).round(3)


def tidy(
    tables: Mapping[str, RawTable], vectors: Mapping[str, Column], file: str
) -> RawTable | None:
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
    columns = {name: x[name] for name in ("CVR", "DP", "ODH", *NGOS)}
    columns |= {name: Column.of_series(values) for name, values in described.items()}
    table = RawTable("Peru", columns, np.arange(len(x)) + 1, (file,))
    table.remarks.say("peru_tidied", "note")
    return table
