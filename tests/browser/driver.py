"""Starting the dashboard and driving it in Chromium, as a user would. The benchmarks use it too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

from playwright.sync_api import Browser, Locator, Playwright, expect

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 180_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
MENUS = ("Challenge", "Share", "Learn")

expect.set_options(timeout=60_000)


def chromium_path() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CRR_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)


def streamlit_command(script: str | Path = "app.py") -> list[str]:
    run = [sys.executable, "-m", "streamlit", "run", str(script), "--server.headless=true"]
    return [*run, "--server.port={port}"]


@contextmanager
def serve(command: Sequence[object] = (), cwd: Path = ROOT, **options: Any) -> Iterator[str]:
    """Run a server on a free local port, which replaces {port} in the command; yield its URL."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    words = [str(word).replace("{port}", str(port)) for word in command or streamlit_command()]
    process = subprocess.Popen(words, cwd=cwd, stdout=subprocess.DEVNULL, **options)
    url = f"http://localhost:{port}"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        for _ in range(600):
            assert process.poll() is None, "the server stopped"
            try:
                direct.open(f"{url}/_stcore/health", timeout=5).close()
                break
            except OSError:
                time.sleep(0.2)
        yield url
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


class Visitor:
    """One browser session. `requests` lists every address that its page asked for."""

    def __init__(
        self,
        browser: Browser,
        url: str,
        path: str = "",
        scheme: Literal["light", "dark"] = "light",
        height: int = 800,
    ) -> None:
        self.url = url
        self.context = browser.new_context(
            viewport={"width": 1366, "height": height}, color_scheme=scheme
        )
        self.page = self.context.new_page()
        self.page.set_default_timeout(60_000)
        self.requests: list[str] = []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda channel: self.requests.append(channel.url))
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")
        self.page.goto(f"{url}/{path}")
        self.page.locator(".st-key-subset").wait_for(state="attached", timeout=PATIENCE)
        self.settle()

    def settle(self) -> None:
        """Wait until the script has been at rest for a moment, and check that it did not crash."""
        self.page.evaluate("window.restingSince = null")
        self.page.wait_for_function(
            """() => {
                const busy = !document.querySelector('[data-test-script-state="notRunning"]')
                    || document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]');
                window.restingSince = busy ? null : window.restingSince ?? performance.now();
                return !busy && performance.now() - window.restingSince > 500;
            }""",
            polling=50,
            timeout=PATIENCE,
        )
        assert not self.page.locator('[data-testid="stException"], .crr-fault').count(), self.text()

    def go(self, title: str) -> None:
        """Open a page from the menu."""
        link, item = (
            self.page.get_by_role(r, name=title, exact=True) for r in ("link", "menuitem")
        )
        link = link.or_(item).filter(visible=True)
        header = self.page.get_by_test_id("stHeader")
        for menu in MENUS:
            if link.count():
                break
            self.page.keyboard.press("Escape")
            header.get_by_text(menu, exact=True).filter(visible=True).first.click()
            self.page.wait_for_timeout(300)
        link.first.click()
        self.settle()

    def text(self) -> str:
        return self.main.inner_text()

    def numbers(self, pattern: str) -> list[float]:
        """The numbers that the pattern's groups find in the page."""
        match = re.search(pattern, self.text())
        assert match, f"{pattern!r} is not in {self.text()!r}"
        return [float(group.replace(",", "")) for group in match.groups()]

    def widget(self, key: str) -> Locator:
        return self.page.locator(f".st-key-{key}")

    def choose(self, key: str, *options: str) -> None:
        """Pick options in a select box, or add them to a multiselect."""
        for option in options:
            field = self.widget(key).locator("input").first
            field.click()
            field.fill(option)
            self.page.get_by_role("option", name=option, exact=True).click()
            self.page.keyboard.press("Escape")
            self.settle()

    def clear(self, key: str) -> None:
        """Empty a multiselect."""
        self.widget(key).get_by_role("button", name="Clear all").click()
        self.page.keyboard.press("Escape")
        self.settle()

    def type(self, key: str, value: object) -> None:
        field = self.widget(key).locator("input")
        field.fill(str(value))
        field.press("Enter")
        self.settle()

    def slide(self, key: str, steps: int) -> None:
        """Move a slider with the arrow keys."""
        self.widget(key).get_by_role("slider").focus()
        for _ in range(abs(steps)):
            self.page.keyboard.press("ArrowRight" if steps > 0 else "ArrowLeft")
        self.settle()

    def click(self, name: str) -> None:
        self.page.get_by_role("button", name=name).filter(visible=True).first.click()
        self.settle()

    def unfold(self, label: str) -> None:
        self.page.locator("summary").filter(has_text=label).first.click()
        self.settle()

    def upload(self, *files: Any) -> None:
        self.main.locator("input[type=file]").first.set_input_files(list(files))
        self.page.wait_for_timeout(500)
        self.settle()

    def download(self, key: str, menu: str = "") -> bytes:
        """The bytes that a download button gives. `menu` is the exhibit whose menu holds it."""
        if menu:
            self.widget(f"download--{menu}").get_by_role("button").first.click()
        with self.page.expect_download() as started:
            self.widget(key).get_by_role("button").filter(visible=True).first.click()
        content = Path(started.value.path()).read_bytes()
        self.page.keyboard.press("Escape")
        self.settle()
        return content

    def figure(self, name: str) -> Any:
        """A chart's traces and layout, as Plotly holds them."""
        chart = self.page.locator(f".st-key-exhibit-{name} .js-plotly-plot")
        expect(chart.locator(".main-svg").first).to_be_visible()
        return chart.evaluate("node => ({data: node.data, layout: node.layout})")
