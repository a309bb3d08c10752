"""Sliders never refit, reread or rehash, and earlier fits are reused."""

import hashlib
from collections import Counter

import pytest

import crr_core.batch
from crr_core.workbench import session as session_module
from crr_core.workbench.cache import BoundedCache
from crr_core.workbench.session import CHECKS
from tests.pages.views import open_records, shown, widget, words


@pytest.fixture
def calls(session, monkeypatch):
    """Counts the slow steps that follow a first fit."""
    open_records(session, learner="auto")
    session.model()
    counted = Counter()
    content = session.dataset.sources[0].content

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


def slide(app, session, step):
    delta, epsilon = 0.25 + step / 4, (0.01, 0.02, 0.03, 0.04)[step % 4]
    widget(app, "select_slider", "delta").set_value(delta).run()
    widget(app, "select_slider", "epsilon").set_value(epsilon).run()
    assert (session.spec.delta, session.spec.epsilon) == (delta, epsilon)


def test_sliders_only_do_arithmetic(app, session, calls):
    session.model().evidence()
    calls.clear()
    for step, view in enumerate(["answer", "sweeps", "groups", "claim", "evidence", "report"]):
        shown(app, view)
        slide(app, session, step)
        assert calls.total() == 0, view


def test_nor_do_they_impute_or_refit_strata(app, session, calls):
    session.set_covariates(("sex", "age"), learner="logit")
    session.stratify("perpetrator")
    session.cancel(CHECKS)
    session.choices["compare_methods"] = ["tmle", "two-list", "chapman"]
    shown(app, "methods")
    assert calls["cross_fit"] and calls["completed"]
    for step, view in enumerate(["methods", "answer", "groups"]):
        shown(app, view)
        calls.clear()
        slide(app, session, step)
        assert calls.total() == 0 and "Unknown values imputed" in words(app), view


def test_going_back_is_a_cache_hit(app, calls, monkeypatch):
    monkeypatch.setattr(session_module.Session, "unchecked", None)
    first = widget(app.run(), "multiselect", "subset").value
    widget(app, "multiselect", "subset").set_value(first[::-1]).run()
    counts = []
    for _ in range(2):
        calls.clear()
        widget(app, "selectbox", "learner").set_value("logit").run()
        widget(app, "multiselect", "subset").set_value(["Commission", "Church"]).run()
        widget(app, "selectbox", "learner").set_value("auto").run()
        widget(app, "multiselect", "subset").set_value(first[::-1]).run()
        counts.append(+calls)
    assert counts == [{"cross_fit": 3, "completed": 3}, {}]


def test_one_automatic_fit_checks_the_other_learners(session, calls):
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
