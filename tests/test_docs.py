"""The manual's examples run, its links lead somewhere, and its generated pages are current."""

import re
import shlex
from pathlib import Path

import pytest

from crr_core.cli import main
from docs import generate

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def code(page, language):
    return "".join(
        body for kind, body in FENCE.findall(page.read_text("utf-8")) if kind == language
    )


def commands(page):
    """The `crr` commands of a page's sh blocks. Its bash blocks need files that are not shipped."""
    lines = code(page, "sh").replace("\\\n", "").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if re.match("crr (?!app)", line)]


def named(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize(
    "page", [each for each in PAGES if commands(each) or code(each, "python")], ids=named
)
def test_the_examples_run_and_print_what_they_say(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert [line for line in commands(page) if main(line) != 0] == []
    printed = " ".join(capsys.readouterr().out.split())
    quoted = code(page, "output").split("…")
    assert [each for each in quoted if " ".join(each.split()) not in printed] == []

    script = code(page, "python")
    exec(script, {})
    promised = re.findall(r"^print\(.*\)  # (.*)$", script, re.MULTILINE)
    assert capsys.readouterr().out.splitlines() == promised


@pytest.mark.parametrize("name", generate.PAGES)
def test_a_generated_page_is_current(name):
    written = (generate.REFERENCE / name).read_text("utf-8")
    assert written == generate.page(name), "Run python -m docs.generate"


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


def test_every_link_leads_somewhere_and_every_page_is_linked():
    broken, reached = [], {ROOT / "README.md"}
    for page in PAGES:
        text = FENCE.sub("", page.read_text("utf-8"))
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text):
            path, _, anchor = link.partition("#")
            target = (page.parent / path).resolve() if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{named(page)}: {link}")
            reached.add(target)
    assert broken == [] and set(PAGES) <= reached


def test_the_manual_stays_short():
    outside = [each for each in PAGES if each.parent != generate.REFERENCE]
    assert sum(len(each.read_text("utf-8").split()) for each in outside) < 12_000
