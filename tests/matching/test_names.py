"""Names as they are really written, and people who must not be merged."""

import random

import numpy as np
import pytest

from crr_core import Reading, load
from tests.matching.lists import COLUMNS, matched, source, sources, strangers

LATIN = {
    "accents and case": ("José Núñez Cárdenas", "JOSE NUNEZ CARDENAS"),
    "order, with a comma": ("Efraín Salazar Yupanqui", "Salazar Yupanqui, Efraín"),
    "order, without one": ("Juan Palomino Zúñiga", "Palomino Zúñiga Juan"),
    "no second surname": ("Gregorio Villanueva Llanos", "Gregorio Villanueva"),
    "an initial": ("Teófilo Condori Espinoza", "T. Condori Espinoza"),
    "particles": ("Inés de la Cruz Ibáñez", "Ines Delacruz Ibañez"),
    "a title": ("Denbury, Mr Herbert", "Herbert Denbury"),
    "sounds": ("Víctor Vásquez Huamán", "Bictor Basques Guaman"),
    "a slip": ("Marcelino Gutiérrez Córdova", "Marcelino Gutirrez Cordoba"),
    "romanised Arabic": ("Abd al-Rahman Yusuf al-Khatib", "Abdulrahman Youssef Elkhateeb"),
}
ARABIC = {
    "hamza and ta marbuta": ("أسامة إبراهيم سلامة", "اسامه ابراهيم سلامه"),
    "joined names": ("عبد الكريم نزار الحريري", "عبدالكريم نزار حريري"),
    "vowel marks and bin": ("مُصْطَفى بن هيثم الزعبي", "مصطفي هيثم الزعبي"),
    "no grandfather": ("غسان عدنان مروان الصباغ", "غسان عدنان الصباغ"),
}
DATES = {
    "days off": ("2003-05-10", "2003-05-12"),
    "only a month": ("2004-07-21", "2004-07"),
    "only a year": ("2005-02-17", "2005"),
    "day first": ("2006-11-23", "23/11/2006"),
    "blank": ("2007-03-03", ""),
    "unreadable": ("2008-03-03", "after the harvest"),
}
DATED = ["Zenón Quiroga Lema", "Fortunato Pariona Tito", "Dionisia Ayala Roca"]
DATED += ["Celestino Bravo Nina", "Joaquín Ochoa Vera", "Maximiliana Soto Paz"]
PLACEHOLDERS = [
    "N.N.",
    "NN",
    "unknown",
    "Desconocido",
    "No identificado",
    "Hijo de Juan Roca",
    "",
    "Victim 12",
    "Name not released",
    "مجهول الهوية",
]


def rows(pairs, side):
    return [
        (pair[side], f"1999-{at + 1:02}-15", 20 + 5 * at, "M", "District 3")
        for at, pair in enumerate(pairs)
    ]


@pytest.fixture(scope="module")
def latin():
    def planted(side):
        dated = [(n, d[side], 40, "", "") for n, d in zip(DATED, DATES.values(), strict=True)]
        return rows(LATIN.values(), side) + dated

    return matched(planted(0), planted(1))


@pytest.fixture(scope="module")
def arabic():
    return matched(
        rows(ARABIC.values(), 0), rows(ARABIC.values(), 1), arabic=True
    ).matching.people()


@pytest.mark.parametrize("case", [*LATIN, *DATES])
def test_one_person_written_in_two_ways(latin, case):
    people, at = latin.matching.people(), [*LATIN, *DATES].index(case)
    assert people["a"][at] == people["b"][at]
    assert (people["a"] == people["a"][at]).sum() == 1


@pytest.mark.parametrize("case", ARABIC)
def test_one_person_written_in_two_ways_in_arabic(arabic, case):
    at = list(ARABIC).index(case)
    assert arabic["a"][at] == arabic["b"][at]
    assert (arabic["a"] == arabic["a"][at]).sum() == 1


def test_the_strangers_are_counted_exactly_and_the_unreadable_date_is_reported(latin):
    planted = len(LATIN) + len(DATES)
    assert latin.data.pattern_counts == {0b01: 30, 0b10: 30, 0b11: 30 + planted}
    (shown,) = (each for each in latin.excerpts if each.notice.code == "match_unreadable")
    assert shown.rows["date"].tolist() == ["after the harvest"]


def test_relatives_killed_together_stay_apart_even_with_a_vague_record_between_them():
    def family(*given):
        return [(f"{g} Ccorahua Llacta", "1992-04-04", age, "M", "District 1") for g, age in given]

    first = family(("Marcos", 30), ("Mauro", 28), ("Teodoro", 25))
    second = family(("Marcos", 30), ("Mauro", 28), ("M.", ""), ("Eusebio", 22))
    matching = matched(first, second).matching
    for people in (matching.people(), matching.people(0.1), matching.draw(0), matching.draw(1)):
        assert list(people["a"][:2]) == list(people["b"][:2])
        assert people["a"][0] != people["a"][1]
    people = matching.people()
    assert len({*people["a"][:3], people["b"][3]}) == 4


def test_a_common_name_is_weaker_evidence_than_a_rare_one():
    a, b = strangers()
    crowd = [(f"Juan Quispe {name.split()[1]}", *rest) for name, *rest in strangers(seed=1)[0]]
    bare = [("Juan Quispe", "", "", "", ""), ("Hipólito Zamalloa", "", "", "", "")]
    files = [source("a", [*bare, *a, *crowd[:30]]), source("b", [*bare, *b, *crowd[30:]])]
    people = load(files, Reading(match=COLUMNS)).matching.people(0.9)
    assert list(people["a"][:2] == people["b"][:2]) == [False, True]


def test_duplicates_within_a_list_count_once():
    twice = [
        (name, "1991-08-09", 33, "F", "District 2")
        for name in ("Zoila Arce Luna", "ZOILA ARSE LUNA")
    ]
    dataset = matched(twice)
    assert dataset.data.list_sizes == {"a": 61, "b": 60}
    assert any(each.code == "match_duplicates" for each in dataset.data.notices)


@pytest.mark.parametrize("included", [False, True])
def test_placeholders_never_match_and_are_counted_and_shown(included):
    unnamed = [(name, "1993-01-01", 40, "M", "District 4") for name in PLACEHOLDERS]
    dataset, count = matched(unnamed, unnamed, include_unnamed=included), len(PLACEHOLDERS)
    alone = 30 + count * included
    assert dataset.data.pattern_counts == {0b01: alone, 0b10: alone, 0b11: 30}
    (shown,) = dataset.excerpts
    assert shown.total == 2 * count and shown.rows["name"].tolist() == 2 * PLACEHOLDERS
    assert shown.notice.severity == ("serious" if included else "caution")


def test_a_placeholder_that_is_not_known_is_pointed_out_and_can_be_declared():
    unnamed = [("Tidak diketahui", f"1993-01-{day:02}", "", "", "") for day in range(1, 13)]
    (shown,) = matched(unnamed).excerpts
    assert (shown.notice.code, shown.total) == ("match_name_repeats", 12)
    assert matched(unnamed, missing=["tidak diketahui"]).data.list_sizes["a"] == 60


def test_any_order_of_rows_and_files_gives_the_same_people():
    from benchmarks.matching.worlds import World

    frames = World("order", "spanish", people=250, typo=0.1, short=0.3, blank=0.3).draw(0)

    def groups(seed):
        rng, files, ids = random.Random(seed), [], {}
        for name in rng.sample(sorted(frames), 3):
            frame = frames[name].sample(frac=1, random_state=seed)
            files.append(source(name, frame[list(COLUMNS)].to_numpy().tolist()))
            ids[name] = [(name, *row) for row in frame[list(COLUMNS)].to_numpy().tolist()]
        matching = load(files, Reading(match=COLUMNS, matchings=2)).matching
        assert matching.review()
        for people in (matching.people(), matching.draw(1)):
            every = [
                (p, row) for name in ids for p, row in zip(people[name], ids[name], strict=True)
            ]
            yield sorted(
                sorted(r for p, r in every if p == n) for n in np.unique([p for p, _ in every])
            )

    assert list(groups(1)) == list(groups(2))


def test_names_in_two_scripts_get_a_serious_warning():
    files = [sources()[0], sources(arabic=True)[1]]
    notices = load(files, Reading(match=COLUMNS)).data.notices
    assert ("match_two_scripts", "serious") in {(n.code, n.severity) for n in notices}
