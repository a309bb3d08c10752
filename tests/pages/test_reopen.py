from dataclasses import replace

from crr_core import Source, example
from crr_core.cli import main
from crr_core.report.saved_format import loads
from crr_core.workbench.scenarios import switch_to
from pages.widgets.session import KEY, Session
from tests.pages.views import shown
from tests.report.test_saved import VERSION_1


def test_an_analysis_saved_by_the_command_keeps_its_doubts(tmp_path):
    table, path = tmp_path / "t.csv", tmp_path / "a.json"
    table.write_text("A,B,C,count\n1,0,0,90\n0,1,0,80\n1,1,0,40\n1,0,1,50\n1,1,1,30\n")
    main(["estimate", str(table), "--save", str(path)])
    saved = loads(path.read_bytes(), path.name).current

    session = Session()
    switch_to(session, saved, [Source(table.name, table.read_bytes())])
    estimate = session.model().estimate()
    assert "never_alone" in [reason.code for reason in estimate.verdict.reasons]
    assert (estimate.estimate, estimate.verdict.grade) == (
        saved.results.estimate,
        saved.results.grade,
    )


def test_a_version_1_analysis_says_that_unknown_values_are_a_category(app):
    analysis, session = loads(VERSION_1), app.session_state[KEY]
    analysis = replace(analysis, current=analysis.scenarios[2])
    switch_to(session, analysis.current, [example("synthetic").source])
    session.choices["reopened"] = (analysis, session.spec)
    html = shown(app, "saving")
    assert "results are the same as when saved" in html and "unknown values as a category" in html
    assert "Unknown values are a category" in app.sidebar.get("html")[0].proto.body
