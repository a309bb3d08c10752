from dataclasses import replace

import pytest

from crr_core import Specification
from crr_core.studies.findings import findings
from crr_core.studies.summary import summary
from tests.estimation.worlds import stratified

SPEC = Specification(delta=0.2, by="g", contrast=("north", "south"), threshold=4000)


@pytest.fixture(scope="module")
def model():
    return stratified(
        north="10 900 01 600 11 300",
        south="10 400 01 200 11 100",
        east="10 50 01 30 11 20",
        hamlet="10 1 01 1 11 1",
    )


def test_findings_fill_in_the_defaults_and_answer_each_question(model):
    found = findings(model, SPEC)
    assert (found.spec.subset, found.spec.epsilon) == (("A", "B"), 0.005)
    assert found.contrast.difference == pytest.approx(3600 - 1500)
    assert found.tipping_point.outcome == found.group_tipping_point.outcome == "tips"
    kept = summary(found)
    assert kept.estimate == pytest.approx(3600 + 1500 + 175 + 4)
    assert (kept.lower, kept.upper) == (found.bounds.lower, found.bounds.upper)


def test_a_pooled_group_is_not_given_away_by_a_contrast(model):
    found = findings(model, replace(SPEC, contrast=("north", "hamlet")), min_size=5)
    assert found.contrast is found.group_tipping_point is found.spec.contrast is None
    assert "hamlet" not in repr(summary(found))


def test_the_summary_of_a_failure_holds_no_total():
    model = stratified(north="10 900 01 600 11 300", south="10 80 01 20")
    kept = summary(findings(model, Specification(epsilon=0, gamma_floor=0.1, delta=0.2)))
    assert kept.grade == "failed"
    assert kept.estimate is kept.ci_log is kept.lower is kept.upper is None
