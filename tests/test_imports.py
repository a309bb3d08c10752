"""What imports what: the pages leave the command line alone, and help loads nothing heavy."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import crr_core
from crr_core import public
from crr_core.report import recipes

ROOT = Path(__file__).resolve().parents[1]
# Runs the command, then names each module that it loaded from outside Python's own library.
LOADED = """
import runpy, sys
before = set(sys.modules)
try:
    runpy.run_module("crr_core", run_name="__main__")
finally:
    loaded = {name.partition(".")[0] for name in set(sys.modules) - before}
    print("loaded:", *sorted(loaded - sys.stdlib_module_names))
"""


def python(script, *arguments):
    command = [sys.executable, "-X", "utf8", "-c", script, *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{each.name}" for each in node.names)


def test_only_the_command_line_imports_the_command_line():
    files = [ROOT / "app.py", *ROOT.glob("pages/**/*.py"), *ROOT.glob("crr_core/**/*.py")]
    users = {
        path.relative_to(ROOT).as_posix()
        for path in files
        if path.parent.name != "cli"
        and any(f"{name}.".startswith("crr_core.cli.") for name in imported(path))
    }
    assert users == {"crr_core/__main__.py"}


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("--help", 0, "first steps"),
        ("--version", 0, crr_core.__version__),
        ("estimate --help", 0, "xgboost"),
        ("compare --help", 0, "tmle"),
        ("estimate a.csv --learner oracle", 2, "invalid choice"),
    ],
)
def test_help_and_mistyped_flags_load_no_other_library(line, code, words):
    done = python(LOADED, *line.split())
    assert done.returncode == code and words in done.stdout + done.stderr
    assert done.stdout.splitlines()[-1] == "loaded: crr_core"


def test_the_lazy_package_offers_every_public_name():
    starred = {}
    exec("from crr_core import *", starred)
    assert set(starred) - {"__builtins__"} == set(public.__all__) <= set(dir(crr_core))
    assert all(getattr(crr_core, name) is getattr(public, name) for name in crr_core.__all__)
    with pytest.raises(AttributeError, match="'crr_core' has no attribute 'fitt'"):
        crr_core.fitt  # noqa: B018


def test_a_submodule_is_reached_without_loading_the_rest():
    script = "import sys, crr_core; print(crr_core.errors.CRRError, 'numpy' in sys.modules)"
    assert python(script).stdout == "<class 'crr_core.errors.CRRError'> False\n"


def test_recipes_keep_their_old_path():
    from crr_core.cli.recipes import both

    assert both is recipes.both
