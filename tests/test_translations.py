"""Every text of the dashboard and the report is in each language's catalogue."""

import ast
import re
import string
from pathlib import Path

import pytest
from babel.messages.pofile import read_po

from crr_core.messages import FOLDER, LANGUAGES, translations
from crr_core.messages.sources import marked_calls, templates, update

ROOT = Path(__file__).resolve().parents[1]
OTHERS = sorted(set(LANGUAGES) - {"en"})
ERRORS = re.compile(r"(CRR|Input|NotIdentified|Replicates\w*)Error")
SHOWN = {"label", "help", "placeholder", "body", "text", "title"}
REMEDY = "Run python -m crr_core.messages, and translate what it adds"


@pytest.fixture(scope="module")
def entries():
    return templates()


def placeholders(template):
    return {(name, style) for _, name, style, _ in string.Formatter().parse(template) if name}


def calls(*patterns):
    for file in sorted(each for pattern in patterns for each in ROOT.glob(pattern)):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Call):
                yield f"{file.relative_to(ROOT).as_posix()}:{node.lineno}", node


def has_words(node):
    parts = node.values if isinstance(node, ast.JoinedStr) else [node]
    text = "|".join(str(each.value or "") for each in parts if isinstance(each, ast.Constant))
    return bool(re.search(r"[A-Z][a-z]+\b|[a-z]+ [a-z]+", re.sub(r"<[^>]*>", "|", text)))


@pytest.mark.parametrize("language", OTHERS)
def test_nothing_is_missing_or_left_over(language, entries):
    done = translations(language)
    assert [each for each in entries if each not in done] == [], REMEDY
    assert set(done) - set(entries) == set(), REMEDY


@pytest.mark.parametrize("language", OTHERS)
def test_a_translation_keeps_its_placeholders(language):
    pairs = [(english, other) for (english, _), other in translations(language).items()]
    assert [each for each in pairs if placeholders(each[0]) != placeholders(each[1])] == []


def test_every_template_is_written_out_where_the_catalogue_can_find_it():
    built = [
        f"{file}:{call.lineno}"
        for file, call in marked_calls(ROOT)
        if isinstance(call.args[0], ast.JoinedStr | ast.BinOp | ast.IfExp)
    ]
    assert built == []


def test_no_error_that_a_page_can_show_is_in_english_alone():
    english_only = ("crr_core/cli/", "crr_core/messages/")
    plain = [
        where
        for where, call in calls("crr_core/**/*.py", "pages/**/*.py")
        if ERRORS.fullmatch(getattr(call.func, "id", "")) and not where.startswith(english_only)
        if any(map(has_words, call.args))
    ]
    assert plain == []


def test_no_page_hands_english_to_streamlit():
    plain = [
        where
        for where, call in calls("app.py", "pages/**/*.py")
        if getattr(getattr(call.func, "value", None), "id", "") in ("st", "text")
        if any(map(has_words, [*call.args, *(k.value for k in call.keywords if k.arg in SHOWN)]))
    ]
    assert plain == []


def test_a_new_language_is_one_file_that_keeps_its_work(tmp_path):
    file = tmp_path / "fr.po"
    assert update(file, [("One", None), ("Two", "key")]) == 2
    file.write_text(file.read_text("utf-8").replace('"One"\nmsgstr ""', '"One"\nmsgstr "Un"'))
    assert update(file, [("One", None), ("Three", None)]) == 1
    with file.open("rb") as stream:
        assert {each.id: each.string for each in read_po(stream) if each.id} == {
            "One": "Un",
            "Three": "",
        }
    assert [each.name for each in FOLDER.iterdir() if each.name in OTHERS] == []
