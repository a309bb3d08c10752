"""Starting the dashboard and driving it in Chromium, as a user would. The benchmarks use it too."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

from playwright.sync_api import Browser, Locator, Page, Playwright, Request, expect

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 180_000
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# Without a graphics card, a pulsing placeholder keeps a core busy for as long as it shows.
NO_ANIMATION = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(`*, ::before, ::after {
        animation-duration: 0s !important; animation-iteration-count: 1 !important;
        transition-duration: 0s !important;
    }`);
    document.adoptedStyleSheets.push(sheet);
}"""

expect.set_options(timeout=PATIENCE)


def chromium_path() -> str | None:
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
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
        else:
            raise TimeoutError("the server never answered")
        yield url
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


def new_tab(browser: Browser, locale: str = "en-US") -> Page:
    """A blank tab that shares no cookies, storage or cache with any other."""
    context = browser.new_context(viewport={"width": 1366, "height": 800}, locale=locale)
    context.set_default_timeout(PATIENCE)
    context.add_init_script(path=Path(__file__).with_name("activity.js"))
    context.add_init_script(NO_ANIMATION)
    return context.new_page()


class Visitor:
    """One session, in a new tab or in `tab`. `requests` lists every address that it asked for."""

    def __init__(
        self,
        browser: Browser,
        url: str,
        path: str = "",
        scheme: Literal["light", "dark"] = "light",
        tab: Page | None = None,
    ) -> None:
        self.url = url
        self.page = tab or new_tab(browser)
        self.context = self.page.context
        self.page.emulate_media(color_scheme=scheme)
        self.requests: list[str] = []
        self._loading: set[Request] = set()
        self._listeners: dict[Any, Any] = {
            "request": self._note,
            "requestfinished": lambda request: self._loading.discard(request),
            "requestfailed": lambda request: self._loading.discard(request),
            "websocket": lambda channel: self.requests.append(channel.url),
        }
        for event, listener in self._listeners.items():
            self.page.on(event, listener)
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")
        self.page.goto(f"{url}/{path}")
        self.page.get_by_test_id("stElementContainer").first.wait_for(state="attached")
        self.settle()

    def _note(self, request: Request) -> None:
        self.requests.append(request.url)
        if request.resource_type == "script":
            self._loading.add(request)

    def leave(self) -> Page:
        """End the session, and give back its tab with nothing in it but the cached scripts."""
        for event, listener in self._listeners.items():
            self.page.remove_listener(event, listener)
        self.page.evaluate("localStorage.clear(); sessionStorage.clear()")
        self.page.goto("about:blank")
        self.page.mouse.move(0, 0)
        self.context.clear_cookies()
        return self.page

    def wait_until(self, condition: Callable[[], object]) -> None:
        """Let the browser's events through until the condition holds."""
        deadline = time.monotonic() + PATIENCE / 1000
        while not condition():
            assert time.monotonic() < deadline, f"gave up waiting for {condition}"
            self.page.wait_for_timeout(20)

    def _at_rest(self) -> bool:
        self.page.wait_for_function("() => !activity.busy()", polling=50)
        return self.page.evaluate("activity.still()") and not self._loading

    def settle(self) -> None:
        """Wait until the last run asked for is drawn, and check that it did not crash."""
        self.wait_until(self._at_rest)
        assert not self.page.locator('[data-testid="stException"], .crr-fault').count(), self.text()

    def go(self, title: str, tab: str = "") -> None:
        """Open a page from the menu, and one of its tabs."""
        self.page.get_by_test_id("stHeader").get_by_role("link", name=title, exact=True).click()
        self.settle()
        if tab:
            self.tab(tab)

    def tab(self, label: str) -> None:
        self.main.get_by_role("tab", name=label, exact=True).click()
        self.settle()

    def reload(self) -> None:
        self.page.reload()
        self.settle()

    def checked(self) -> None:
        """Wait for the checks on the assumption, which pages do not wait for."""
        self.widget("cancel-checks").wait_for(state="detached")
        self.settle()

    def text(self) -> str:
        return self.main.inner_text()

    def numbers(self, pattern: str) -> list[float]:
        """The numbers that the pattern's groups find in the page."""
        match = re.search(pattern, self.text())
        assert match, f"{pattern!r} is not in {self.text()!r}"
        return [float(group.replace(",", "")) for group in match.groups()]

    def widget(self, key: str) -> Locator:
        return self.page.locator(f".st-key-{key}, .st-key-{key}--es")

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

    def upload(self, *files: Any, box: int = 0) -> None:
        """Give files to the page's first uploader, or to the one at index `box`."""
        self.main.locator("input[type=file]").nth(box).set_input_files(list(files))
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
