"""The examples in the manual run, and its reference pages are complete."""

import argparse
import re
import shlex
from pathlib import Path

import pytest

import crr_core
from crr_core.cli import build_parser, main

DOCS = Path(__file__).resolve().parents[1] / "docs"
COMMAND_PAGES = ("command-line.md", "saving-and-reports.md")


def read(name):
    return (DOCS / name).read_text("utf-8")


def code(name, language):
    return "".join(re.findall(f"```{language}\n(.*?)```", read(name), re.DOTALL))


def test_the_python_examples_print_what_they_say(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    script = code("python.md", "python")
    exec(script, {})
    promised = re.findall(r"^print\(.*\)  # (.*)$", script, re.MULTILINE)
    assert len(promised) > 3 and capsys.readouterr().out.splitlines() == promised


@pytest.mark.parametrize("name", COMMAND_PAGES)
def test_the_commands_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = code(name, "sh").splitlines()
    assert len(lines) > 3
    assert [line for line in lines if main(shlex.split(line)[1:]) != 0] == []


def test_every_command_and_flag_is_documented():
    text = "".join(map(read, COMMAND_PAGES))
    [commands] = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for name, parser in commands.choices.items():
        assert f"`crr {name}" in text
        flags = set(re.findall(r"--[a-z-]+", parser.format_usage()))
        assert flags - set(re.findall(r"--[a-z-]+", text)) == set()


def test_every_public_name_is_documented():
    names = set(crr_core.__all__) - {"__version__"}
    assert names - set(re.findall(r"\w+", read("python.md"))) == set()
