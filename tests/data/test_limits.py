import gzip
import io
import sys
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from crr_core import CaptureData, InputError, Merge, load
from crr_core.data import limits
from tests.data.files import COUNTS, read, records, workbook, zipped


def peak_bytes(action):
    tracemalloc.start()
    try:
        action()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def refuses(content, message):
    def action():
        with pytest.raises(InputError, match=message):
            read(content)

    return action


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)

    def action():
        with pytest.raises(InputError, match="limit of 200 MB"):
            load(tmp_path / "large.csv")

    assert peak_bytes(action) < 2**20


@pytest.mark.parametrize("kind", ["gzip", "zip", "xlsx", "gzip in gzip"])
def test_bombs_are_refused_before_memory_is_spent(kind, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 20 * 2**20)
    rows = b"1,0\n" * 6 * 2**20
    content = {
        "gzip": lambda: gzip.compress(rows, 1),
        "zip": lambda: zipped({"a.csv": rows}),
        "xlsx": lambda: zipped({"xl/workbook.xml": "", "xl/worksheets/sheet1.xml": rows}),
        "gzip in gzip": lambda: gzip.compress(gzip.compress(rows, 1)),
    }[kind]()
    assert peak_bytes(refuses(content, "limit of 20 MB")) < 8 * 2**20


def test_a_zip_that_understates_its_size_does_not_grow():
    content = bytearray(zipped({"a.csv": b"1,0\n" * 5 * 2**20}))
    at = content.rindex(b"PK\x01\x02") + 24
    content[at : at + 4] = (100).to_bytes(4, "little")
    assert zipfile.ZipFile(io.BytesIO(content)).infolist()[0].file_size == 100
    assert peak_bytes(refuses(bytes(content), "damaged")) < 2**20


def test_archives_do_not_nest_for_ever():
    content = COUNTS.encode()
    for _ in range(5):
        content = gzip.compress(content)
    refuses(content, "inside archives")()


def test_too_many_rows_are_refused_before_parsing():
    content = b"A,B\n" + b"1,0\n" * 5_001_000
    assert peak_bytes(refuses(content, "limit of 5,000,000 rows")) < 2**20


def test_too_many_columns():
    refuses(",".join(f"c{k}" for k in range(3000)) + "\n" + "1," * 2999 + "1\n", "limit is 2,000")()


def test_the_worker_keeps_to_the_limits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    refuses(records().to_parquet(), "limit of 100 rows")()
    refuses(workbook(All=records()), "limit of 100 rows")()


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is enforced on Linux")
def test_a_sheet_that_would_abort_the_reader_is_only_an_error():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "far apart"
    book.save(out)
    refuses(out.getvalue(), "memory")()


def test_sixty_four_lists_and_no_more():
    frame = pd.DataFrame(np.eye(65, dtype=int), columns=[f"L{k}" for k in range(65)])
    data = CaptureData.from_frame(frame, frame.columns[:64])
    assert data.list_sizes == dict.fromkeys(frame.columns[:64], 1)
    refuses(frame, "65 lists and the limit is 64")()
    assert read(frame, merges=[Merge("M", ["L0", "L64"])]).data.list_sizes["M"] == 2


def test_a_count_of_a_billion_costs_no_memory():
    text = COUNTS.replace("50", "1000000000")
    assert read(text).data.observed == 10**9 + 110
    assert peak_bytes(lambda: read(text)) < 2**20
    refuses(COUNTS.replace("50", "1e19"), "add up to more than")()
