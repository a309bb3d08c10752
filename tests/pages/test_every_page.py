"""Every tab runs with every kind of data, and with settings that give no estimate."""

import re

import pytest

from crr_core import Reading, Source, example
from pages.widgets import data_draft
from pages.widgets.navigation import MOVED
from tests.pages.views import PAGE_OF, VIEWS, WITHOUT_DATA, open_records, press, shown, words
from tests.report.analyses import in_replicates, in_strata

RESULTS = ("answer", "sweeps", "benchmark", "claim", "grid", "evidence", "diagnostics")
RESULTS += ("report", "saving", "scenarios")
GROUPS = ("groups", "contrast")


def every_view(app, views=VIEWS):
    found = {view: shown(app, view) for view in views}
    assert [view for view, html in found.items() if 'role="alert"' in html] == []
    return found


@pytest.mark.parametrize("key", ["peru", "kosovo", "uk"])
def test_every_view_with_every_table_of_counts(app, session, key):
    session.open_example(example(key))
    found = every_view(app)
    for view in RESULTS:
        assert "Assumption." in found[view] and "Calculation." in found[view], view
    for view, html in found.items():
        assert "The estimated total is" not in html or "at least about" in html, view


def test_every_view_with_records_says_what_was_imputed(app, session):
    open_records(session)
    found = every_view(app, [*VIEWS, *WITHOUT_DATA - {"simulation"}])
    for view in (*RESULTS, *GROUPS):
        assert re.search(r"Unknown values imputed: \d+.*% of the variance", found[view]), view


def test_every_view_speaks_spanish(app, session):
    """English leaves its small words behind. Names, commands and citations have none of them."""
    open_records(session)
    app.sidebar.get("button_group")[0].set_value("es").run()
    english = {}
    for view in (*VIEWS, *WITHOUT_DATA - {"simulation"}):
        said = [re.sub(r"<(style|script).*?</\1>|<[^>]*>", " ", shown(app, view), flags=re.S)]
        for kind in ("button", "selectbox", "multiselect", "tab", "expander", "checkbox", "toggle"):
            said += [each.label for each in app.get(kind)]
        said += [" ".join(each.options) for each in app.selectbox]
        said += re.findall(
            r'"(?:text|name)":"([^"]*)', str([c.proto.spec for c in app.get("plotly_chart")])
        )
        if found := re.findall(r".{,30}\b(?:the|of|and|is|with|to|None)\b.{,30}", " ".join(said)):
            english[view] = found[:3]
    assert english == {}
    assert "modelo de lenguaje" in app.sidebar.get("html")[0].proto.body


@pytest.mark.parametrize("subset", [("LA",), ("LA", "GP")])
def test_every_view_explains_a_subset_that_cannot_work(app, session, subset):
    session.open_example(example("uk"))
    session.update(subset=subset)
    for view in (*RESULTS, "self-check", "choices", "present") if subset[1:] else ["answer"]:
        html = shown(app, view)
        assert 'role="alert"' in html and "estimated total" not in html, view
    assert "identified" in shown(app, "subsets")
    shown(app, "answer")
    press(app, "Use PFNCA and GO as the subset")
    assert "The estimated total is" in words(app)


def test_no_view_shows_a_failed_estimate_as_a_result(app, session):
    """At ε = 0 a place where the lists never overlap makes the estimate infinite."""
    rows = ["1,0,a,300", "0,1,a,200", "1,1,a,100", "1,0,b,50", "0,1,b,40"]
    source = Source("apart.csv", "\n".join(["A,B,place,n", *rows]).encode())
    reading = Reading(lists=("A", "B"), covariates=("place",), count="n")
    session.open([source], reading, learner="empirical", folds=1, epsilon=0.0)
    for view in VIEWS:
        html = shown(app, view)
        assert not any(word in html for word in (" nan", " inf ", "about –")), view
        assert "failed" in html or view not in (*RESULTS, *GROUPS, "present"), view


@pytest.mark.parametrize("why", ["waiting", "lost"])
def test_no_view_gives_a_result_for_data_that_the_visitor_does_not_mean(app, session, why):
    if why == "waiting":
        data_draft.attempt(session, [Source("notes.csv", b"name\nAna\nLuis\n")], Reading())
    session.lost = why == "lost"
    for view in set(VIEWS) - {"data"}:
        html = shown(app, view)
        assert ("uploaded again" if session.lost else "not in use yet") in html, view
        assert "4,400" not in html and not app.get("plotly_chart"), view
    assert "Kosovo" not in str([each.proto.body for each in app.sidebar.get("html")])


def test_every_address_of_the_last_release_has_a_place():
    released = "subsets dependence diagnostics choices compare scenarios report present simulation"
    assert set(MOVED) == set(released.split())
    assert all(PAGE_OF[view] == page for page, view in MOVED.values())


def test_a_fault_is_logged_without_the_data(app, monkeypatch, caplog):
    secret = "a victim's name"

    def fail(*_):
        raise KeyError(secret)

    monkeypatch.setattr("crr_core.report.sentences.assumption", fail)
    html = words(app.run())
    assert "could not finish this (KeyError)" in html and "answer.py" in caplog.text
    assert "victim" not in html + caplog.text


def test_at_delta_zero_no_range_is_quoted(app, session):
    assert "lies between" in shown(app, "sweeps")
    session.update(delta=0.0)
    html = shown(app, "sweeps")
    assert "the bounds meet at the estimate" in html and "lies between" not in html


def test_unused_columns_are_offered_as_covariates_and_as_groups(app, session):
    hint = "No covariates are chosen"
    assert hint not in shown(app, "answer")
    open_records(session, covariates=())
    assert hint in shown(app, "answer") and "Suggested covariates: " in words(app)
    assert "CRR suggests region" in shown(app, "groups") and "Highlands" in words(app)
    press(app, "Group by it")
    assert (session.spec.by, session.spec.reading.covariates) == ("region", ("region",))
    assert app.get("plotly_chart") and hint not in shown(app, "answer")


def test_every_view_with_strata_of_which_some_are_not_identified(app, session):
    dataset, spec, model = in_strata()
    settings = {"learner": "empirical", "folds": 1, "strata": "region", "imputations": 4}
    session.open(dataset.sources, spec.reading, **settings)
    found = every_view(app)
    for view in (*RESULTS, *GROUPS, "strata"):
        assert "Unknown values imputed: 33" in found[view], view
        assert "only 4 of the 7 strata" in found[view], view
    assert "The stratum Frontier is not identified" in found["answer"]
    assert "Of them imputed" in found["groups"] and "(4 of 7 strata)" in found["methods"]
    assert "About 30 people with no recorded region" in found["groups"]
    assert "were not recorded (33 in all)" in found["present"] and "4 of the 7" in found["present"]
    assert session.spec.subset is None
    assert f"{model.default_epsilon:g} (default)" in app.sidebar.select_slider[0].options


def test_every_view_with_replicates(app, session, monkeypatch):
    dataset, spec, _ = in_replicates()
    monkeypatch.setattr("crr_core.workbench.session.prepare", lambda *_: dataset)
    session.open(dataset.sources, spec.reading, learner="logit", imputations=3)
    found = every_view(app, [view for view in VIEWS if view != "data"])
    for view in (*RESULTS, "methods"):
        assert "pools 3 versions of the data" in found[view], view
    assert "in 3 versions" in found["present"] and "smallest in any version" in found["subsets"]
