import gc
import os
import sys
import weakref
from urllib.parse import urlsplit

from streamlit.testing.v1 import AppTest

from crr_core import Reading, Source
from pages.widgets.navigation import FOLDER, SECTIONS
from pages.widgets.session import KEY
from tests.browser.driver import ROOT, Visitor, serve, streamlit_command
from tests.browser.uploads import file, people, status

# Each would show as something else, or ask this same server for /leak, if it were interpreted.
LISTS = ("<b>Police</b><img src=/leak>", "**Church** $a$ :smile:", "![x](/leak) $b$ _c_")
PLACES = ("<i>North</i> $1 $2", "[South](/leak) `s`")
COVARIATE = "<u>place</u> *p* $c$"
INTERPRETED = "img[src*='leak'], a[href*='leak'], .katex, .MathJax_SVG, b:text-is('Police')"

# Runs the server, noting every file that it opens for writing.
WATCHED = """
import os, runpy, sys
log = os.open(os.environ["WRITES"], os.O_WRONLY | os.O_CREAT | os.O_APPEND)
def watch(event, args):
    if event == "open" and not isinstance(args[0], int) and args[2] & (os.O_WRONLY | os.O_RDWR):
        os.write(log, f"{args[0]}\\n".encode())
sys.addaudithook(watch)
runpy.run_module("streamlit", run_name="__main__")
"""


def test_two_sessions_are_apart_and_forgetting_clears_only_ones_own(visit):
    first, second = visit("data"), visit("data")
    first.upload(file("same.csv", people(500, ("Alpha", "Beta"))))
    second.slide("delta", 1)
    assert "Alpha" not in second.page.content() and "same.csv" not in second.page.content()
    second.upload(file("same.csv", people(700, ("Gamma", "Kappa"))))
    first.slide("delta", 4)
    assert "Alpha" in first.text() and "Gamma" not in first.page.content()

    first.upload(file("waiting.csv", "secret\nvalue\n"))
    first.click("Forget my data")
    assert "forgotten" in status(first)
    assert (
        "Synthetic" in first.sidebar.inner_text() and "0.20" in first.widget("delta").inner_text()
    )
    assert not any(word in first.page.content() for word in ("Alpha", "same.csv", "secret"))
    second.slide("delta", 1)
    assert "Gamma" in second.text()


def test_forgetting_frees_the_records_and_the_fits():
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.switch_page("pages/data.py").run()
    session = app.session_state[KEY]
    session.open([Source("a.csv", people().to_csv(index=False).encode())], Reading())
    held = [session, session.parsed, session.dataset.sources[0], session.model()]
    held = [weakref.ref(each) for each in held]
    del session
    app.run()
    next(each for each in app.button if each.label == "Forget my data").click().run()
    gc.collect()
    assert not app.exception
    assert [each() for each in held] == [None] * 4


def test_a_whole_analysis_shows_text_literally_and_asks_nobody_else(visit):
    user = visit("data")
    frame = people(1500, LISTS, PLACES).rename(columns={"place": COVARIATE})
    user.upload(file("<b>Police *list* $d$.csv", frame))
    assert all(name in status(user) for name in (*LISTS, "<b>Police *list* $d$.csv"))
    user.unfold("The first rows")
    assert all(name in user.text() for name in (*PLACES, COVARIATE))
    assert all(name in user.widget("exhibit-overlap").inner_text() for name in LISTS)
    user.choose("covariates", COVARIATE)
    user.choose("learner", "Empirical cells")
    user.download("csv--overlap", "overlap")

    seen = {}
    for name, title in (page for pages in SECTIONS.values() for page in pages.items()):
        if (FOLDER / f"{name}.py").exists():
            user.go(title)
            for frame in user.page.frames:
                assert (
                    frame.locator(INTERPRETED).count()
                    == (name == "method") * frame.locator(".katex").count()
                ), title
            seen[name] = user.text()
            # A name whose marks were swallowed leaves its bare word behind.
            rest = seen[name]
            for whole in (*LISTS, *PLACES, "<b>Police", "**Church**", "<i>North", "[South]"):
                rest = rest.replace(whole, "")
            assert not any(word in rest for word in ("Police", "Church", "North", "South")), title
    assert sum(name in seen["estimate"] for name in LISTS) >= 2
    assert all(place in seen.get("groups", place) for place in PLACES)

    addresses = [urlsplit(url) for url in user.requests if not url.startswith(("data:", "blob:"))]
    assert {each.netloc for each in addresses} == {urlsplit(user.url).netloc}
    assert not any("leak" in each.path for each in addresses)


def test_a_large_upload_writes_nothing_to_disk(browser, tmp_path):
    log = tmp_path / "writes"
    command = [sys.executable, "-B", "-c", WATCHED, *streamlit_command()[3:]]
    with serve(command, env=os.environ | {"WRITES": str(log)}) as url:
        user = Visitor(browser, url, "data")
        before, frame = log.read_text(), people(250_000)
        upload = file("large.csv", frame)
        assert len(upload["buffer"]) > 2 * 2**20
        user.upload(upload)
        user.main.get_by_text(f"{len(frame):,} people").wait_for()
        user.context.close()
        assert log.read_text() == before
