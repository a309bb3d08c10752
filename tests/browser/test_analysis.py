"""From an upload to the live figures, with numbers checked against closed forms and Python."""

import math
import re

import pytest

from crr_core import Reading, fit, load
from tests.browser.uploads import file

COUNTS = (
    "A,B,C,count\n1,0,0,4000\n0,1,0,1500\n1,1,0,500\n0,0,1,900\n1,0,1,300\n0,1,1,120\n1,1,1,80\n"
)
OBSERVED = 7400
SEVEN = ("CVR", "DP", "CEDAP", "COMISEDH", "CNDDHH", "CICR", "DP_ONG")
TOTAL = r"about ([\d,]+)(?: in all)?, with a 95% interval of ([\d,]+) to ([\d,]+)"
BOUNDS = r"between about ([\d,]+) and ([\d,]+)"


def marked_estimate(user, name="epsilon"):
    mark = next(trace for trace in user.figure(name)["data"] if len(trace["x"]) == 1)
    return mark["x"][0], mark["y"][0]


def slider_mark(user, name):
    return next(s["x0"] for s in user.figure(name)["layout"]["shapes"] if s["xref"] == "x")


def test_upload_choose_and_move_both_sliders(visit):
    user = visit("data")
    user.upload(file("counts.csv", COUNTS))
    user.clear("subset")
    user.choose("subset", "A", "C")
    user.go("Sensitivity")
    assert marked_estimate(user)[1] == pytest.approx(OBSERVED + 4000 * 900 / 300)

    user.clear("subset")
    user.choose("subset", "B", "C")
    unseen = 1500 * 900 / 120
    assert marked_estimate(user) == (0.005, pytest.approx(OBSERVED + unseen))
    assert user.numbers(TOTAL)[0] == pytest.approx(OBSERVED + unseen, abs=500)

    user.slide("delta", 6)
    assert slider_mark(user, "delta") == 0.5
    ends = [OBSERVED + unseen * math.exp(shift) for shift in (-0.5, 0.5)]
    assert user.numbers(BOUNDS) == pytest.approx(ends, abs=500)

    # Only the overlap lies below a floor of 0.03: r = q10·q01/ε, and Σφ follows by hand.
    user.slide("epsilon", 6)
    ratio = 1500 * 900 / OBSERVED**2 / 0.03
    floored = OBSERVED + ratio * (2 * OBSERVED - 120 / 0.03)
    assert marked_estimate(user) == (0.03, pytest.approx(floored))
    assert user.numbers(TOTAL)[0] == pytest.approx(floored, abs=500)
    assert "A floor, rather than the data, sets part of the result" in user.text()

    user.choose("alongside", "A, B")
    assert marked_estimate(user, "epsilon-second")[1] == pytest.approx(OBSERVED + 4000 * 1500 / 500)
    user.go("Estimate")
    assert "doubtful estimate" in user.text() and "δ = 0.5" in user.text()


def test_peru_gives_the_papers_headline_and_pythons_number(visit, peru_folder):
    path = peru_folder / "peru.csv"
    reading = Reading(lists=SEVEN, covariates=("sex", "age", "dept_lon", "dept_lat"))
    model = fit(load(path, reading).data, ["CVR", "DP"], learner="forest", check_learner=False)
    total = model.estimate(0.02).estimate

    user = visit("data")
    user.upload(str(path))
    assert "24,692 people on 7 lists" in user.sidebar.inner_text()
    user.page.get_by_role("link", name="Sensitivity").click()
    user.widget("cancel-checks").get_by_role("button").click()
    user.settle()
    assert "pending" in user.text() and "cancelled" in user.text()
    assert marked_estimate(user) == (0.02, pytest.approx(total, rel=1e-9))
    assert total == pytest.approx(68_000, rel=0.03)
    narrow = user.numbers(BOUNDS)
    user.slide("delta", 4)
    wide = user.numbers(BOUNDS)
    assert wide[0] < narrow[0] < total < narrow[1] < wide[1]
    user.slide("epsilon", 3)
    assert marked_estimate(user)[1] < 0.95 * total


def test_a_reload_keeps_an_examples_settings_and_asks_for_an_upload_again(visit):
    user = visit("dependence?data=uk")
    assert user.main.get_by_role("tab", selected=True).inner_text() == "Test a claim"
    user.slide("delta", 2)
    user.choose("subset", "GP")
    user.reload()
    assert "PFNCA + GO + GP" in user.main.get_by_role("alert").inner_text()
    assert "interval" not in user.text() and not user.page.locator(".js-plotly-plot").count()
    user.click("Use PFNCA and GO as the subset")
    assert slider_mark(user, "tipping") == 0.3

    user.go("Data")
    user.upload(file("secret.csv", COUNTS.replace("A,B", "Police,Church")))
    user.go("Share", "Presentation")
    user.slide("dependence", 1)
    assert "7,400" in user.text() and not re.search("secret|Police|7400", user.page.url)
    user.reload()
    assert "must be uploaded again" in user.text() and "documented" not in user.text()
    user.go("Data")
    user.upload(file("secret.csv", COUNTS))
    user.go("Sensitivity")
    assert slider_mark(user, "delta") == 0.4
