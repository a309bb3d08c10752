import numpy as np
import pytest

from crr_core import CaptureData, InputError, Reading
from crr_core.data.load import parse, prepare
from crr_core.data.offers import doubtful_guesses, offers
from tests.data.files import COUNTS, TALLY, loud, notices, read, records, source, tally

FRAME = records()
COIN = np.random.default_rng(2).integers(0, 2, len(FRAME))
LISTS = ["A", "B", "C"]


def test_a_trait_is_not_taken_for_a_list():
    dataset = read(FRAME.assign(female=COIN))
    assert tally(dataset) == TALLY
    assert "female" in notices(dataset)["trait_not_list"].message
    assert "female" in dataset.candidates


def test_an_unfamiliar_trait_taken_for_a_list_is_serious():
    assert notices(read(FRAME.assign(q17=COIN)))["never_alone"].severity == "serious"
    assert tally(read(FRAME.assign(q17=COIN), covariates=["q17"])) == TALLY


def test_a_list_with_bad_values_is_never_dropped_quietly():
    with pytest.raises(InputError, match="Column 'C', row 2 "):
        read(FRAME.assign(C=["maybe"] * 9 + list(FRAME["C"][9:])))
    assert "list_overlooked" in loud(read(FRAME.assign(C=FRAME["C"] * (1 + COIN))))
    assert loud(read(FRAME.assign(C=FRAME["C"].replace(0, "NA")))) == {"na_absent"}


@pytest.mark.parametrize("name", ["count", "n", "Freq", "_freq", "Víctimas", "Number of people"])
def test_count_columns_by_name(name):
    dataset = read(COUNTS.replace("count", name))
    assert (tally(dataset), loud(dataset)) == (TALLY, set())


def test_a_count_column_by_shape_alone_is_said_loudly():
    dataset = read(COUNTS.replace("count", "val"))
    assert (tally(dataset), loud(dataset)) == (TALLY, {"count_doubtful"})


def test_two_possible_counts_are_refused():
    text = "A,B,killed_1990,killed_1991\n1,0,5,6\n0,1,7,3\n1,1,2,9\n"
    with pytest.raises(InputError, match="killed_1990, killed_1991"):
        read(text)
    assert read(text, shape="records").data.observed == 3


def test_an_overlooked_count_is_said_loudly():
    strata = FRAME.groupby([*LISTS, "region"]).size().reset_index(name="val")
    assert (tally(read(strata)), loud(read(strata))) == (TALLY, {"count_doubtful"})
    assert "count_overlooked" in loud(read(FRAME.assign(victims=COIN + 2)))
    assert "patterns_once" in loud(read("A,B\n1,0\n0,1\n1,1\n"))
    assert "count_overlooked" in loud(CaptureData.from_frame(strata.assign(count=3), LISTS))


def test_ages_row_numbers_and_list_tallies_are_not_counts():
    assert read(COUNTS.replace("count", "age")).data.observed == 7
    plain = FRAME.drop(columns="id")
    for extra in ({"N": range(1, 161)}, {"n": FRAME[LISTS].sum(axis=1)}, {"score": COIN + 5}):
        dataset = read(plain.assign(**extra))
        assert (tally(dataset), loud(dataset)) == (TALLY, set())


def test_repeated_ids_in_a_matched_table():
    dataset = read(FRAME.assign(id=["twice", "twice", *FRAME["id"][2:]]))
    assert "2 (row 2, 3)" in notices(dataset)["repeated_ids"].message
    assert dataset.data.observed == 160


def test_unions_and_copies():
    frame = FRAME.assign(U=FRAME["B"] | FRAME["C"], A2=FRAME["A"])
    guessed = read(frame)
    assert tally(guessed) == TALLY
    assert {"union_left_out", "copy_left_out"} <= set(notices(guessed))
    found = notices(CaptureData.from_frame(frame, [*LISTS, "U", "A2"]))
    assert found["list_is_union"].message.startswith("U is the union of B and C")
    assert found["list_is_copy"].message.startswith("A2 is a copy of A")
    assert not loud(CaptureData.from_frame(frame, ["A", "U"]))


@pytest.mark.parametrize(
    ("values", "code"),
    [
        (FRAME["id"], "covariate_is_id"),
        (range(160), "covariate_is_id"),
        (FRAME["age"].where(FRAME["A"] == 1), "covariate_one_list"),
        (FRAME["region"].where(FRAME["A"] + FRAME["B"] > 0), "covariate_not_recorded"),
        (np.where(FRAME["B"], "interview", "archive"), "covariate_reveals"),
        (FRAME[LISTS].sum(axis=1), "covariate_counts_lists"),
    ],
)
def test_covariates_that_identify_people_or_lists(values, code):
    assert loud(CaptureData.from_frame(FRAME.assign(x=values), LISTS, ["x"])) == {code}


def test_free_text_is_not_offered_as_a_covariate():
    assert "name" not in read(FRAME.assign(name="Person " + FRAME["id"])).candidates


def test_only_doubtful_guesses_need_confirming():
    parsed = parse([source(COUNTS.replace("count", "val").replace("1,1,0", "1,1,"))])
    dataset = prepare(parsed)
    assert loud(dataset) == {"count_doubtful", "blank_among_zeros"}
    assert [each.code for each in doubtful_guesses(parsed, dataset)] == ["count_doubtful"]


def test_offers_for_a_reading_that_fails():
    parsed = parse([source("who,where\np,B\np,A\n")])
    assert offers(parsed, Reading()).lists == ("who", "where")
    assert offers(parsed, Reading(shape="long", source="where")).lists == ("A", "B")


def test_a_vague_name_is_a_count_only_in_an_aggregated_table():
    strata = FRAME.groupby([*LISTS, "region"]).size().reset_index(name="victims")
    assert (tally(read(strata)), loud(read(strata))) == (TALLY, set())
    people = FRAME.drop(columns="id").assign(
        year=FRAME["date"].dt.year, month=FRAME["date"].dt.month
    )
    for extra in ({"weight": 60 + COIN}, {"wound count": COIN + 2}, {"N": range(500, 1300, 5)}):
        dataset = read(people.assign(**extra))
        assert (tally(dataset), loud(dataset)) == (TALLY, {"count_overlooked"})
