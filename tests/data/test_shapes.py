import numpy as np
import pandas as pd
import pytest

from crr_core import InputError, Merge, Reading, load
from tests.data.files import (
    COUNTS,
    DESCRIBED,
    TALLY,
    cells,
    expected_cells,
    long_table,
    loud,
    notices,
    one_list,
    read,
    records,
    source,
    tally,
    zipped,
)

FRAME = records()
HISTORY = FRAME["A"].astype(str) + FRAME["B"].astype(str) + FRAME["C"].astype(str)
PER_LIST = [source(one_list(FRAME, name), f"{name}.csv") for name in "ABC"]
SHAPES = {
    "records": [source(FRAME)],
    "counts": [
        source(FRAME.groupby([*"ABC", *DESCRIBED], dropna=False).size().reset_index(name="n"))
    ],
    "long": [source(long_table(FRAME))],
    "history": [source(FRAME.drop(columns=list("ABC")).assign(A_B_C=HISTORY))],
    "files": PER_LIST,
    "zip": [source(zipped({each.name: each.content for each in PER_LIST}), "lists.zip")],
}


def join(*texts, **choices):
    files = [source(text, f"{name}.csv") for name, text in zip("ABC", texts, strict=False)]
    return load(files, Reading(**choices))


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_is_guessed_said_and_reproduced(shape):
    dataset = load(SHAPES[shape], Reading(covariates=DESCRIBED))
    assert cells(dataset) == expected_cells(FRAME)
    assert dataset.candidates == DESCRIBED
    assert dataset.data.notices and not loud(dataset)
    again = load(SHAPES[shape], dataset.reading)
    assert (cells(again), again.reading, again.data.notices) == (
        cells(dataset),
        dataset.reading,
        (),
    )
    assert tally(load(SHAPES[shape])) == TALLY


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_merges(shape):
    dataset = load(SHAPES[shape], Reading(merges=[Merge("M", ["B", "C"])]))
    assert tally(dataset) == {"A": 50, "M": 78, "AM": 32}


def test_histories_keep_their_leading_zeros():
    text = "ch,freq\n0110,5\n0001,4\n1000,3\n0000,9\n"
    assert tally(read(text, lists=list("ABCD"))) == {"BC": 5, "D": 4, "A": 3}
    assert tally(read("history\n01\n10\n11\n01\n")) == {"L2": 2, "L1": 1, "L1L2": 1}


def test_histories_that_a_spreadsheet_made_numbers_are_restored():
    dataset = load(pd.DataFrame({"history": HISTORY.astype(int)}), Reading(lists=list("ABC")))
    assert tally(dataset) == TALLY
    assert "zeros_restored" in notices(dataset)


@pytest.mark.parametrize("bad", ["01", "0120", "01100", "none"])
def test_a_bad_history_is_named(bad):
    with pytest.raises(InputError, match=f"row 4 of data.csv, has '{bad}'"):
        read(f"history\n0110\n1000\n{bad}\n0011\n1001\n")


def test_history_names_must_fit():
    with pytest.raises(InputError, match="3 digits, but 2 lists"):
        read("history\n011\n100\n", lists=["A", "B"])


def test_ids_are_text():
    dataset = join("ID\n007\n8\n9\n", "id\n7\n 8 \n", id="ID")
    assert tally(dataset) == {"A": 2, "B": 1, "AB": 1}
    assert "ids_nearly_equal" in loud(dataset)


def test_long_ids_are_not_rounded():
    ids = [2**60, 2**60 + 1, 2**60, 2**60 + 2]
    assert tally(load(pd.DataFrame({"id": ids, "list": list("AABB")}))) == {"AB": 1, "A": 1, "B": 1}


def test_joins_report_duplicates_blanks_and_disagreements_without_quoting_records():
    dataset = join(
        "id,age,place\nq1,30,Lima\nq1,30,Lima\nq2,,Ica\n,50,Puno\nq3,61,\nTotal: 5,,\n",
        "id;age\nq1;31,0\nq2;44,5\nq4;20\nNA;9\n",
        covariates=["age", "place"],
    )
    both, a, b = frozenset("AB"), frozenset("A"), frozenset("B")
    assert cells(dataset) == {
        (both, 30, "Lima"): 1,
        (both, 44.5, "Ica"): 1,
        (a, 61, None): 1,
        (b, 20, None): 1,
    }
    found = notices(dataset)
    assert "A: 1 (row 3 [A.csv]). Each person was counted" in found["duplicates_in_list"].message
    assert ": 2 (row 5 [A.csv], 5 [B.csv])" in found["blank_ids"].message
    assert "age: 1. The value from the first list" in found["covariate_disagrees"].message
    assert not any(word in repr(dataset) + str(found) for word in ("q1", "Lima", "Puno"))
    shown = {each.notice.code: each.rows for each in dataset.excerpts}
    assert list(shown["blank_ids"].index) == ["A.csv, 5", "B.csv, 5"]
    assert set(shown["covariate_disagrees"]["id"]) == {"q1"}


def test_the_order_of_the_lists_settles_disagreements():
    files = ("id,age\np,30\n", "id,age\np,40\n")
    assert join(*files, lists=["B", "A"], covariates=["age"]).data.rows["age"].tolist() == [40]


def test_each_file_may_have_its_own_decimal_mark():
    dataset = join("id,x\np,1.125\nq,2.250\n", "id;x\np;1,125\nr;3,500\n", covariates=["x"])
    assert dataset.data.rows["x"].tolist() == [1.125, 2.25, 3.5]


def test_joining_on_row_numbers_is_serious():
    dataset = join(*("id\n" + "\n".join(map(str, range(1, size))) for size in (9, 14)))
    assert notices(dataset)["ids_row_numbers"].severity == "serious"


@pytest.mark.parametrize(
    ("texts", "choices", "message"),
    [
        (("name,age\nAna,3\n", "name,age\nAna,3\n"), {}, "match the people by name"),
        (("id\na\n", "code\na\n"), {"id": "id"}, "no column 'id' in B.csv"),
        (("id\na\n", "id\na\n"), {"lists": ["A", "Z"]}, "no list 'Z'"),
        (("id\na\n", "id\na\n"), {"count": "id"}, "no count column"),
        (("id\na\n", "id\na\n"), {"shape": "long"}, "one list each"),
        (("id\na\n", "id\na\n"), {"merges": [Merge("M", ["A", "B"])]}, "at least two lists"),
        (("id\na\n", "id\na\n"), {"merges": [Merge("M", ["Z"])]}, "'Z' cannot be merged"),
        (("id\na\n", "id\na\n"), {"merges": [Merge("B", ["A"])]}, "already a list 'B'"),
    ],
)
def test_bad_joins(texts, choices, message):
    with pytest.raises(InputError, match=message):
        join(*texts, **choices)


def test_two_files_of_one_name():
    with pytest.raises(InputError, match="two are called 'A'"):
        load([source("id\na\n", "A.csv"), source("id\nb\n", "A.tsv")])


def test_long_tables_in_any_row_order_with_odd_names():
    table = long_table(FRAME).rename(columns={"source": "who"})[["id", "who", "region"]]
    table["who"] = table["who"].mask(np.arange(len(table)) == 0, "a")
    dataset = read(table.sample(frac=1, random_state=0))
    assert (tally(dataset), dataset.data.lists) == (TALLY, ("A", "B", "C"))
    assert loud(dataset) == {"long_guessed"} and "source_case" in notices(dataset)


def test_a_long_table_with_yes_no_covariates_is_still_long():
    table = long_table(FRAME.assign(old=FRAME["age"] > 40, young=~(FRAME["age"] > 40)))
    assert tally(read(table)) == TALLY


def test_a_matched_table_with_a_source_column_is_not_long():
    assert tally(read(FRAME.assign(source=FRAME["region"]))) == TALLY


def test_some_sources_of_a_long_table():
    dataset = read(long_table(FRAME), lists=["A", "B"])
    assert tally(dataset) == {"A": 59, "B": 48, "AB": 23}
    assert "no_source" in notices(dataset)


def test_rows_on_no_list_are_set_aside_counted_and_shown():
    dataset = read(COUNTS + "0,0,0,25\n")
    assert tally(dataset) == TALLY
    assert "count of 25" in notices(dataset)["counts_on_no_list"].message
    assert dataset.excerpts[0].rows.loc[9].tolist() == ["0", "0", "0", "25"]
    assert tally(read(COUNTS + "0,0,0,?\n")) == TALLY


@pytest.mark.parametrize("row", ["Total,,,160", "4,4,4,160", ",,,160", "TOTAL,4,4,160"])
def test_a_count_tables_totals_row_is_not_counted(row):
    assert tally(read(f"{COUNTS}{row}\n")) == TALLY


def test_margins_are_not_counted_but_a_category_called_total_is():
    text = (
        "place,A,B,n\nx,1,0,5\nx,0,1,4\nx,1,1,2\ny,1,0,1\nTotal,1,0,6\nTotal,0,1,4\nTotal,1,1,2\n"
    )
    assert tally(read(text)) == {"A": 6, "B": 4, "AB": 2}
    damage = FRAME.assign(id=np.where(FRAME["age"] > 30, "total", "partial"))
    assert tally(read(damage.rename(columns={"id": "damage"}))) == TALLY


def test_totals_that_look_like_marks():
    assert tally(read("name,A,B\nAna,1,0\nLuz,0,1\nTotal,1,1\n")) == {"A": 1, "B": 1}


def test_forty_lists_most_of_them_tiny():
    rng = np.random.default_rng(1)
    on = rng.random((3000, 40)) < [0.5, 0.4, 0.3, *[0.001] * 37]
    on = on[on.any(axis=1)]
    frame = pd.DataFrame(np.where(on, "x", ""), columns=[f"org {k}" for k in range(40)])
    dataset = read(frame)
    sizes = {name: size for name, size in zip(frame, on.sum(axis=0), strict=True) if size}
    assert dataset.data.list_sizes == sizes
    assert not loud(dataset)
