"""Sliders never refit, reread or rehash, and earlier fits are reused."""

import hashlib
from collections import Counter
from dataclasses import replace

import pytest

import crr_core.batch
from crr_core import example
from pages.widgets import session as session_module
from pages.widgets.cache import BoundedCache
from pages.widgets.navigation import FOLDER


def widget(app, kind, key):
    return getattr(app, kind)(key=app.session_state[f"widget-of-{key}"])


@pytest.fixture
def calls(app, monkeypatch):
    counted = Counter()
    content = example("synthetic").source.content

    def count(owner, name, when=lambda *_: True):
        original = getattr(owner, name)

        def counting(*args, **options):
            counted[name] += when(*args)
            return original(*args, **options)

        monkeypatch.setattr(owner, name, counting)

    count(crr_core.batch, "cross_fit")
    count(crr_core.batch, "completed")
    count(session_module, "parse")
    count(session_module, "prepare")
    count(hashlib, "sha256", lambda *args: args[:1] == (content,))
    return counted


@pytest.mark.parametrize("page", ["estimate", "sensitivity", "groups", "dependence", "report"])
def test_sliders_only_do_arithmetic(app, calls, page):
    app.switch_page(str(FOLDER / f"{page}.py")).run()
    widget(app, "slider", "delta").set_value(0.6).run()
    widget(app, "select_slider", "epsilon").set_value(0.04).run()
    spec = app.session_state[session_module.KEY].spec
    assert (spec.delta, spec.epsilon) == (0.6, 0.04)
    assert calls.total() == 0


@pytest.mark.parametrize("page", ["estimate", "groups", "compare"])
def test_nor_do_they_impute_or_refit_strata(app, calls, page):
    session = app.session_state[session_module.KEY]
    session.update(reading=replace(session.spec.reading, covariates=("sex", "age")))
    session.update(learner="logit", imputations=2)
    session.stratify("perpetrator")
    session.choices["compare_methods"] = ["tmle", "two-list", "chapman"]
    app.switch_page(str(FOLDER / f"{page}.py")).run()
    assert calls["cross_fit"] and calls["completed"]
    calls.clear()
    widget(app, "slider", "delta").set_value(0.6).run()
    widget(app, "select_slider", "epsilon").set_value(0.04).run()
    assert (session.spec.delta, session.spec.epsilon, calls.total()) == (0.6, 0.04, 0)
    assert "Unknown values imputed" in " ".join(each.proto.body for each in app.main.get("html"))


def test_going_back_is_a_cache_hit(app, calls):
    first = widget(app, "multiselect", "subset").value
    for _ in range(2):
        widget(app, "selectbox", "learner").set_value("logit").run()
        widget(app, "multiselect", "subset").set_value(["Commission", "Church"]).run()
        widget(app, "selectbox", "learner").set_value("auto").run()
        widget(app, "multiselect", "subset").set_value(first).run()
        assert +calls == {"cross_fit": 3, "completed": 3}


def test_one_automatic_fit_checks_the_other_learners(app, calls):
    session = app.session_state[session_module.KEY]
    first = session.model()
    session.update(learner="logit")
    assert session.model().yardstick is first and +calls == {"cross_fit": 1, "completed": 1}
    session.update(seed=1)
    yardstick = session.model().yardstick
    session.update(learner="auto")
    assert session.model() is yardstick and yardstick.seed == 1
    assert +calls == {"cross_fit": 3, "completed": 3}


def test_the_cache_drops_the_least_recently_used():
    cache = BoundedCache(3, budget=10, size=len)
    for key in "abc":
        cache.put(key, key)
    cache.get("a", pytest.fail)
    cache.put("d", "d")
    assert [cache.peek(key) for key in "abcd"] == ["a", None, "c", "d"]
    cache.put("large", "x" * 11)
    assert len(cache) == 1 and cache.peek("large")
