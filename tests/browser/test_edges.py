"""A server's first visitor, a download that fails, the terminal, and extreme dates."""

import re
import sys
import tomllib
from types import SimpleNamespace

import pytest

from crr_core.cli import main
from tests.browser.driver import ROOT, Visitor, serve, streamlit_command
from tests.browser.uploads import file, people, pick

# A server that reports each file it writes, and in which every download fails, quoting a record.
FAULTY = """
import os, runpy, sys
from crr_core.report import document, table
def fail(*_, **__):
    raise KeyError("Quispe".upper())
document.html_report = table.Table.to_csv = fail
def watch(event, args):
    if event == "open" and not isinstance(args[0], int) and args[2] & (os.O_WRONLY | os.O_RDWR):
        args[0] == os.devnull or print("WROTE", args[0], file=sys.stderr)
sys.addaudithook(watch)
runpy.run_module("streamlit", run_name="__main__")
"""


@pytest.fixture(scope="module")
def first(browser, tmp_path_factory):
    """That server's first visitor, who uploads data under Reopen without ever seeing Data."""
    folder = tmp_path_factory.mktemp("server")
    log, table, saved = folder / "log", folder / "large.csv", folder / "analysis.json"
    people(250_000).to_csv(table, index=False)
    assert table.stat().st_size > 2 * 2**20
    main(["estimate", str(table), "--save", str(saved)])
    command = [sys.executable, "-B", "-c", FAULTY, *streamlit_command()[3:]]
    with log.open("w") as stream, serve(command, stderr=stream) as url:
        user = Visitor(browser, url, "share?view=saving&data=kosovo")
        user.upload(saved)
        user.upload(table, box=1)
        user.main.get_by_role("button", name="Open the analysis").wait_for()
        yield SimpleNamespace(user=user, log=log.read_text)
        user.context.close()


def test_data_uploaded_under_reopen_write_nothing_to_disk(first):
    assert "WROTE" not in first.log()


@pytest.mark.parametrize(
    ("page", "menu", "key"),
    [("Share", "", "download_report"), ("Estimate", "download--estimate", "csv--estimate")],
)
def test_a_failed_download_is_explained_and_logs_no_record(first, page, menu, key):
    user = first.user
    user.go(page, "" if menu else "Report")
    for each in filter(None, (menu, key)):
        user.widget(each).get_by_role("button").filter(visible=True).first.click()
    alert = user.page.get_by_role("alert").filter(has_text="could not finish this")
    assert "(KeyError)" in alert.inner_text()
    assert "in fail" in first.log() and "QUISPE" not in first.log()


def test_the_terminal_gives_the_address_and_no_advertisement(first):
    assert re.search(rf"started on \S+:{first.user.url.rpartition(':')[2]}", first.log())
    settings = tomllib.loads((ROOT / ".streamlit/config.toml").read_text("utf-8"))
    assert settings["logger"]["hideWelcomeMessage"] is True


def set_date(user, label, day):
    field = user.main.get_by_role("textbox", name=label, exact=True)
    field.fill(day)
    field.press("Enter")
    user.settle()


def test_the_filter_takes_dates_at_both_ends_of_the_calendar(visit):
    frame = people()
    early = ["0000-01-01", "0001-01-01", "0999-12-31"]
    frame["day"] = ["9999-12-31"] * 7 + early + ["1984-06-15"] * (len(frame) - 10)
    user = visit("data")
    user.upload(file("dates.csv", frame))
    user.unfold("Filter records")
    for typed, button, left in (
        ({}, "Keep these", len(frame)),
        ({"From": "9999-12-31"}, "Leave these out", len(frame) - 7),
        ({"From": "1900", "To": ""}, "Keep these", len(frame) - 10),
    ):
        pick(user, "Filter on", "day")
        for label, day in typed.items():
            set_date(user, label, day)
        user.click(button)
        assert f"{left:,} people" in user.sidebar.inner_text()
        assert "Undo" in user.text() and not user.main.get_by_role("alert").count(), user.text()
    pick(user, "Filter on", "day")
    set_date(user, "To", "1984-13-01")
    user.click("Keep these")
    assert "YYYY-MM-DD" in user.main.get_by_role("alert").inner_text()
