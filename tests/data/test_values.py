import numpy as np
import pandas as pd
import pytest

from crr_core import Bin, CaptureData, Filter, InputError
from tests.data.files import (
    DESCRIBED,
    TALLY,
    cells,
    expected_cells,
    loud,
    notices,
    read,
    records,
    tally,
)

FRAME = records()
LISTS = ["A", "B", "C"]


def covariate(values, separator=",", **choices):
    frame = pd.DataFrame({"A": 1, "B": np.arange(len(values)) % 2, "x": values})
    text = frame.to_csv(index=False, sep=separator)
    dataset = read(text, lists=["A", "B"], shape="records", covariates=["x"], **choices)
    return [None if pd.isna(v) else v for v in dataset.values("x")], notices(dataset)


def counts(values, separator=",", **choices):
    frame = pd.DataFrame({"A": [1, 0, 1], "B": [0, 1, 1], "count": values})
    return list(tally(read(frame.to_csv(index=False, sep=separator), **choices)).values())


@pytest.mark.parametrize(
    ("yes", "no"),
    [
        ("1.0", "0.0"),
        ("1,0", "0,0"),
        ("TRUE", "false"),
        ("Yes", "NO"),
        ("SÍ", "no"),
        ("si", "No"),
        ("X", ""),
        ("1", ""),
        (True, False),
        (1.0, np.nan),
        (True, None),
    ],
)
def test_membership_spellings_mixed_across_columns(yes, no):
    frame = FRAME.assign(A=[yes if on else no for on in FRAME["A"]], B=FRAME["B"] == 1)
    for data in (read(frame), CaptureData.from_frame(frame, LISTS)):
        assert tally(data) == TALLY
        assert ("blank_absent" in notices(data)) == (no == "" or pd.isna(no))
        assert not loud(data)


def test_a_blank_among_zeros_is_a_caution():
    assert "blank_among_zeros" in loud(read("A,B\n1,0\n1,\n0,1\n1,1\n"))


@pytest.mark.parametrize("bad", [2, -1, 0.5, "maybe", "?", "#N/A", float("inf")])
def test_other_membership_values_name_column_row_and_value(bad):
    frame = pd.DataFrame({"A": [1, 0, 1], "B": [0, bad, 1]}, index=[10, 20, 30])
    with pytest.raises(InputError) as error:
        CaptureData.from_frame(frame, ["A", "B"])
    assert f"Column 'B', row 2 (index 20), has '{bad}'" in str(error.value)


@pytest.mark.parametrize("bad", ["-3", "2.5", "1.234", "many", "", "NA", "inf", "1e999"])
def test_bad_counts(bad):
    with pytest.raises(InputError, match=r"Column 'count', row 3 .* whole number"):
        counts(["5", bad, "2"])


def test_counts_with_thousands():
    assert counts(["15,794", "623", "1,000"]) == [15794, 623, 1000]
    assert counts(["15.794", "623", "1.000"], ";") == [15794, 623, 1000]
    assert counts(["15 794", "1.234.567", "1.000"]) == [15794, 1234567, 1000]
    assert counts(["15.000", "623.000", "1.000"]) == [15, 623, 1]
    assert counts(["15.794", "623", "1e3"], decimal=",") == [15794, 623, 1000]
    assert "mark_thousands" in loud(read("A;B;n\n1;0;1.234\n0;1;5\n1;1;7\n"))


def test_missing_markers_leave_a_covariate_numeric():
    values, _ = covariate(["30", "NA", "n/a", "", " ", ".", "#N/A", "unknown", "4.5"])
    assert values == [30, *[None] * 7, 4.5]
    assert covariate(["a", "NA", "Unknown", "None"])[0] == ["a", None, "Unknown", "None"]


def test_declared_missing_values_and_categories():
    ages = ["1", "20", "30", "40", "50", "60", "999.0"]
    assert "missing_code" in covariate(ages)[1]
    assert covariate(ages, missing=[999])[0][-2:] == [60, None]
    assert covariate(["1", "2"], categorical=["x"])[0] == ["1", "2"]
    assert covariate(["050101", "150101"])[0] == ["050101", "150101"]


def test_a_stray_word_among_numbers_is_named():
    with pytest.raises(InputError, match=r"row 7 of data\.csv, has 'about 30'"):
        covariate(["1", "2", "3", "4", "5", "about 30"])
    with pytest.raises(InputError, match="has 'inf'"):
        CaptureData.from_frame(FRAME.assign(age=np.inf), LISTS, ["age"])


@pytest.mark.parametrize(
    ("texts", "separator", "expected", "said"),
    [
        (["1.234", "2.5"], ";", [1.234, 2.5], None),
        (["1.234", "2,5"], ";", [1234, 2.5], None),
        (["1,234.5", "(2)", "−3"], ",", [1234.5, -2, -3], None),
        (["1.234", "950"], ",", [1.234, 950], None),
        (["1.234", "950"], ";", [1234, 950], "mark_thousands"),
        (["1,234", "950"], ",", [1234, 950], "mark_thousands"),
        (["1,234", "950"], ";", [1.234, 950], "mark_decimal"),
        (["-74.025", "-75.111"], ";", [-74.025, -75.111], "mark_decimal"),
    ],
)
def test_decimal_marks(texts, separator, expected, said):
    values, found = covariate(texts, separator)
    assert values == expected
    assert [code for code in found if code.startswith("mark_")] == ([said] if said else [])


def test_dates():
    day = pd.Timestamp
    texts = ["1984-05-13", "13 de mayo de 1984", "May 13, 1984", "1984/5/13", "13MAY1984", "NA"]
    assert covariate(texts)[0] == [*[day("1984-05-13")] * 5, None]
    assert (
        covariate(["1984-05-13T14:30:00-05:00", "5/13/1984 2:30 PM"])[0]
        == [day("1984-05-13 14:30")] * 2
    )
    values, found = covariate(["1984-05-00", "1984-05", "1984", "1601-02-03"])
    assert values == [day("1984-05-01"), day("1984-05-01"), day("1984-01-01"), day("1601-02-03")]
    assert "partial_dates" in found


def test_day_and_month_are_never_guessed():
    with pytest.raises(InputError, match="whether the day or the month"):
        covariate(["01/02/1984", "03/04/1984"])
    assert covariate(["01/02/1984"] * 2, date_order="mdy")[0][0] == pd.Timestamp("1984-01-02")
    with pytest.raises(InputError, match="has '02/25/1984'"):
        covariate(["13/02/1984", "14/02/1984", "02/25/1984"])
    with pytest.raises(InputError, match="has '1984-02-30'"):
        covariate(["1984-02-01", "1984-02-02", "1984-02-03", "1984-02-30"])


def test_frames_of_every_dtype_and_the_frame_is_left_alone():
    frame = FRAME.astype({"A": "boolean", "B": "category", "C": "uint8", "age": "Int64"})
    frame = frame.assign(region=frame["region"].astype(object), lon=frame["lon"].astype(str))
    frame = frame.assign(date=frame["date"].dt.tz_localize("America/Lima"), junk=[[1]] * 160)
    frame.index = [0] * len(frame)
    before = frame.copy()
    assert cells(CaptureData.from_frame(frame, LISTS, DESCRIBED)) == expected_cells(FRAME)
    pd.testing.assert_frame_equal(frame, before)


def test_frames_with_numbers_for_names_and_declared_categories():
    frame = pd.DataFrame([[1, 0, 7, 5], [0, 1, 8, 4], [1, 1, 7, 2], [0, 0, 9, 1]])
    frame[2] = frame[2].astype("category")
    data = CaptureData.from_frame(frame, frame.columns[:2], [2], count=3)
    assert tally(data) == {"0": 5, "1": 4, "01": 2}
    assert list(data.rows["2"].cat.categories) == ["7", "8"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((FRAME, "AB"), "list of column names"),
        ((FRAME, ["A"]), "at least two"),
        ((FRAME, ["A", "A"]), "named twice"),
        ((FRAME, ["A", "Z"]), "no column 'Z'"),
        ((FRAME, ["Y", "Z"]), "no column 'Y'"),
        ((FRAME, LISTS, ["A"]), "cannot also be a covariate"),
        ((FRAME, LISTS, ["age", "age"]), "named twice"),
        ((FRAME, LISTS, None, "A"), "both a list and the count"),
        ((FRAME.iloc[:0], LISTS), "no records"),
        ((FRAME.assign(A=0, B=0), ["A", "B"]), "Nobody"),
        (("file.csv", LISTS), "needs a pandas DataFrame"),
    ],
)
def test_bad_frames(arguments, message):
    with pytest.raises(InputError, match=message):
        CaptureData.from_frame(*arguments)


@pytest.mark.parametrize(
    ("rule", "kept"),
    [
        (Filter("region", ["junín"]), FRAME["region"] == "Junín"),
        (Filter("region", ["Junín"], exclude=True), FRAME["region"] != "Junín"),
        (Filter("age", low=18, high=40), FRAME["age"].between(18, 40)),
        (Filter("age", high=17, missing=True), ~(FRAME["age"] > 17)),
        (Filter("age", missing=True, exclude=True), FRAME["age"].notna()),
        (Filter("date", [1985]), FRAME["date"].dt.year == 1985),
        (
            Filter("date", low="1984-03-05", high=1984),
            FRAME["date"].between("1984-03-05", "1984-12-31"),
        ),
    ],
)
def test_filters(rule, kept):
    dataset = read(FRAME, covariates=DESCRIBED, filters=[rule])
    assert cells(dataset) == expected_cells(FRAME[kept])
    assert f"kept {kept.sum()} of 160" in notices(dataset)["filtered"].message


def test_filters_say_what_they_cost():
    assert "filter_drops_missing" in notices(read(FRAME, filters=[Filter("age", low=0)]))
    assert "filter_on_list" in loud(read(FRAME, lists=LISTS, filters=[Filter("A", [1])]))


def test_bins():
    bins = [Bin("age", [60, 18]), Bin("date", period="year"), Bin("lon", [-74.5, -74])]
    data = read(FRAME, covariates=["age", "date", "lon"], bins=bins).data
    people = data.rows.iloc[data.row].assign(people=data.count)
    age = FRAME["age"]
    assert list(people.groupby("age")["people"].sum().items()) == [
        ("< 18", (age < 18).sum()),
        ("18–59", age.between(18, 59).sum()),
        ("≥ 60", (age >= 60).sum()),
    ]
    assert data.observed == 160
    assert list(data.rows["date"].cat.categories) == ["1984", "1985", "1986"]
    assert list(data.rows["lon"].cat.categories) == ["< -74.5", "-74.5 – < -74", "≥ -74"]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"filters": [Filter("region", ["Junín", "Lima"])]}, "No record has 'Lima'"),
        ({"filters": [Filter("region", low=1)]}, "holds categories"),
        ({"filters": [Filter("age", low=500)]}, "leaves nobody"),
        ({"filters": [Filter("age", low="old")]}, "Give a number"),
        ({"filters": [Filter("date", low="1984-13-01")]}, "YYYY-MM-DD"),
        ({"bins": [Bin("age", period="year")]}, "does not hold dates"),
        ({"bins": [Bin("height", [1])]}, "no column 'height'"),
    ],
)
def test_bad_filters_and_bins(choices, message):
    with pytest.raises(InputError, match=message):
        read(FRAME, covariates=["age"], **choices)
