import pytest

from tests.browser.driver import PATIENCE
from tests.report.analyses import MARKUP, full_report, marked_up_report, of_example

WIDTH = "document.body.scrollWidth - document.body.clientWidth"


@pytest.fixture
def opened(browser, tmp_path):
    """opened(html) shows a report from disk, offline, and fails on any request or error."""
    context, file = browser.new_context(offline=True), tmp_path / "report.html"
    context.set_default_timeout(PATIENCE)
    page, requests, errors = context.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("console", lambda line: line.type == "error" and errors.append(line.text))

    def show(html):
        file.write_text(html, encoding="utf-8")
        page.goto(file.as_uri())
        page.locator("figure").last.locator(".main-svg").first.wait_for()
        return page

    yield show
    context.close()
    assert (requests, errors) == ([file.as_uri()], [])


def test_every_figure_draws_and_the_page_prints(opened):
    claims = {"by": "region", "contrast": ("Highlands", "Coast"), "threshold": 10_000}
    made = of_example("synthetic", learner="logit", repeats=1, **claims)
    page = opened(full_report(made, language="es"))
    assert page.locator("figure").count() == 9
    for figure in page.locator("figure").all():
        assert figure.locator(".trace path").count() > 0
    assert "10.000" in page.locator("#figure-answer").text_content()
    page.emulate_media(media="print")
    assert page.evaluate(WIDTH) == 0
    assert page.pdf(format="A4").startswith(b"%PDF")


def test_markup_is_shown_and_never_run(opened):
    page = opened(marked_up_report())
    assert page.locator("h1").inner_text() == page.title() == MARKUP
    assert page.locator("img, a").count() == 0 and page.evaluate("window.ran") is None
    assert "<img src=x" in page.locator("#figure-overlap").text_content()
    assert page.evaluate(WIDTH) == 0
