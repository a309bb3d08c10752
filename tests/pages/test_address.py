"""What a reload brings back."""

import pytest

from crr_core import Filter, Reading
from crr_core.workbench.address import query_of, session_from
from crr_core.workbench.session import Session
from tests.pages.test_strata import reread
from tests.pages.views import open_records


def test_an_examples_settings_all_come_back():
    session = Session()
    session.set_covariates(["sex", "year"])
    session.stratify("region")
    session.group_by("sex")
    session.update(subset=("Church", "Press"), alongside=("Commission", "Press"), learner="logit")
    session.update(epsilon=0.02, delta=0.0, direction="higher", level=0.9, seed=3, threshold=9000.0)
    again = session_from(query_of(session))
    assert again.spec == session.spec and not (again.lost or again.partial)


def test_what_cannot_come_back_is_said_to_be_missing():
    session = Session()
    reread(session, filters=(Filter("region", ("Coast",)),))
    assert "Coast" not in str(query_of(session)) and session_from(query_of(session)).partial


def test_an_upload_leaves_only_numbers_which_the_next_upload_takes():
    session = Session()
    open_records(session, by="region", subset=("Church", "Press"), delta=0.7)
    query = query_of(session)
    numbers = {"delta": "0.7", "folds": "2", "repeats": "1", "imputations": "2"}
    assert query == {"data": "own", "learner": "logit", **numbers}
    again = session_from(query)
    assert again.lost and query_of(again) == query
    again.open(session.dataset.sources, Reading())
    assert (again.lost, again.spec.delta, again.spec.learner) == (False, 0.7, "logit")


@pytest.mark.parametrize(
    "typed",
    [
        "delta=-1",
        "delta=nan",
        "delta=1e9",
        "epsilon=2",
        "learner=x",
        "subset=9.9",
        "by=none",
        "folds=1.5",
    ],
)
def test_a_mistyped_address_opens_the_defaults_and_says_so(typed):
    session = session_from(dict([("data", "kosovo"), typed.split("=")]))
    assert session.partial and session.spec == session_from({"data": "kosovo"}).spec
