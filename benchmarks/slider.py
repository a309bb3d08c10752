"""Time a slider move on the Sensitivity page against a bare Streamlit page, in Chromium.

The clock runs from the browser's message to the server until the page's last change, so that the
pause which Streamlit makes after a key press does not flatter the ratio.
"""

import argparse
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from tests.browser.driver import Visitor, launch, serve, streamlit_command

TARGET = 2
WATCH = """() => {
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (message) {
        window.sent ??= performance.now();
        return send.call(this, message);
    };
    new MutationObserver(() => { window.drawn = performance.now(); }).observe(
        document.querySelector('[data-testid="stMain"]'),
        {subtree: true, childList: true, attributes: true, characterData: true},
    );
}"""


def move(visitor: Visitor, slider: str) -> float:
    """Milliseconds to redraw after one step to a value that the slider has not had before."""
    visitor.page.bring_to_front()
    visitor.page.evaluate("window.sent = null")
    visitor.slide(slider, 1)
    return float(visitor.page.evaluate("window.drawn - window.sent"))


def measure(
    browser: Browser, urls: tuple[str, str], file: str | None, charts: int, moves: int
) -> dict[str, float]:
    """The median time of each slider, with the bare page's moves in between."""
    ours = Visitor(browser, urls[0], "data")
    if file:
        ours.upload(file)
    ours.go("Sensitivity")
    ours.checked()
    if charts == 4:
        # Scrolling closes an open menu.
        ours.widget("alongside").scroll_into_view_if_needed()
        ours.settle()
        ours.widget("alongside").locator("input").click()
        ours.page.get_by_role("option").nth(1).click()
        ours.settle()
        ours.checked()
    ours.widget("epsilon").get_by_role("slider").press("Home")
    ours.settle()
    ours.slide("epsilon", 2)
    bare = Visitor(browser, urls[1], f"?charts={charts}")
    bare.slide("slope", 1)
    contenders = {"slope": bare, "epsilon": ours, "delta": ours}
    for visitor in (ours, bare):
        assert visitor.page.locator(".js-plotly-plot").count() == charts
        visitor.page.evaluate(WATCH)
    times: dict[str, list[float]] = {slider: [] for slider in contenders}
    for _ in range(moves):
        for slider, visitor in contenders.items():
            times[slider].append(move(visitor, slider))
    for visitor in (ours, bare):
        visitor.context.close()
    return {slider: median(taken) for slider, taken in times.items()}


def main() -> None:
    """Print one row for each data set and number of charts."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.slider", description=__doc__)
    parser.add_argument("files", nargs="*", help="files to upload, besides the synthetic example")
    parser.add_argument("--moves", type=int, default=11, choices=range(1, 15), metavar="1-14")
    parser.add_argument(
        "--strict", action="store_true", help="spare the bare page its garbage collection too"
    )
    options = parser.parse_args()
    baseline = streamlit_command(Path(__file__).with_name("bare_page.py"))
    baseline.append(f"--runner.postScriptGC={not options.strict}")
    print(
        "| Data | Charts | Bare page, ms | ε slider, ms | Ratio | δ slider, ms | Ratio | Target |"
    )
    print("| --- " * 8 + "|")
    with sync_playwright() as playwright, serve() as ours, serve(baseline) as bare:
        browser = launch(playwright)
        for file in (None, *options.files):
            for charts in (2, 4):
                found = measure(browser, (ours, bare), file, charts, options.moves)
                base = found.pop("slope")
                cells = " | ".join(f"{ms:.0f} | {ms / base:.2f}" for ms in found.values())
                verdict = "met" if max(found.values()) <= TARGET * base else "missed"
                name = Path(file).name if file else "Synthetic"
                print(f"| {name} | {charts} | {base:.0f} | {cells} | {verdict} |", flush=True)


if __name__ == "__main__":
    main()
