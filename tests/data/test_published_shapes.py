"""The tables that people publish, each written from one of two known tallies."""

import io
import re
import shlex

import numpy as np
import pandas as pd
import pytest

from crr_core import InputError, NotIdentifiedError, Reading, fit, load
from crr_core.cli import main
from crr_core.data.shapes.proposal import UnclearReadingError
from crr_core.messages import Messages
from tests.data.files import TALLY, long_table, loud, notices, read, records, source, tally, zipped

FRAME = records()
LISTS = list("ABC")
TWO = {"A": 61, "B": 43, "AB": 17}
DIGITS = {"".join(str(int(name in on)) for name in LISTS): size for on, size in TALLY.items()}
HISTORIES = FRAME[LISTS].astype(str).sum(axis=1)
ON = FRAME[LISTS].apply(lambda row: [name for name in LISTS if row[name]], axis=1)


def rows(form, items, head=""):
    return head + "".join(form.format(*item) + "\n" for item in items)


def marked(yes, no, **names):
    cells = {name: np.where(FRAME[name], yes, no) for name in LISTS}
    return FRAME[["id"]].assign(**cells).rename(columns=names)


def venn(sign, only="{}", head="source,count\n"):
    labels = [only.format(on) if len(on) == 1 else sign.join(on) for on in TALLY]
    return rows('"{}",{}', zip(labels, TALLY.values(), strict=True), head)


def own_ids(prefix):
    return pd.DataFrame({n: (prefix(n) + FRAME["id"]).where(FRAME[n] == 1) for n in LISTS})


def in_order(dataset):
    """The tally, with the lists called A, B and C by their position."""
    data = dataset.data
    letters = (
        "".join(n for bit, n in enumerate(LISTS) if p >> bit & 1) for p in data.pattern_counts
    )
    return dict(zip(letters, data.pattern_counts.values(), strict=True))


SIDE_BY_SIDE = pd.DataFrame({n: pd.Series("V" + FRAME["id"][FRAME[n] == 1].values) for n in LISTS})
BY_SEX = [(h, size // 3, size - size // 3) for h, size in DIGITS.items()]
THREE_LISTS = {
    "MARK counts": rows("{} {};", DIGITS.items(), "/* Two\nlines; of comment */\n"),
    "MARK bare": rows("{}\t{} ;", DIGITS.items()),
    "MARK statements": rows("{} {} {} 30;", BY_SEX, "proc title x;\nproc chmatrix groups=2;\n"),
    "MARK, no semicolons": rows("{} {}", DIGITS.items(), "/* c */\n"),
    "regions, no heading": venn("+", head=""),
    "numbered regions": venn("", head="lists,n\n").translate(str.maketrans("ABC", "123")),
    "numbered in words": re.sub(
        r'"(\d)', r'"List \1', venn(" and ").translate(str.maketrans("ABC", "123"))
    ),
    "sources in brackets": FRAME[["id"]].assign(sources=ON.map(str)),
    "own ids, or NA": own_ids(str.lower).add_suffix("_id").fillna("NA"),
    "a trait with NA": marked(1, 0).assign(hiv=np.resize(["1", "0", "NA"], 160)),
    "row names and y": rows(
        "{},{},{}",
        ((n, s, ",".join(h)) for n, (h, s) in enumerate(DIGITS.items(), 2)),
        ",y,A,B,C\n",
    ),
    "MARK groups": rows("{} {} {};", BY_SEX),
    "MARK people": rows(
        "/* {} */ {} {} 1.5;",
        zip(FRAME["id"], HISTORIES, np.resize(["0 1", "-1 0"], 160), strict=True),
    ),
    "histories, no heading": rows(
        "{} {}", zip(HISTORIES, np.resize(["F", "M", "M"], 160), strict=True)
    ),
    "bare histories": "\n".join(HISTORIES),
    "history counts, no heading": rows("{},{}", DIGITS.items()),
    "histories as headings": ",".join(DIGITS) + "\n" + ",".join(map(str, DIGITS.values())),
    "headings by group": rows(
        "{},{},{},{},{},{},{},{}",
        zip(("sex", "F", "M"), *[(f"n{h}", a, b) for h, a, b in BY_SEX], strict=True),
    ),
    "plus": venn("+"),
    "words": venn(" & ", "{} only", "Sources,Cases\n") + "Total,160\n",
    "Spanish": venn(" y ", "Solo {}", "Fuente,Casos\n").replace("A y B y C", "Las tres"),
    "letters": venn("", head="k,v\n"),
    "sizes": "set,n\nA total,82\nB total,71\nC total,50\n"
    "A and B,23\nA and C,12\nB and C,11\nAll three,3\n",
    "sources in a cell": FRAME[["id"]].assign(source=ON.str.join(";")),
    "sources, no id": FRAME[["age"]].assign(lists=ON.str.join(", ")),
    "sources over rows": pd.concat(
        [
            FRAME[["id"]].assign(source=ON.str[:2].str.join("|")),
            FRAME[["id"]].assign(source=ON.str[-1])[ON.str.len() > 2],
        ]
    ),
    "checked": marked("Checked", "Unchecked", C="Registry"),
    "obs": marked("obs", "un"),
    "signs": marked("+", "-"),
    "T and F": marked("T", "F"),
    "one or NA": marked("1", "NA", C="Registry"),
    "own name": FRAME[["id"]].assign(**{n: np.where(FRAME[n], f"list {n}", "") for n in LISTS}),
    "dates": marked(FRAME["date"].astype(str), "", C="Registry"),
    "own ids": own_ids(str.lower).set_axis(["clinic_id", "lab_id", "registry_id"], axis=1),
    "shared ids": own_ids(lambda name: "V"),
    "side by side": SIDE_BY_SIDE,
    "row names": rows(
        "{} {} {}",
        ((n, " ".join(h), s) for n, (h, s) in enumerate(DIGITS.items(), 1)),
        "A B C count\n",
    ),
    "count called female": rows(
        "{},{}", ((",".join(h), s) for h, s in DIGITS.items()), "A,B,C,female\n"
    ),
    "count called y": "y,A,B,C,zone\nNA,0,0,0,x\n"
    + "".join(f"{a},{','.join(h)},x\n{b},{','.join(h)},z\n" for h, a, b in BY_SEX),
    "imputed flag": marked(1, 0, A="in_1", B="in_2", C="in_3").assign(
        age_imputed=FRAME["age"] > 30
    ),
    "unfamiliar flag": marked(1, 0, A="in_1", B="in_2", C="in_3").assign(
        q7=(FRAME["age"] > 30) * 1
    ),
    "N/A throughout": marked(1, 0).assign(D="N/A"),
}
TWO_LISTS = [
    ",B yes,B no\nA yes,17,61\nA no,43,?\n",
    "Table 2\n\n;Not in B;In B;Total\nIn A;61;17;78\nNot in A;-;43;\nTotal;;60;\n",
    ",,B,\n,,Yes,No\nA,Yes,17,61\n,No,43,\n",
    "A\\B,0,1\n0,0,43\n1,61,17\n",
    "n1,n2,m\n78,60,17\n",
    "year,M,C,R\n1990,70,50,15\n1991,8,10,2\n",
    "quantity,value\nn1,78\nn2,60\nm2,17\n",
    "A only,B only,Both\n61,43,17\n",
    "Total A,Total B,Both\n78,60,17\n",
    "n10,n01,n11,n00\n61,43,17,?\n",
    "nA,nB,nAB\n78,60,17\n",
    "Marked,78\nCaptured,60\nRecaptured,17\n",
    "Where,People\nA but not B,61\nB but not A,43\nIn both,17\nNeither,?\n",
]


@pytest.mark.parametrize("shape", THREE_LISTS)
def test_three_lists_are_read_named_and_reproduced(shape):
    dataset = read(THREE_LISTS[shape])
    if set(dataset.data.lists) == set(LISTS):
        assert tally(dataset) == TALLY
    else:
        assert in_order(dataset) == TALLY
    assert dataset.data.notices and "serious" not in {n.severity for n in dataset.data.notices}
    again = load(dataset.sources, dataset.reading)
    assert (again.reading, tally(again)) == (dataset.reading, tally(dataset))


@pytest.mark.parametrize("text", TWO_LISTS)
def test_two_lists_are_read_and_reproduced(text):
    dataset = read(text)
    assert in_order(dataset) == TWO
    again = load(dataset.sources, dataset.reading)
    assert (again.reading, tally(again)) == (dataset.reading, tally(dataset))


def test_groups_and_strata_stay_as_covariates():
    by_group = read(THREE_LISTS["MARK groups"], covariates=["group"]).data
    assert np.bincount(by_group.row, by_group.count).tolist() == [51, 109]
    assert read(TWO_LISTS[5]).candidates == ("year",)
    assert read(THREE_LISTS["row names"]).candidates == ()
    assert tally(read("A,B,men,women\n1,0,60,1\n0,1,40,3\n1,1,7,10\n", shape="wide")) == TWO


def test_close_readings_are_refused_each_with_its_flags(tmp_path, capsys):
    (path := tmp_path / "two.csv").write_text("Police,Church,Both\n78,60,17\n")
    with pytest.raises(UnclearReadingError) as refusal:
        load(path)
    assert [load(path, each.reading).data.observed for each in refusal.value.proposals] == [
        155,
        121,
    ]
    assert main(["subsets", str(path)]) == 2
    lines = [line for line in capsys.readouterr().err.splitlines() if "--shape" in line]
    assert [main(["subsets", str(path), *shlex.split(line)]) for line in lines] == [0, 0]
    assert " 275 " in capsys.readouterr().out


def test_guessed_lists_that_leave_most_rows_out_are_only_offered():
    traits = "volunteer,nurse\n" + "0,0\n" * 50 + "1,0\n0,1\n1,1\n" * 6
    with pytest.raises(UnclearReadingError, match="50 of 68 rows would be on no list") as refusal:
        read(traits)
    assert load(source(traits), refusal.value.proposals[0].reading).data.observed == 18


def test_unknown_words_are_offered_both_ways():
    with pytest.raises(UnclearReadingError, match="Column 'A', row 2 ") as refusal:
        read(marked("kyllä", "ei"))
    assert [each.reading.listed for each in refusal.value.proposals] == ["kyllä", "ei"]
    assert tally(read(marked("kyllä", "ei"), listed="Kyllä")) == TALLY
    assert tally(read(marked(2, 1), listed=2)) == TALLY


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("times,freq\n1,125\n2,42\n3,8\n", "does not show which lists saw a person"),
        ("n1,n2,m\n10,60,20\n", "'n1' in row 2 of data.csv is smaller than its overlaps"),
        ("100 3;\n010 4\n110 5;\n", "Row 2 of data.csv does not have as many values"),
        ("n1,n2,m\nabout 80,60,20\n", "Column 'n1', row 2 of data.csv, has 'about 80'"),
        (",B yes,B no\nA yes,<5,61\nA no,43,\n", "row 2 of data.csv, has '<5'"),
        ("100,010,110\n5,many,2\n", "Column '010', row 2 of data.csv, has 'many'"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_patterns_name_lists():
    assert in_order(read(THREE_LISTS["unfamiliar flag"], lists=["IN_*"])) == TALLY
    with pytest.raises(InputError, match=r"no column 'on_\*'"):
        read(FRAME, lists=["on_*"])


def test_na_in_a_list_is_absent_and_counted():
    frame = FRAME.assign(
        C=FRAME["C"].astype(str).mask((FRAME["C"] == 0).cumsum().le(7) & (FRAME["C"] == 0), "N/A")
    )
    found = notices(dataset := read(frame))["na_absent"]
    assert (tally(dataset), found.severity, dict(found.values)["count"]) == (TALLY, "caution", 7)
    assert tally(read(frame.replace("N/A", "s/d"), missing=["s/d"])) == TALLY


def test_a_source_whose_name_has_and_in_it_stays_whole():
    text = "id,source\n1,Health and Justice\n1,Lab\n2,Health and Justice; Lab\n3,Lab\n"
    assert read(text).data.list_sizes == {"Health and Justice": 2, "Lab": 3}


def parts(**frames):
    members = {f"{name}.csv": frame.to_csv(index=False) for name, frame in frames.items()}
    return source(zipped(members), "parts.zip")


def test_a_sheet_for_each_year_is_added_up():
    years = {"2021": FRAME, "2022": FRAME.assign(D="N/A"), "All": pd.concat([FRAME, FRAME])}
    dataset = load(parts(**years), Reading(covariates=["sheet"]))
    assert tally(dataset) == {on: 2 * size for on, size in TALLY.items()}
    assert list(dataset.data.rows["sheet"]) == ["2021", "2022"] and "parts_skipped" in loud(dataset)
    assert tally(load(dataset.sources, dataset.reading)) == tally(dataset)
    files = [source(FRAME, f"cases {year}.csv") for year in (2021, 2022)]
    assert tally(load(files)) == tally(dataset)


def test_a_persons_own_id_is_no_list_though_it_has_a_gap():
    frame = own_ids(str.lower).assign(cluster=range(len(FRAME)))
    assert tally(read(frame.to_csv(index=False, na_rep="NA"))) == TALLY


def test_parts_are_told_from_versions_by_their_ids():
    assert tally(load(parts(North=FRAME[:70], South=FRAME[70:]))) == TALLY
    assert tally(load(parts(clean=FRAME, draft=FRAME[:150]))) == TALLY
    with pytest.raises(UnclearReadingError, match="160 people"):
        load(parts(North=FRAME[LISTS][:70], South=FRAME[LISTS][70:]))


def test_a_summary_sheet_does_not_displace_the_records():
    summary = pd.read_csv(io.StringIO("n1,n2,m\n82,71,23\n"))
    assert tally(load(parts(a=summary, b=FRAME))) == TALLY
    lists = {name: FRAME[["id"]][FRAME[name] == 1] for name in LISTS}
    assert tally(load(parts(a=summary, **lists))) == TALLY


def test_later_errors_say_how_the_file_was_read(tmp_path, capsys):
    (path := tmp_path / "apart.csv").write_text("A,B,q\n" + "1,0,1\n0,1,1\n1,0,0\n" * 12)
    with pytest.raises(
        NotIdentifiedError, match=r"36 people on A, B and q.* yes/no trait"
    ) as error:
        fit(load(path).data, subset=["A", "B"])
    assert Messages("es").say(error.value).count("36") == 1
    assert main(["estimate", str(path), "--epsilon", "7"]) == 2
    assert capsys.readouterr().err.count("How the data were read") <= 1
    with pytest.raises(InputError, match=r"no column 'age'.*taken as the lists: A, B and q"):
        load(path, Reading(covariates=["age"]))


def test_a_named_source_outweighs_other_columns_that_differ_between_rows():
    table = long_table(FRAME)
    assert tally(read(table.assign(report=np.arange(len(table)) % 97))) == TALLY


def test_no_column_of_counts_is_dropped_in_silence():
    assert loud(read("100,010,110,0O1,011\n6,4,2,3,\n")) == {"counts_left_out", "counts_blank"}


def test_a_word_that_everyone_has_is_no_list():
    text = "y,A,B,status\nNA,0,0,checked\n" + "30,1,0,checked\n20,0,1,checked\n9,1,1,checked\n" * 2
    assert tally(read(text)) == {"A": 60, "B": 40, "AB": 18}


def test_columns_that_only_resemble_another_shape_change_nothing():
    sources = np.resize(["interview", "archive", "interview, archive"], 160)
    assert in_order(read(pd.DataFrame({"ch": HISTORIES, "source": sources}))) == TALLY
    assert tally(read(FRAME.assign(source=sources))) == TALLY
    assert tally(read("A,B,zone\n0,1,10\n1,0,11\n1,1,10\n1,0,12\n")) == {"A": 2, "B": 1, "AB": 1}
