"""From files to pooled matchings: fields, shapes, limits and warnings."""

import io
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from benchmarks.matching.scoring import scored
from benchmarks.matching.worlds import World
from crr_core import (
    Filter,
    InputError,
    Merge,
    Reading,
    Source,
    compare,
    fit,
    load,
    match_thresholds,
    named_lists,
)
from crr_core.causes import by_cause
from crr_core.data.examples.names import TRUE_TOTAL
from crr_core.data.formats.table import Remarks
from crr_core.data.load import parse, prepare
from crr_core.data.matching import engine, linked, training
from crr_core.data.matching.cells import dates_in
from crr_core.data.matching.fields import suggested_fields
from tests.matching.lists import COLUMNS, source, sources, strangers

FAULTS = Path(__file__).resolve().parents[3] / "shared" / "faults"
EXACT = {0b01: 30, 0b10: 30, 0b11: 30}


@pytest.fixture(scope="module")
def parsed():
    return parse(named_lists())


def test_the_example_is_matched_pooled_and_estimated(parsed):
    steps = []
    dataset = prepare(parsed, Reading(match=True), lambda *step: steps.append(step))
    assert dataset.reading.match == (
        "name=nombre=given_name+surname", "date=fecha", "age=edad", "sex=sexo", "region",
    )  # fmt: skip
    assert dataset.candidates == ("date", "age", "sex", "region")
    assert [done for done, _ in steps] == sorted(done for done, _ in steps)
    assert len(steps) > 10 and steps[-1][0] == steps[-1][1]
    estimate = fit(dataset.data).estimate()
    assert estimate.ci_log[0] < TRUE_TOTAL < estimate.ci_log[1]
    assert (estimate.pooling.kind, estimate.pooling.count) == ("matchings", 10)
    assert estimate.pooling.between_share > 0
    assert "matchings_pooled" in {each.code for each in estimate.warnings}
    other = compare(dataset.data, ["independence"]).methods["independence"]
    assert other.pooling.kind == "matchings"


def test_other_choices_train_nothing_and_the_filled_reading_gives_the_same(parsed, monkeypatch):
    first = prepare(parsed, Reading(match=True))
    monkeypatch.setattr(linked, "match_lists", None)
    assert prepare(parsed, first.reading).data.pattern_counts == first.data.pattern_counts
    rules = {
        "filters": [Filter("region", ["Coast"])],
        "merges": [Merge("civil", ["church", "press"])],
    }
    data = prepare(parsed, replace(first.reading, covariates=("sexo",), **rules)).data
    assert data.lists == ("police", "civil") and 0 < data.observed < first.data.observed / 2
    assert set(data.rows["sexo"].dropna()) == {"M", "F"}


def test_ages_and_dates_that_differ_a_little_between_lists_are_no_caution(parsed):
    notices = prepare(parsed, Reading(match=True, covariates=["age", "date"])).data.notices
    assert [each.severity for each in notices if each.code == "covariate_disagrees"] == 2 * ["note"]


def test_a_stricter_threshold_documents_more_people_and_the_unnamed_add_themselves(parsed):
    dataset = prepare(parsed, Reading(match=True))
    pooled, unnamed, *each = match_thresholds(dataset)
    assert pooled.point.estimate == fit(dataset.data).estimate().estimate
    assert unnamed.observed - pooled.observed == named_lists()[0].content.count(b"N.N.")
    people = [choice.observed for choice in each]
    assert people == sorted(people) and people[0] < people[-1]
    one = prepare(parsed, Reading(match=True, match_threshold=0.9)).data
    assert one.observed == each[4].observed and not one.replicates
    assert "match_one_threshold" in {notice.code for notice in one.notices}


@pytest.mark.parametrize("name", ["nombre", "surname"])
@pytest.mark.parametrize("setting", ["covariates", "filters"])
def test_a_name_can_be_neither_a_covariate_nor_a_filter(parsed, name, setting):
    value = name if setting == "covariates" else Filter(name, ["Rosa"])
    with pytest.raises(InputError, match="holds people's names"):
        prepare(parsed, Reading(match=True, **{setting: [value]}))


def test_sheets_and_a_long_table_are_lists_too():
    frames = {
        n: pd.DataFrame(rows, columns=COLUMNS) for n, rows in zip("ab", strangers(), strict=True)
    }
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        for name, frame in frames.items():
            frame.to_excel(writer, sheet_name=name, index=False)
    long = pd.concat(frame.assign(source=name) for name, frame in frames.items())
    for given in (Source("lists.xlsx", book.getvalue()), long):
        data = load(given, Reading(match=True, matchings=2)).data
        assert (data.lists, data.pattern_counts) == (("a", "b"), EXACT)


def test_m_for_mujer_is_not_m_for_male():
    a, b = strangers()
    spanish = [(*row[:3], {"M": "H", "F": "M"}[row[3]], row[4]) for row in b]
    files = [source("a", a), source("b", spanish, ("nombre", "fecha", "edad", "sexo", "lugar"))]
    data = load(files, Reading(match=True, covariates=["sex"], matchings=2)).data
    women = data.count[(data.rows["sex"] == "female").to_numpy()[data.row]].sum()
    assert women == sum(row[3] == "F" for row in {*a, *b}) and data.pattern_counts == EXACT


def test_a_date_in_three_columns_meets_a_whole_one_and_unreadable_columns_are_not_suggested():
    a, b = strangers()
    first = source(
        "a", [("Ana", *r[1].split("-"), "adult") for r in a], ["name", "Año", "mes", "día", "age"]
    )
    second = source("b", [("Ana", r[1], "adult") for r in b], ["name", "date", "age"])
    tables = parse([first, second]).tables
    assert suggested_fields(tables) == ("name", "date=Año+mes+día")
    parts = dates_in(tables[0], ("Año", "mes", "día"), Reading(), Remarks())
    assert parts.tolist() == [list(map(int, row[1].split("-"))) for row in a]
    rough = source("c", [(1984, "marzo", ""), (1984, 99, 3), ("", 1, 1)], ["y", "m", "d"])
    parts = dates_in(parse([rough]).tables[0], ("y", "m", "d"), Reading(), Remarks())
    assert parts.tolist() == [[1984, 3, 0], [1984, 0, 0], [0, 0, 0]]


def test_names_are_recognised_by_their_content():
    files = [
        source(n, [row[:1] for row in rows], ["who"])
        for n, rows in zip("ab", strangers(), strict=True)
    ]
    assert suggested_fields(parse(files).tables) == ("who:name",)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"match": ["name", "height"]}, "Fewer than two lists have a column 'height'"),
        ({"match": ["name", "date=fecha"]}, "No list has a column 'fecha'"),
        ({"match": ["name", "age", "age"]}, "would count twice"),
        ({"match": ["name", "age+place"]}, "can be put together from several"),
        ({"match": ["name", "place:date"]}, "matched on as a date"),
        ({"match": "name"}, "must be a list"),
        ({"match": True, "id": "name"}, "cannot go with an id"),
        ({"match": True, "match_threshold": 50}, "between 0 and 1"),
        ({"match": True, "matchings": 1}, "from 2 to 200"),
        ({"match": True, "matchings": 5, "match_threshold": 0.5}, "Choose one"),
        ({"include_unnamed": True}, "need its fields"),
    ],
)
def test_bad_choices_are_explained(choices, words):
    with pytest.raises(InputError, match=words):
        load(sources(), Reading(**choices))


def test_too_many_pairs_are_refused_before_any_is_formed(monkeypatch):
    monkeypatch.setattr(engine.Comparer, "__call__", None)
    alike = [("Juan Quispe", "1990-01-01", 30, "M", "Lima")] * 5000
    with pytest.raises(InputError, match=r"limit of 40,000,000 pairs.*Match on more fields"):
        load([source("a", alike), source("b", alike)], Reading(match=True))


def test_splinks_weights_are_those_of_the_model(monkeypatch):
    seen, scores = [], training.scored
    monkeypatch.setattr(training, "scored", lambda *a: seen.append((a, scores(*a))) or seen[0][1])
    engine.match_lists(parse(sources()).tables, COLUMNS)
    (((parameters, pairs), found),) = seen
    assert len(found) >= 30 and found == pytest.approx(parameters.evidence(pairs))


def test_a_kind_world_is_matched_well_and_one_of_bare_names_gets_a_serious_warning():
    kind = scored(World("test kind", "spanish", people=800), 0)
    assert min(kind["precision"], kind["recall"]) > 0.96 and abs(kind["error"]) < 0.03
    assert not kind["serious"] and kind["exact: error"] > 1
    assert scored(World("test bare", "spanish", ("name",), 800, 0, short=0.4), 0)["serious"]


def test_a_join_on_names_is_serious_and_points_to_matching():
    files = [
        source(n, [row[:1] for row in rows], ["victim"])
        for n, rows in zip("ab", strangers(), strict=True)
    ]
    estimate = fit(load(files).data).estimate()
    assert estimate.verdict.grade == "doubtful"
    assert by_cause(estimate.verdict.reasons)[0].remedy.action == "match"
    ids = [
        source(n, [[f"V{i}"] for i in range(s, s + 60)], ["name"]) for n, s in (("a", 0), ("b", 30))
    ]
    assert "joined_on_names" not in {each.code for each in load(ids).data.notices}


def test_the_three_files_of_bare_names():
    if not (files := sorted(FAULTS.glob("names-*.csv"))):
        pytest.skip("the invented files are expected in ../shared/faults")
    estimate = fit(load(files, Reading(match=True)).data).estimate()
    # True links give 570, of 600.
    assert estimate.estimate == pytest.approx(570, rel=0.05)
    assert estimate.ci_log[0] < 600 < estimate.ci_log[1]
