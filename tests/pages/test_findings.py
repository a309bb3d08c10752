"""The verdict, its findings and their buttons, and the checks that pages do not wait for."""

from dataclasses import replace
from threading import Event

from crr_core import Reading, Source
from crr_core.messages import ENGLISH
from crr_core.studies.groups import estimate_groups
from crr_core.workbench.groups import most_missed
from tests.pages.views import open_records, press, shown, widget, words


def test_a_contradicted_assumption_is_one_finding_whose_button_sets_delta(app, session):
    html = words(app)
    assert "contradict the assumption" in html and html.count("Quote the cautious claim") == 1
    assert "Other well-supported subsets" in html
    press(app, "Show the bounds for δ = 1.7")
    assert session.spec.delta == 1.7 and app.title[0].value == "What if the assumption is off?"
    assert "None of your 4 checked lists needed more" in words(app)


def test_a_doubtful_estimate_says_so_beside_every_lead_and_offers_the_way_back(app, session):
    session.update(epsilon=0.1)
    for view in ("benchmark", "claim", "grid", "sweeps"):
        shown(app, view)
        lead = next(e.proto.body for e in app.main.get("html") if 'crr-lead"' in e.proto.body)
        assert "doubtful" in lead, view
    press(app, "Go back to the default ε, 0.005")
    assert session.spec.epsilon is None and "doubtful" not in words(app)


def test_a_name_with_marks_is_kept_out_of_a_buttons_label(app, session):
    rows = "*A*,B,C,n\n1,0,0,400\n0,1,0,300\n0,0,1,50\n1,1,0,200\n1,0,1,2\n0,1,1,30\n1,1,1,9\n"
    reading = Reading(lists=("*A*", "B", "C"), count="n")
    session.open([Source("t.csv", rows.encode())], reading, subset=("*A*", "C"))
    assert "Use *A* and B as the subset" in shown(app, "answer")
    press(app, "Do this")
    assert session.spec.subset == ("*A*", "B")


def test_the_delta_slider_reaches_the_evidence_on_the_chosen_side(app, session):
    def reach():
        return float(widget(app, "select_slider", "delta").options[-1])

    assert reach() >= max(each.needed_delta for each in session.model().evidence().held_out) > 1
    widget(app, "selectbox", "direction").set_value("lower").run()
    assert reach() == 1 and "in the direction that you ruled out" in shown(app, "sweeps")


def test_the_answer_does_not_wait_for_the_checks_which_can_be_cancelled(app, session):
    open_records(session)
    model, release, runs = session.model(), Event(), []

    def slow(model, progress, real=model.checker):
        runs.append(release.wait(60))
        progress(0, 1)
        return real(model, progress)

    session.remember(session.spec, replace(model, checker=slow))
    html = shown(app, "answer")
    assert "at least about" in html and "checks on the assumption are pending" in html
    press(app, "Cancel")
    release.set()
    assert "cancelled" in words(app) and "cancelled" in shown(app, "report")
    assert session.model().pending and not app.get("download_button")
    press(app, "Start again")
    assert app.get("download_button") and "pending" not in shown(app, "answer")
    assert "could be checked" in shown(app, "evidence") and len(runs) == 2


def test_a_choice_sent_back_in_an_old_wording_changes_nothing(app, session, monkeypatch):
    chosen = widget(app, "selectbox", "direction")
    monkeypatch.setattr(type(chosen), "format_func", property(lambda _: str))
    chosen.options.append("No longer offered")
    chosen.set_value("No longer offered").run()
    assert session.spec.direction == "both" and 'role="alert"' not in words(app)


def test_a_column_with_too_many_values_is_refused_as_groups(app, session):
    rows = [f"{n % 2},{int(n % 3 > 0 or n % 2 == 0)},p{n % 250}" for n in range(3000)]
    source = Source("t.csv", "\n".join(["A,B,place", *rows]).encode())
    session.open([source], Reading(lists=("A", "B")))
    shown(app, "groups")
    app.selectbox(key="by").set_value("place").run()
    assert 'role="alert"' in words(app) and session.spec.reading.covariates == ()


def test_the_most_missed_group_is_the_one_with_the_least_overlap(session):
    rows = ["1,0,a,300", "0,1,a,200", "1,1,a,300", "1,0,b,300", "0,1,b,200", "1,1,b,100"]
    source = Source("t.csv", "\n".join(["A,B,place,n", *rows]).encode())
    reading = Reading(lists=("A", "B"), covariates=("place",), count="n")
    session.open([source], reading, learner="empirical", folds=1)
    # In b, 300 × 200 / 100 = 600 are unseen beside 600 documented.
    assert "largest for b: about 50%" in most_missed(
        estimate_groups(session.model(), "place"), ENGLISH
    )
