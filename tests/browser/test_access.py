"""The dashboard by keyboard, at a tablet's width, and under axe-core's checks."""

from importlib.resources import files

import pytest

from tests.browser.test_analysis import slider_mark

AXE = files("axe_playwright_python").joinpath("axe.min.js").read_text("utf-8")
SERIOUS = """async () => (await axe.run({resultTypes: ["violations"]})).violations
    .filter(each => ["serious", "critical"].includes(each.impact))
    .flatMap(each => each.nodes.map(node => `${each.id}: ${node.html.slice(0, 200)}`))"""
SPILLS = "main => main.scrollWidth > main.clientWidth"
# Between them these hold every kind of markup that the pages write.
VIEWS = {
    "light": [("Data", ""), ("Checks", ""), ("Share", ""), ("Method", "")],
    "dark": [("Estimate", ""), ("Sensitivity", ""), ("Checks", ""), ("Share", "Presentation")],
}


@pytest.mark.parametrize("scheme", VIEWS)
def test_a_tablet_shows_each_page_whole_with_no_serious_finding(visit, scheme):
    user = visit("?data=kosovo&epsilon=0.1", own_tab=True, scheme=scheme)
    user.page.set_viewport_size({"width": 820, "height": 1100})
    user.page.evaluate(AXE)
    for view in VIEWS[scheme]:
        user.go(*view)
        assert user.page.evaluate(SERIOUS) == [] and not user.main.evaluate(SPILLS), view


def test_the_main_path_works_by_keyboard_alone(visit):
    user = visit("?data=kosovo")
    keys = user.page.keyboard

    def tab_to(selector, text="", then=""):
        for _ in range(80):
            keys.press("Tab")
            if user.page.locator(f"{selector}:focus").filter(has_text=text).count():
                break
        else:
            pytest.fail(f"Tab never reaches {selector} {text}")
        for key in then.split():
            keys.press(key)
            user.settle()

    tab_to("summary", "What was found", "Enter")
    assert "cannot all hold" in user.text()
    tab_to("button", "Show the bounds", "Enter")
    # The slider keeps the focus from one run to the next.
    tab_to(".st-key-delta input", then="ArrowRight ArrowRight")
    assert slider_mark(user, "delta") == 1.8

    tab_to(".st-key-download--delta button", then="Enter")
    tab_to(".st-key-csv--delta button")
    with user.page.expect_download() as started:
        keys.press("Enter")
    assert started.value.suggested_filename == "crr-delta.csv"
    keys.press("Escape")
    user.settle()

    tab_to("[data-testid=stHeader] a", "Estimate", "Enter")
    tab_to("[role=tab]", then="ArrowRight Enter")
    assert "possible subsets are identified" in user.text()
