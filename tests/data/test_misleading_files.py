"""Files that can be read without an error, and would then give a wrong count."""

import numpy as np
import pandas as pd
import pytest

from crr_core import Filter, InputError, Reading, load
from tests.data.files import TALLY, long_table, loud, notices, read, records, source, tally

FRAME = records()


def joined(**texts):
    return load([source(text, f"{name}.csv") for name, text in texts.items()])


def marked(yes, no, lists="C"):
    return FRAME.assign(**{name: np.where(FRAME[name], yes, no) for name in lists})


@pytest.mark.parametrize("marks", [("x", "-"), ("T", "F"), ("S", "N"), ("1", "NA")])
def test_a_list_in_other_marks_than_the_rest_is_read(marks):
    assert tally(read(marked(*marks))) == tally(read(marked(*marks, "ABC"))) == TALLY


@pytest.mark.parametrize("marks", [("1", "2"), ("x", "2")])
def test_a_list_in_unaccepted_marks_is_named(marks):
    assert "C" in notices(read(marked(*marks)))["list_overlooked"].message
    with pytest.raises(InputError, match=r"Column 'A', row \d+ of data.csv, has"):
        read(marked(*marks, "ABC"))


def test_such_marks_are_no_doubt_when_everyone_is_on_a_list():
    assert not loud(read(FRAME.assign(zone=np.resize(["N", "S"], len(FRAME)))))


def test_people_on_no_guessed_list_are_a_doubt_until_the_lists_are_chosen():
    frame = marked("C" + FRAME["id"], "")
    assert loud(read(frame)) == {"on_no_list"}
    chosen = read(frame, lists=["A", "B"])
    assert "on_no_list" in notices(chosen) and not loud(chosen)


def with_margin(label):
    cells = [("1,0", 50, 5), ("0,1", 40, 4), ("1,1", 20, 2)]
    rows = [f"{on},North,{a}\n{on},South,{b}\n{on},{label},{a + b}\n" for on, a, b in cells]
    return "A,B,region,count\n" + "".join(rows)


@pytest.mark.parametrize("label", ["All", "Todos", "All regions"])
def test_a_margin_called_all_is_not_counted(label):
    dataset = read(with_margin(label))
    assert tally(dataset) == {"A": 55, "B": 44, "AB": 22}
    assert "3 (row 4, 7, 10)" in notices(dataset)["totals_row"].message


def test_a_margin_under_another_name_is_counted_and_doubted():
    dataset = read(with_margin("Peru"))
    assert dataset.data.observed == 242 and loud(dataset) == {"totals_unnamed"}


def test_a_category_called_both_is_counted():
    dataset = read(with_margin("Both").replace("Both,55", "Both,7"))
    assert dataset.data.observed == 194 and not loud(dataset)


def test_a_long_table_that_lists_absences_too():
    melted = FRAME.melt("id", list("ABC"), "list", "found")
    assert notices(read(melted))["rows_may_be_absences"].severity == "serious"
    present = read(melted[melted["found"] == 1])
    assert tally(present) == TALLY and not loud(present)
    assert not loud(read(long_table(FRAME.assign(buried=(FRAME["lon"] < -72.5) * 1))))


def test_several_lists_in_one_source_cell():
    text = 'id,source\n1,"A, B"\n2,A\n2,B\n3,B\n4,Health and Justice\n5,A\n'
    assert tally(read(text)) == {"AB": 2, "A": 1, "B": 1, "Health and Justice": 1}
    assert dict(notices(read(text))["sources_split"].values)["lists"] == ("A, B",)


@pytest.mark.parametrize(("code", "times"), [("0", 3), ("999", 3), ("NN", 3), ("no papers", 12)])
def test_an_id_that_stands_for_no_id(code, times):
    dataset = joined(a="id\n11\n12\n" + f"{code}\n" * times, b=f"id\n12\n13\n13\n{code}\n")
    assert loud(dataset) == {"placeholder_ids"}
    found = next(each for each in dataset.excerpts if each.notice.code == "placeholder_ids")
    assert found.rows["id"].tolist() == [code] * (times + 1)


def test_rows_of_several_files_are_numbered_with_their_file():
    dataset = joined(a="id\n11\n12\n12\n", b="id\n12\n13\n13\n")
    assert "(row 4 [a.csv], 4 [b.csv])" in notices(dataset)["duplicates_in_list"].message


def test_parts_of_a_matched_table_are_not_quietly_joined():
    with pytest.raises(InputError, match=r"(?s)160 people on early and late.*200 people on A, B"):
        joined(early=FRAME[:80], late=FRAME[40:])


def test_the_first_id_is_not_taken_for_a_heading():
    with pytest.raises(InputError, match="looks like an id"):
        joined(a="V001\nV002\nV003\n", b="V001\nV003\nV005\n")


def test_dates_without_separators_and_day_numbers():
    compact = read(FRAME.assign(date=FRAME["date"].dt.strftime("%Y%m%d")), covariates=["date"])
    assert (compact.values("date") == FRAME["date"]).all()
    days = (FRAME["date"] - pd.Timestamp("1899-12-30")).dt.days
    assert "dates_as_numbers" in notices(read(FRAME.assign(date=days), covariates=["date"]))
    amounts = read(FRAME.assign(income=19840103), covariates=["income"])
    assert set(amounts.values("income")) == {19840103}


def test_a_word_among_few_numbers_is_not_silent():
    years = ["l984", *np.resize(["1983", "1984"], len(FRAME) - 1)]
    assert "numbers_as_categories" in notices(read(FRAME.assign(year=years), covariates=["year"]))


@pytest.mark.parametrize("other", ["JUNÍN", "Junin", "Junín.", "Ｊｕｎíｎ"])
def test_categories_that_are_nearly_the_same(other):
    dataset = read(FRAME.assign(region=[other, *FRAME["region"][1:]]), covariates=["region"])
    assert dict(notices(dataset)["category_case"].values)["count"] == 1


@pytest.mark.parametrize("kept", [(), ("age",), ("told",), ("region", "same"), ("id", "lon")])
def test_selecting_covariates_gives_the_notices_of_reading_only_those(kept):
    frame = FRAME.assign(
        told=np.where(FRAME["A"], "p", "q"),
        same="k",
        age=[999, *FRAME["age"][1:]],
        lon=[-999, *FRAME["lon"][1:].abs()],
        region=["JUNÍN", *FRAME["region"][1:]],
    )

    def data(covariates):
        filters = [Filter("age", low=0, missing=True)]
        return load(source(frame), Reading(list("ABC"), covariates, filters=filters)).data

    whole = data(("id", "age", "lon", "region", "told", "same"))
    assert set(whole.select(kept).notices) == set(data(kept).notices) < set(whole.notices)


def test_selecting_a_covariate_that_was_not_read():
    with pytest.raises(InputError, match="no covariate 'lon'"):
        read(FRAME, covariates=["age"]).data.select(["lon"])
