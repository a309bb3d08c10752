"""Every page runs with every example, and with settings that give no estimate."""

from dataclasses import replace

import pytest

from crr_core import Reading, Source, example
from pages.widgets.navigation import FOLDER, SECTIONS
from pages.widgets.session import KEY
from tests.report.analyses import in_replicates, in_strata

PAGES = [name for pages in SECTIONS.values() for name in pages if name != "simulation"]


def shown(app, page):
    app.switch_page(str(FOLDER / f"{page}.py")).run()
    html = " ".join(element.proto.body for element in app.main.get("html"))
    assert not app.exception and "crr-fault" not in html, page
    return html


@pytest.mark.parametrize("key", ["synthetic", "peru", "kosovo", "uk"])
def test_every_page_with_every_example(app, key):
    app.session_state[KEY].open_example(example(key))
    for page in PAGES:
        assert 'role="alert"' not in shown(app, page), page


@pytest.mark.parametrize("subset", [(), ("LA",), ("LA", "GP")])
def test_every_page_explains_a_subset_that_cannot_work(app, subset):
    session = app.session_state[KEY]
    session.open_example(example("uk"))
    session.update(subset=subset)
    for page in PAGES:
        explained = 'role="alert"' in shown(app, page)
        assert explained or page in ("data", "groups", "subsets", "compare", "method"), page


def test_no_page_shows_a_failed_estimate_as_a_result(app):
    """At ε = 0 a place where the lists never overlap makes the estimate infinite."""
    rows = ["1,0,a,300", "0,1,a,200", "1,1,a,100", "1,0,b,50", "0,1,b,40"]
    source = Source("apart.csv", "\n".join(["A,B,place,n", *rows]).encode())
    reading = Reading(lists=("A", "B"), covariates=("place",), count="n")
    app.session_state[KEY].open([source], reading, learner="empirical", folds=1, epsilon=0.0)
    for page in PAGES:
        html = shown(app, page)
        assert not any(word in html for word in (" nan", " inf ", "about –")), page
        assert "failed" in html or page in ("data", "subsets", "choices", "compare", "method"), page


def test_a_fault_is_logged_without_the_data(app, monkeypatch, caplog):
    secret = "a victim's name"

    def fail(*_):
        raise KeyError(secret)

    monkeypatch.setattr("crr_core.report.sentences.answer", fail)
    app.run()
    html = " ".join(element.proto.body for element in app.main.get("html"))
    assert "could not finish this page (KeyError)" in html and "estimate.py" in caplog.text
    assert "victim" not in html + caplog.text


def test_at_delta_zero_no_range_is_quoted(app):
    assert "lies between" in shown(app, "sensitivity")
    app.session_state[KEY].update(delta=0.0)
    html = shown(app, "sensitivity")
    assert "the bounds meet at the estimate" in html and "lies between" not in html


def test_the_estimate_says_when_covariates_are_left_unused(app):
    session, hint = app.session_state[KEY], "No covariates are chosen"
    assert hint not in shown(app, "estimate")
    session.update(reading=replace(session.spec.reading, covariates=()))
    assert hint in shown(app, "estimate")
    session.open_example(example("kosovo"))
    assert hint not in shown(app, "estimate")


def test_every_page_with_strata_of_which_some_are_not_identified(app):
    dataset, spec, model = in_strata()
    session = app.session_state[KEY]
    settings = {"learner": "empirical", "folds": 1, "strata": "region", "imputations": 4}
    session.open(dataset.sources, spec.reading, **settings)
    pages = {page: shown(app, page) for page in PAGES}
    assert [page for page, html in pages.items() if 'role="alert"' in html] == []
    for page in ("estimate", "sensitivity", "groups", "dependence", "diagnostics", "report"):
        assert "Unknown values imputed: 33" in pages[page], page
        assert "only 4 of the 7 strata" in pages[page], page
    assert "The stratum Frontier is not identified" in pages["estimate"]
    assert "Of them imputed" in pages["groups"] and "(4 of 7 strata)" in pages["compare"]
    assert "were not recorded (33 in all)" in pages["present"] and "4 of the 7" in pages["present"]
    assert session.spec.subset is None
    assert f"{model.default_epsilon:g} (default)" in app.sidebar.select_slider[0].options


def test_every_page_with_replicates(app, monkeypatch):
    dataset, spec, _ = in_replicates()
    monkeypatch.setattr("pages.widgets.session.prepare", lambda *_: dataset)
    app.session_state[KEY].open(dataset.sources, spec.reading, learner="logit", imputations=3)
    pages = {page: shown(app, page) for page in PAGES if page != "data"}
    assert [page for page, html in pages.items() if 'role="alert"' in html] == []
    for page in ("estimate", "sensitivity", "dependence", "diagnostics", "compare", "report"):
        assert "pools 3 versions of the data" in pages[page], page
    assert "in 3 versions" in pages["present"] and "smallest in any replicate" in pages["subsets"]
