"""Any bytes give capture data or one of our own errors. CRR_FUZZ multiplies the examples."""

import gzip
import os

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crr_core import Bin, Filter, InputError, Reading, Source, load
from crr_core.data.load import parse
from crr_core.data.offers import offers
from tests.data.files import COUNTS, long_table, read, records, tally, zipped

pytestmark = pytest.mark.filterwarnings("error")
SEEDED = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100 * int(os.environ.get("CRR_FUZZ", "1")),
)

FEW = records().head(12)
SAMPLES = [
    COUNTS.encode(),
    FEW.to_csv(index=False).encode(),
    FEW.to_csv(index=False, sep=";", decimal=",", quoting=1).encode("cp1252"),
    long_table(FEW).to_csv(index=False).encode("utf-16"),
    b"history,n\n011,3\n110,4\n100,9\n",
    gzip.compress(COUNTS.encode(), mtime=0),
    zipped({"A.csv": "id\n1\n2\n", "B.csv": "id\n2\n3\n"}),
]
CELLS = [
    "",
    " ",
    "x",
    "yes",
    "NA",
    "Total",
    "2",
    "-1",
    "1.234",
    "1,234",
    "1.5",
    "1,5",
    "1e999",
    "007",
    "0110",
    "10",
    "1984-02-30",
    "13/05/84",
    "1984-05-13",
    "0000-00-00",
    "May 1984",
    '"',
    "é",
    "\0",
    "9" * 25,
    "(3)",
    "A",
    "b",
    "a note: here",
    "٣",
    "ſí",
    "İ",
]
NAMES = ["A", "B", "C", "id", "source", "count", "history", "age", "", "a"]
name = st.sampled_from(NAMES)
readings = (
    st.just(Reading())
    | st.fixed_dictionaries(
        {"covariates": st.lists(name, max_size=1)},
        optional={
            "lists": st.just(["A", "B"]),
            "filters": st.tuples(st.builds(Filter, name, low=st.sampled_from([1, "1984-05"]))),
            "bins": st.tuples(st.builds(Bin, name, st.just([1984]))),
        },
    ).map(Reading.from_dict)
    | st.one_of(
        *(
            name.map(lambda value, key=key: Reading(**{key: value}))
            for key in ("count", "id", "source", "history")
        ),
        st.builds(Reading, shape=st.sampled_from(["records", "counts", "long", "joined"])),
        st.builds(Reading, header_row=st.integers(1, 3), decimal=st.sampled_from(".,")),
    )
)


@st.composite
def tables(draw):
    names = ["A", "B"][: draw(st.integers(0, 2))] + draw(st.lists(name, min_size=1, max_size=3))
    kinds = [draw(st.lists(st.sampled_from(CELLS), max_size=3)) for _ in names]
    pools = [
        ["0", "1"] if title in ("A", "B") else kind or ["0", "1"]
        for title, kind in zip(names, kinds, strict=True)
    ]
    rows = draw(st.lists(st.tuples(*map(st.sampled_from, pools)), max_size=8))
    rows += draw(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=1))
    separator = draw(st.sampled_from(",;\t"))
    return "\n".join(separator.join(row) for row in [names, *rows]).encode()


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(content)))
        piece = draw(st.binary(max_size=3) | st.sampled_from([b'"', b"\n", b",", b"\r", b"\xff"]))
        content = content[:at] + piece + content[at + draw(st.sampled_from([0, 1, 4, 999])) :]
    return content


def survives(contents, reading):
    sources = [
        Source(f"{name}.csv", content) for name, content in zip("AB", contents, strict=False)
    ]
    try:
        offers(parse(sources, reading), reading).likely_history()
        dataset = load(sources, reading)
    except InputError:
        return
    assert dataset.data.observed > 0 and dataset.data.pattern.all()
    assert load(sources, dataset.reading).data.pattern_counts == dataset.data.pattern_counts
    for column in dataset.candidates:
        try:
            assert dataset.values(column).dtype.kind in "fMO"
        except InputError:
            continue


@SEEDED
@given(st.binary(max_size=60) | st.text(',;"\n\r 01xA\t', max_size=40).map(str.encode))
def test_any_bytes(content):
    survives([content], Reading())


@SEEDED
@given(damaged(), readings)
def test_damaged_files(content, reading):
    survives([content], reading)


@SEEDED
@given(st.lists(tables(), min_size=1, max_size=2), readings)
def test_odd_tables(contents, reading):
    survives(contents, reading)


@SEEDED
@given(
    st.lists(
        st.tuples(st.sampled_from(["10", "01", "11"]), st.text('ab ,;\t"\n|é', max_size=8)),
        min_size=3,
        max_size=12,
    ),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_no_row_is_lost_or_invented_whatever_its_text(rows, separator, encoding):
    frame = pd.DataFrame([(note, *marks) for marks, note in rows], columns=["note", "A", "B"])
    dataset = read(frame.to_csv(index=False, sep=separator).encode(encoding), lists=["A", "B"])
    names = [{"10": "A", "01": "B", "11": "AB"}[marks] for marks, _ in rows]
    assert tally(dataset) == {each: names.count(each) for each in names}
