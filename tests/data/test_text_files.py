import bz2
import gzip
import lzma
import pickle

import pytest

from crr_core import InputError, load
from tests.data.files import (
    COUNTS,
    DESCRIBED,
    TALLY,
    cells,
    expected_cells,
    loud,
    notices,
    read,
    records,
    tally,
    zipped,
)

FRAME = records()
TEXT = FRAME.to_csv(index=False, lineterminator="\n")
HEADER, BODY = TEXT.split("\n", 1)

SAME = {
    "plain": TEXT,
    "bom": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 unmarked": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "windows": TEXT.replace("\n", "\r\n").encode("cp1252"),
    "dos": TEXT.encode("cp850") + b"\x1a",
    "old mac": TEXT.replace("\n", "\r").encode("mac_roman"),
    "doubled line ends": TEXT.replace("\n", "\r\r\n"),
    "decomposed accents": TEXT.replace("í", "i\u0301", 9),
    "tabs": TEXT.replace(",", "\t"),
    "bars": TEXT.replace(",", "|"),
    "decimal comma": FRAME.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal comma": FRAME.to_csv(index=False, decimal=","),
    "spaces and quotes": FRAME.to_csv(index=False, sep=" ", na_rep="NA"),
    "all quoted": FRAME.to_csv(index=False, quoting=1),
    "stray spaces": TEXT.replace(",", " ,\u00a0"),
    "space before quote": FRAME.to_csv(index=False, quoting=1).replace(",", ", "),
    "sep line": "sep=;\n" + TEXT.replace(",", ";"),
    "titles": "Victims, by source\nExported,2024-01-01\n\n" + TEXT,
    "titles with commas": "Peru, 1980, 2000\nLima, May, 2003\n"
    + FRAME.to_csv(index=False, sep=";", decimal=","),
    "grouped header": ",Lists,,,Person,,,\n" + TEXT,
    "blank rows": f"\n{HEADER}\n\n" + BODY.replace("\n", "\n,,,,,,,\n  \n", 3) + "\n\n",
    "trailing separators": TEXT.replace("\n", ",,\n"),
    "repeated header": f"{HEADER}\n" + BODY.replace("\n", f"\n{HEADER}\n", 1),
    "footnote": TEXT + "\nSource: invented for a test\n",
    "totals": TEXT + "Total,82,71,50,,,,\n",
    "unlabelled totals": TEXT + ",82,71,50,,,,\n",
    "subtotal": f"{HEADER}\n" + BODY.replace("\n", "\n,12,7,5,,,Subtotal Junín,\n", 1),
    "pandas index": FRAME.to_csv(),
    "R row names": HEADER + "".join(f'\n"{n}",{row}' for n, row in enumerate(BODY.splitlines(), 1)),
    "day first": FRAME.to_csv(index=False, date_format="%d/%m/%Y"),
    "month first": FRAME.to_csv(index=False, date_format="%m/%d/%y"),
    "month names": FRAME.to_csv(index=False, date_format="%d %b %Y"),
    "line break in a note": FRAME.assign(note="seen,\nthen lost").to_csv(index=False),
    "gzip": gzip.compress(TEXT.encode()),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "zip": zipped({"d/data.csv": TEXT, "__MACOSX/._data.csv": b"\0\5", "README.txt": "Hello"}),
}


@pytest.mark.parametrize("name", SAME)
def test_every_way_of_writing_a_table_gives_the_same_people(name):
    dataset = read(SAME[name], covariates=DESCRIBED)
    assert cells(dataset) == expected_cells(FRAME)
    assert not loud(dataset)


@pytest.mark.parametrize(
    ("encoding", "places"),
    [
        ("cp1251", ["Грозный", "Гудермес", "Аргун", "Шали", "Урус-Мартан"]),
        ("cp1250", ["Peć", "Đakovica", "Priština", "Kačanik"]),
        ("cp1254", ["Diyarbakır", "Şırnak", "Muş"]),
        ("cp1256", ["دمشق", "حلب", "حمص", "درعا", "الرقة", "دير الزور"]),
    ],
)
def test_other_code_pages_are_read_and_reported(encoding, places):
    text = "A,B,place\n" + "".join(f"1,0,{p}\n0,1,{p}\n1,1,{p}\n" for p in places)
    dataset = read(text.encode(encoding), covariates=["place"])
    assert set(dataset.data.rows["place"]) == set(places)
    assert encoding in notices(dataset)["encoding_guessed"].message


def test_choices_override_detection():
    text = "x:y\nA:B:place\n1:0:Ζ\n0:1:Ω\n1:1:Ω\n".encode("cp737")
    dataset = read(text, encoding="cp737", separator=":", header_row=2, covariates=["place"])
    assert list(dataset.data.rows["place"]) == ["Ζ", "Ω"]


def test_column_names_may_differ_in_case_and_keep_the_users_spelling():
    dataset = read(COUNTS.lower(), lists=["A", "B", "C"], count="Count")
    assert tally(dataset) == TALLY


def test_rows_are_numbered_as_in_a_spreadsheet():
    with pytest.raises(InputError, match=r"Column 'B', row 6 of data.csv, has '2'"):
        read("Title\n\nA,B\n1,0\n\n1,2\n", lists=["A", "B"])


def test_rows_that_end_early_are_reported():
    dataset = read("A,B,C\n1,0,0\n0,1,1\n1,1\n0,0,1\n0,1,0\n")
    assert "(row 4)" in notices(dataset)["short_rows"].message


def test_ditto_marks_cannot_hide_rows_silently():
    dataset = read('A,B,place\n1,0,Lima\n1,1,"\n0,1,"\n0,1,Ica\n1,1,Ica\n')
    assert "rows_in_cell" in loud(dataset)


@pytest.mark.parametrize(
    ("content", "choices", "message"),
    [
        ("", {}, "is empty"),
        ("\n \n", {}, "is empty"),
        ("A,B\n", {}, "no records"),
        ("1,0\n0,1\n1,1\n", {}, "no row of column names"),
        ("p1,1,0\np2,0,1\np3,1,1\n", {}, "no row of column names"),
        ("A,B,x\n1,0,3\n0,1,4,5\n1,1,2\n", {}, "Row 3 of data.csv has 4 cells"),
        ('A,B,x\n1,0,a\n0,1,"b\n1,1,c\n1,0,d\n', {}, "Row 3 of data.csv opens a quotation"),
        ('A,B,x\n1,0,"a\n0,1,b\n1,1,"c\n1,0,d\n', {}, "Row 2 of data.csv opens a quotation"),
        ("A,B,A\n1,0,1\n", {"lists": ["A", "B"]}, r"A \(column 1\), B, A \(column 3\)"),
        ("name,place\nAna,Lima\n", {}, "No lists were found"),
        (COUNTS, {"encoding": "klingon"}, "no text encoding"),
        (COUNTS, {"encoding": "zlib"}, "no text encoding"),
        (COUNTS, {"header_row": 99}, "Row 99"),
        (TEXT.encode() + b"1,1,0,0,,,\xe9,\n", {}, "Line 162 .* not valid utf-8"),
        (pickle.dumps(FRAME), {}, "pickle"),
        (b"%PDF-1.7", {}, "a PDF"),
        ("<html><table>", {}, "web page"),
        (bytes(range(256)), {}, "not a table"),
        (gzip.compress(TEXT.encode())[:-20], {}, "damaged"),
        (zipped({"a.csv": TEXT})[:-30], {}, "damaged"),
    ],
    ids=range(20),
)
def test_bad_files_are_refused_with_their_cause(content, choices, message):
    with pytest.raises(InputError, match=message):
        read(content, **choices)


def test_paths(tmp_path):
    (tmp_path / "víctimas 1.CSV").write_text(COUNTS)
    assert tally(load(tmp_path / "víctimas 1.CSV")) == TALLY
    for wrong in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            load(wrong)
    for wrong in ([], b"A,B", None):
        with pytest.raises(InputError):
            load(wrong)
