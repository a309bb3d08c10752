import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Visitor, chromium_path, launch, serve


@pytest.fixture(scope="package")
def browser():
    if not chromium_path():
        if os.environ.get("CI"):
            pytest.fail("CI must run the browser tests, but Chromium is not installed")
        pytest.skip("no Chromium found: install it, or set CRR_CHROMIUM to its path")
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server(browser):
    with serve() as url:
        yield url


@pytest.fixture(scope="package")
def spare_tabs(browser):
    """Emptied tabs. One that has compiled the dashboard's scripts opens it in half the time."""
    return []


@pytest.fixture
def visit(browser, server, spare_tabs):
    """visit() opens a new session; visit("data") opens it on that page.

    A test that changes its tab for good, as routing does, asks for `own_tab`.
    """
    with ExitStack() as cleanup:

        def open_page(path="", own_tab=False, **options):
            tab = spare_tabs.pop() if spare_tabs and not own_tab else None
            visitor = Visitor(browser, server, path, tab=tab, **options)
            if own_tab:
                cleanup.callback(visitor.context.close)
            else:
                cleanup.callback(lambda: spare_tabs.append(visitor.leave()))
            return visitor

        yield open_page
