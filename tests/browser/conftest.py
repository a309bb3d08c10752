import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Visitor, chromium_path, launch, serve


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        if os.environ.get("CI"):
            pytest.fail("CI must run the browser tests, but Chromium is not installed")
        pytest.skip("no Chromium found: install it, or set CRR_CHROMIUM to its path")
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser):
    with serve() as url:
        yield url


@pytest.fixture
def visit(browser, server):
    """visit() opens a new browser session; visit("data") opens it on that page."""
    opened = []

    def open_page(path="", **options):
        opened.append(Visitor(browser, server, path, **options))
        return opened[-1]

    yield open_page
    for visitor in opened:
        visitor.context.close()
