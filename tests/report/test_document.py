import re
from dataclasses import replace

import pandas as pd
import pytest

from crr_core import Filter, InputError, Reading, Specification, fit, load
from crr_core.data.examples import synthetic
from crr_core.messages import LANGUAGES, Messages, catalogue
from crr_core.report.document import html_report
from crr_core.studies.findings import findings
from tests.report.analyses import (
    MARKUP,
    figures,
    full_report,
    in_replicates,
    in_strata,
    marked_up_report,
    of_example,
    of_frame,
    with_names,
    without_library,
    words,
)

SECTIONS = (
    "finding",
    "overlaps",
    "evidence",
    "sensitivity",
    "other_methods",
    "scenarios",
    "methods",
)


@pytest.fixture(scope="module")
def doubtful():
    claims = {"by": "year", "contrast": ("2005", "2001"), "threshold": 9000, "delta": 0.5}
    return of_example("synthetic", learner="logit", repeats=1, epsilon=0.2, **claims)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_section_figure_and_warning_is_there(doubtful, language):
    _, spec, model = doubtful
    m, found = Messages(language), findings(model, spec, 5)
    page = full_report(doubtful, language=language)
    headings = re.findall("<h2>(.*?)</h2>", page)
    assert {m(f"report.{name}") for name in (*SECTIONS, "reproduce")} < set(headings)
    assert m("report.groups", by="year") in headings
    drawn = {"answer", "overlap", "epsilon", "delta", "groups", "contrast", "methods", "scenarios"}
    drawn.add("held_out")
    assert set(figures(page)) == set(re.findall(r'<div id="figure-(\w+)"', page)) == drawn
    warnings = [*found.estimate.warnings, *found.bounds.warnings, *found.contrast.warnings]
    warnings += [each for group in found.groups for each in group.warnings]
    assert len({each.code for each in warnings}) > 3
    text = words(page)
    for sentence in (m("verdict.doubtful"), m("example.synthetic"), *(w.text(m) for w in warnings)):
        assert sentence.replace("\xa0", "~") in text
    assert doubtful[0].sources[0].sha256 in text and "Dulce Rubio" in text


def test_spanish_has_local_numbers_and_no_english_sentence():
    page = full_report(with_names(), language="es")
    english, spanish = catalogue("en"), catalogue("es")
    fixed = [text for key, text in english.items() if text != spanish[key] and " " in text]
    assert [text for text in fixed if text in without_library(page)] == []
    assert "(grupos pequeños)" in words(page) and "modelo de lenguaje" in words(page)
    page = html_report(*of_example("peru", subset=("CVR", "DP")), language="es")
    assert "24.692 personas" in words(page) and "de 64.000 a 73.000" in words(page)
    assert {each["layout"]["separators"] for each in figures(page).values()} == {",."}


def test_no_record_small_group_or_row_number():
    made = with_names(contrast=("Hamlet", "Coast"))
    page = without_library(full_report(made))
    assert "Quispe" not in page and "Hamlet" not in page and "1232, 1233" not in page
    assert "Rows on no list: fewer than 5" in page
    assert "The comparison of two groups is left out" in page
    # The next smallest group is pooled too, or the total less the others would give the hamlet.
    assert "(small groups)" in page and "Forest" not in page
    everything = without_library(full_report(made, suppress_below=0))
    assert "Hamlet" in everything and "Rows on no list: 2 (row 1232, 1233)" in everything
    assert "Quispe" not in everything


def test_small_overlaps_are_in_neither_warnings_nor_figure_data():
    made = of_example("uk", subset=("LA", "NG", "PFNCA"))
    page = full_report(made)
    assert "LA + NG + PFNCA is fewer than 5" in words(page)
    assert not re.search(r"PFNCA(\s|\\u003cbr\S*)is(\s|\\u003cbr\S*)1\b", without_library(page))
    overlap = figures(page)["overlap"]
    assert min(overlap["data"][0]["y"]) == 8
    assert "LA (90)" in overlap["layout"]["yaxis2"]["ticktext"]
    everything = full_report(made, suppress_below=0)
    assert "LA + NG + PFNCA is 1." in words(everything)
    assert "LA (94)" in figures(everything)["overlap"]["layout"]["yaxis2"]["ticktext"]


def test_a_lone_small_overlap_cannot_be_found_by_subtraction():
    frame = pd.DataFrame({"A": [1, 0, 1], "B": [0, 1, 1], "n": [300, 200, 3]})
    page = full_report(of_frame(frame, Reading(count="n")))
    assert figures(page)["overlap"]["data"][0]["y"] == [300]
    assert "on both A and B is fewer than 5" in words(page)


def test_a_filter_does_not_give_away_the_few_it_left_out():
    people = synthetic.documented(size=2000)
    people.loc[:1, "sex"] = "X"
    reading = Reading(lists=synthetic.LISTS, filters=(Filter("sex", ("F", "M")),))
    text = words(html_report(*of_frame(people, reading)))
    assert "left out fewer than 5 people" in text and f"{len(people):,}" not in text


def test_a_limit_above_every_count_leaves_the_overlaps_out():
    assert "overlap" not in figures(html_report(*of_example("uk"), suppress_below=10**6))


def test_users_text_stays_text():
    page = without_library(marked_up_report())
    assert not re.search("<img|<a ", page) and page.count("</script>") == 1
    assert words(page + "<script").count(MARKUP) > 8


def test_a_frame_needs_no_file_but_the_model_must_match():
    dataset = load(synthetic.documented(size=2000))
    model = fit(dataset.data)
    assert "SHA-256" not in words(html_report(dataset, Specification(), model))
    with pytest.raises(InputError, match="differ in: subset"):
        html_report(dataset, Specification(subset=("Church", "Press")), model)


@pytest.mark.parametrize("language", LANGUAGES)
def test_imputation_and_strata_are_reported(language):
    made, m = in_strata(by="sex", contrast=("M", "F"), threshold=3000), Messages(language)
    text = words(full_report(made, language=language, suppress_below=0)).replace("~", "\xa0")
    found = findings(made[2], replace(made[1], delta=0.2))
    expected = [
        m("report.methods_imputed", columns=("region", "sex"), copies=4),
        m("report.methods_strata", column="region", strata=7),
        m("report.methods_rubin"),
        m("report.strata", by="region"),
        m("compare.summary.partial"),
        "Rubin, D. (1987)",
        *(each.text(m) for each in found.estimate.warnings),
    ]
    for of, part in {"upper": found.bounds, "difference": found.contrast}.items():
        share = round(part.pooling.between_share, 2)
        expected.append(m("pooling.imputations", count=33, share=share, of=m(f"pooling.{of}")))
    assert [each for each in expected if each not in text] == []
    for each in found.strata:
        row = [each.name, ", ".join(each.subset or ()), m.number(each.observed), str(each.imputed)]
        assert " ".join(filter(None, row)) in text


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_tiny_stratum_is_neither_named_nor_found_by_subtraction(language):
    page, m = without_library(full_report(in_strata(), language=language)), Messages(language)
    assert "Hamlet" not in page and "Village" not in page and "Frontier" in page
    assert m("groups.pooled") in page and m("report.unnamed") in page
    text = words(f"{page}<script") + str(figures(page)).replace("<br>", " ")
    uncovered = re.findall(r"(?:documented people|personas documentadas), ([^,]*), [ay]", text)
    assert set(uncovered) == {m("report.withheld")}


def test_a_higher_limit_holds_for_pinned_scenarios_and_recipes():
    made = in_strata(stratum_subsets={"Capital": ("Commission", "Press")})
    assert "Capital=Commission,Press" in words(full_report(made))
    page = without_library(full_report(made, suppress_below=10**4))
    assert "Capital" not in page and "would name a small stratum" in page


def test_small_imputed_counts_are_not_given():
    people = synthetic.documented(size=3000)
    people.loc[:2, "sex"] = None
    reading = Reading(lists=synthetic.LISTS, covariates=("sex",))
    made = of_frame(people, reading, learner="empirical", folds=1, by="sex")
    text = words(html_report(*made))
    assert "imputed: fewer than 5" in text and "unknown values (fewer than 5)" in text
    assert "(3)" not in text and "Of them imputed" not in text
    assert "Of them imputed" in words(html_report(*made, suppress_below=0))


@pytest.mark.parametrize("language", LANGUAGES)
def test_replicates_are_reported(language):
    m, text = Messages(language), words(full_report(in_replicates(), language=language))
    assert m("report.methods_replicates", replicates=3) in text and "Rubin, D. (1987)" in text
    assert (
        m("pooling.averaged") in text
        and m("pooling.replicates_imputed", count=0, share=0, of="")[:30] in text
    )
