"""Small files, built in memory."""

import io
import zipfile

import numpy as np
import pandas as pd

from crr_core import Reading, Source, load

COUNTS = "A,B,C,count\n1,0,0,50\n0,1,0,40\n1,1,0,20\n0,0,1,30\n1,0,1,9\n0,1,1,8\n1,1,1,3\n"
TALLY = {"A": 50, "B": 40, "AB": 20, "C": 30, "AC": 9, "BC": 8, "ABC": 3}
DESCRIBED = ("age", "lon", "region", "date")


def records():
    """The people of TALLY, one a row, with covariates of every kind."""
    rng = np.random.default_rng(0)
    patterns = rng.permutation([key for key, size in TALLY.items() for _ in range(size)])
    size = len(patterns)
    return pd.DataFrame(
        {
            "id": [f"{number:04}" for number in range(size)],
            **{name: [int(name in pattern) for pattern in patterns] for name in "ABC"},
            "age": np.where(rng.random(size) < 0.1, np.nan, rng.integers(1, 80, size)),
            "lon": rng.normal(-74, 1, size).round(2),
            "region": rng.choice(["Junín", "Huánuco", "San Martín"], size),
            "date": pd.Timestamp("1984-01-01") + pd.to_timedelta(rng.integers(0, 900, size), "D"),
        }
    )


def source(content, name="data.csv"):
    if isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False)
    return Source(name, content.encode() if isinstance(content, str) else content)


def read(content, name="data.csv", **choices):
    return load(source(content, name), Reading(**choices))


def tally(dataset):
    data = getattr(dataset, "data", dataset)
    return {"".join(sorted(data.names(p))): size for p, size in data.pattern_counts.items()}


def notices(dataset):
    return {each.code: each for each in getattr(dataset, "data", dataset).notices}


def loud(dataset):
    return {code for code, each in notices(dataset).items() if each.severity != "note"}


def cells(dataset):
    """Every (lists, covariates) cell with its count, comparable across formats."""
    data = getattr(dataset, "data", dataset)
    rows = data.rows.astype(object).where(data.rows.notna(), None).to_numpy().tolist()
    return {
        (frozenset(data.names(int(pattern))), *rows[row]): int(count)
        for row, pattern, count in zip(data.row, data.pattern, data.count, strict=True)
    }


def expected_cells(frame, covariates=DESCRIBED):
    """The same, counted directly from a tidy frame."""
    found = {}
    for row in frame.to_dict("records"):
        values = [None if pd.isna(row[name]) else row[name] for name in sorted(covariates)]
        key = (frozenset(name for name in "ABC" if row[name]), *values)
        found[key] = found.get(key, 0) + 1
    return found


def workbook(engine="openpyxl", **sheets):
    out = io.BytesIO()
    with pd.ExcelWriter(out, engine=engine) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    return out.getvalue()


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def one_list(frame, name):
    return frame[frame[name] == 1].drop(columns=list("ABC"))


def long_table(frame):
    return pd.concat([one_list(frame, name).assign(source=name) for name in "ABC"])
