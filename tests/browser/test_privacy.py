import json
import os
import sys
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

from crr_core import named_lists
from tests.browser.driver import Visitor, serve, streamlit_command
from tests.browser.uploads import file, fill, people, pick, status

# Each would show as something else, or ask this same server for /leak, if it were interpreted.
LISTS = ("<b>Police</b><img src=/leak>", "**Church** $a$ :smile:", "![x](/leak) $b$ _c_")
PLACES = ("<i>North</i> $1 $2", "[South](/leak) `s`")
COVARIATE = "<u>place</u> *p* $c$"
INTERPRETED = "img[src*='leak'], a[href*='leak'], b:text-is('Police'), i:text-is('North')"
FORMULAS = ".katex, .MathJax_SVG"

# Runs the server, noting each file that it writes and each address that it connects to.
# Asked through a pipe, it answers with those and with what it holds in memory.
WATCHED = """
import gc, json, os, runpy, sys, threading
writes, addresses = [], []
def watch(event, args):
    if event == "open" and not isinstance(args[0], int) and args[2] & (os.O_WRONLY | os.O_RDWR):
        writes.append(str(args[0]))
    elif event in ("socket.connect", "socket.sendto"):
        addresses.append(str(args[1]))
def held():
    # A run tells the browser that it has finished before it lets go of what it used.
    for thread in threading.enumerate():
        if thread.name.startswith("ScriptRunner") and thread.is_alive():
            thread.join(120)
    gc.collect()
    kinds = ("Source", "Table", "Dataset", "Model", "UploadedFile", "UploadedFileRec", "MemoryFile")
    found = {kind: [] for kind in (*kinds, "Matching", "DoubtfulPair")}
    for each in gc.get_objects():
        kind = type(each).__name__
        if kind == "Model":
            found[kind].append(each.data.lists[0])
        elif kind == "Dataset" and hasattr(each, "sources"):
            found[kind].append(each.sources[0].name)
        elif kind in ("Matching", "DoubtfulPair"):
            found[kind].append(kind)
        elif kind == "MemoryFile":
            found[kind].append(each.filename)
        elif kind in found and hasattr(each, "name"):
            found[kind].append(each.name)
    return found
def answer():
    with open(int(os.environ["ANSWERS"]), "w") as answers:
        while os.read(0, 1):
            print(json.dumps(held() | {"writes": writes, "addresses": addresses}), file=answers)
            answers.flush()
threading.Thread(target=answer, daemon=True).start()
sys.addaudithook(watch)
runpy.run_module("streamlit", run_name="__main__")
"""


@pytest.fixture(scope="module")
def watched(browser):
    (questions, ask), (hear, answers) = os.pipe(), os.pipe()
    command = [sys.executable, "-B", "-c", WATCHED, *streamlit_command()[3:]]
    env = os.environ | {"ANSWERS": str(answers)}
    with (
        serve(command, env=env, stdin=questions, pass_fds=[answers]) as url,
        os.fdopen(hear) as heard,
    ):
        os.close(questions)
        os.close(answers)

        def look():
            os.write(ask, b"?")
            return json.loads(heard.readline())

        yield SimpleNamespace(url=url, look=look)
        os.close(ask)


@pytest.fixture
def visit(browser, watched):
    opened = []

    def open_page(path):
        opened.append(Visitor(browser, watched.url, path))
        return opened[-1]

    yield open_page
    for visitor in opened:
        visitor.context.close()


def test_two_sessions_are_apart_and_forgetting_clears_all_of_ones_own(visit, watched):
    first, second = visit("data"), visit("data")
    first.upload(file("first.csv", people(500, ("Alpha", "Beta"))))
    second.slide("delta", 1)
    assert "Alpha" not in second.page.content() and "first.csv" not in second.page.content()
    second.upload(file("first.csv", people(700, ("Gamma", "Kappa"))))
    first.slide("delta", 4)
    assert "Alpha" in first.text() and "Gamma" not in first.page.content()
    second.upload(file("second.csv", people(700, ("Gamma", "Kappa"))))

    first.go("Share", "Scenarios")
    first.click("Pin")
    first.go("Data")
    first.upload(file("waiting.csv", "A,B,name\n1,0,a\n0,1,b\n1,1,c\n1,1,d\n0,0,secret\n"))
    first.unfold("Rows set aside")
    assert b"secret" in first.download("csv--rows-1", "rows-1")
    held = watched.look()
    assert {"first.csv", "waiting.csv"} <= set(held["Source"]) and "Alpha" in held["Model"]
    assert "crr-rows-1.csv" in held["MemoryFile"]

    first.click("Forget my data")
    assert "forgotten" in status(first) and "Synthetic" in first.sidebar.inner_text()
    assert first.widget("delta").get_by_role("slider").get_attribute("aria-valuetext") == "0.2"
    assert not any(word in first.page.content() for word in ("Alpha", "first.csv", "secret"))
    held = watched.look()
    assert not any(word in str(held) for word in ("first", "waiting", "Alpha", "rows")), held
    assert "second.csv" in held["Source"]
    first.go("Share", "Scenarios")
    assert "Scenario 1" not in first.text()
    second.slide("delta", 1)
    assert "Gamma" in second.text()


def test_caches_are_bounded_and_replaced_files_are_dropped(visit, watched):
    user = visit("data")
    user.upload(file("earlier.csv", "A,B,val\n1,0,50\n0,1,40\n1,1,20\n"))
    user.click("That is right")
    user.upload(file("later.csv", people(400)))
    user.unfold("Reading options")
    for code in range(17):
        fill(user, "Values that mean unknown", 900 + code)
    held = watched.look()
    assert held["Source"].count("later.csv") == 1 and "earlier" not in str(held)
    assert held["UploadedFile"] == held["UploadedFileRec"] == []
    # Each of the 18 readings made a data set.
    assert held["Dataset"].count("later.csv") == 16


def test_matching_writes_and_sends_nothing_and_its_names_are_forgotten(visit, watched):
    user = visit("data")
    user.upload(*(file(each.name, each.content.decode()) for each in named_lists()))
    user.click("Match people by name")
    user.unfold("Review doubtful pairs")
    user.click("Apply decisions")
    held = watched.look()
    assert held["Matching"] and held["addresses"] == [] and set(held["writes"]) <= {os.devnull}
    user.click("Forget my data")
    held = watched.look()
    assert held["Matching"] == held["DoubtfulPair"] == [] and "police.csv" not in held["Source"]


def every_tab(user):
    """Open each tab that shows the user's data in turn, and give its label."""
    yield "Data"
    for page in ("Estimate", "Sensitivity", "Groups", "Checks", "Share", "Method"):
        user.go(page)
        for at, label in enumerate(user.main.get_by_role("tab").all_inner_texts()):
            if not label.startswith(("Why overlap", "Glossary", "The paper's")):
                if at:
                    user.tab(label)
                yield label


def test_a_whole_analysis_shows_text_literally_and_stays_on_this_machine(visit, watched):
    user = visit("data")
    frame = people(1500, LISTS, PLACES).rename(columns={"place": COVARIATE})
    user.upload(file("<b>Police *list* $d$.csv", frame))
    assert all(name in status(user) for name in (*LISTS, "<b>Police *list* $d$.csv"))
    user.unfold("The first rows")
    assert all(name in user.text() for name in (*PLACES, COVARIATE))
    assert all(name in user.widget("exhibit-overlap").inner_text() for name in LISTS)
    user.choose("covariates", COVARIATE)
    user.choose("learner", "Empirical cells")
    user.unfold("Filter records")
    pick(user, "Filter on", COVARIATE)
    pick(user, "Values", *PLACES)
    user.click("Keep these")
    assert all(place in user.sidebar.inner_text() for place in PLACES)

    downloads = {
        "Data": [(f"{kind}--overlap", "overlap") for kind in ("csv", "xlsx", "svg", "png")],
        "Save and reopen": [("save_analysis",)],
        "Report": [("download_report",)],
    }
    seen = {}
    for title in every_tab(user):
        if title == "Scenarios":
            user.click("Pin")
        if title == "Report":
            user.widget("preview_report").locator("label").click()
            user.settle()
            user.page.frames[-1].locator(".main-svg").first.wait_for()
        for download in downloads.pop(title, ()):
            assert len(user.download(*download)) > 100
        for frame in user.page.frames:
            assert frame.locator(INTERPRETED).count() == 0, title
            assert title == "The method" or frame.locator(FORMULAS).count() == 0, title
        # A name whose marks were swallowed leaves its bare word behind.
        rest = seen[title] = "\n".join(
            each.locator("body").inner_text() for each in user.page.frames
        )
        for whole in (*LISTS, *PLACES, "<b>Police", "**Church**", "<i>North", "[South]"):
            rest = rest.replace(whole, "")
        assert not any(word in rest for word in ("Police", "Church", "North", "South")), title
    assert sum(name in seen["The answer"] for name in LISTS) >= 2 and not downloads

    addresses = [urlsplit(url) for url in user.requests if not url.startswith(("data:", "blob:"))]
    assert {each.netloc for each in addresses} == {urlsplit(user.url).netloc}
    assert not any("leak" in each.path for each in addresses)
    server = watched.look()
    assert server["addresses"] == [] and set(server["writes"]) <= {os.devnull}


def test_a_large_upload_writes_nothing_to_disk(visit, watched):
    user = visit("data")
    before, frame = watched.look()["writes"], people(250_000)
    upload = file("large.csv", frame)
    assert len(upload["buffer"]) > 2 * 2**20
    user.upload(upload)
    user.main.get_by_text(f"{len(frame):,} people").wait_for()
    assert watched.look()["writes"] == before
