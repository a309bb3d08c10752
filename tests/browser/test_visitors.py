"""Several people on one server."""

import pytest

from crr_core import CaptureData, fit
from tests.browser.test_analysis import marked_estimate
from tests.browser.uploads import file, people

# Two lists allow no held-out checks, which would cost several more fits each.
LISTS, COVARIATES = ["Police", "Church"], ["age"]
LEARNERS = {
    "forest": "Random forest",
    "ensemble": "Ensemble",
    "xgboost": "XGBoost",
    "spline": "Logit on splines",
    "logit": "Multinomial logit",
}


def test_five_visitors_fit_at_once_and_each_gets_their_own_answer(visit):
    frames = {learner: people(2000 + 300 * n, LISTS) for n, learner in enumerate(LEARNERS)}
    users = {}
    for learner, frame in frames.items():
        users[learner] = user = visit("data")
        user.upload(file("same-name.csv", frame))
        user.choose("covariates", *COVARIATES)
        user.choose("learner", LEARNERS[learner])
    for user in users.values():
        user.page.get_by_role("link", name="Sensitivity").dispatch_event("click")
    for learner, user in users.items():
        user.settle()
        data = CaptureData.from_frame(frames[learner], LISTS, COVARIATES)
        alone = fit(data, learner=learner).estimate().estimate
        assert marked_estimate(user)[1] == pytest.approx(alone, rel=1e-9)
