"""Write the reference pages that follow from the code: ``python -m docs.generate``."""

import argparse
import inspect
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import crr_core
from crr_core import public
from crr_core.cli import build_parser
from crr_core.messages import catalogue

REFERENCE = Path(__file__).with_name("reference")
NOTE = "<!-- Written by `python -m docs.generate`. Change the code, not this page. -->"
SAVING = (
    "report.document:html_report",
    "report.rerun:rerun",
    "report.saved:saved_analysis",
    "report.saved:scenario",
    "report.saved_format:dumps",
    "report.saved_format:loads",
)
METHODS = {
    "CaptureData": ("from_frame",),
    "Model": ("estimate", "bounds", "evidence"),
    "Specification": ("fit",),
}


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|").replace("<", "&lt;")


def _flags(actions: list[argparse.Action]) -> Iterator[str]:
    yield "| Flag | Meaning |\n|---|---|"
    for each in actions:
        value = "" if each.nargs == 0 else each.metavar or "|".join(map(str, each.choices or ()))
        written = " ".join(filter(None, [*each.option_strings[:1], str(value)]))
        yield f"| `{_cell(written)}` | {_cell((each.help or '').replace('%%', '%'))} |"
    yield ""


def command_line() -> Iterator[str]:
    """Each command with its own flags, and then, once, the groups that commands share."""
    [commands] = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    users: dict[tuple[str, str], list[str]] = {}
    for name, parser in commands.choices.items():
        for group in parser._action_groups:
            if actions := [each for each in group._group_actions if each.dest != "help"]:
                titled = group not in (parser._positionals, parser._optionals)
                key = (str(group.title) if titled else "", "\n".join(_flags(actions)))
                users.setdefault(key, []).append(name)
    yield "# The command line\n"
    yield "`crr COMMAND --help` prints the same, and `python -m crr_core` is the same as `crr`."
    yield "[Output](output.md) has the exit codes and the keys of `--json`. Write a comma inside"
    yield "a name as `\\,`, and a value that starts with a dash as `--by=-x`.\n"
    for name, parser in commands.choices.items():
        mine = [key for key, names in users.items() if name in names]
        shared = [title for title, table in mine if title and len(users[title, table]) > 1]
        yield f"## `crr {name}`\n\n{_sentence(parser.description)}\n"
        own = [table.split("\n")[2:-1] for title, table in mine if title not in shared]
        if own:
            yield "\n".join(["| Flag | Meaning |\n|---|---|", *(r for t in own for r in t), ""])
        if shared:
            names = "; ".join(title.partition(" (")[0] for title in shared)
            yield f"It also takes the [shared flags](#shared-flags) for: {names}.\n"
    yield "## Shared flags\n"
    for (title, table), commands_with_it in users.items():
        if title and len(commands_with_it) > 1:
            yield f"### {_sentence(title)[:-1]}\n\n{table}"


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def _described(name: str, thing: Any) -> Iterator[str]:
    summary, _, rest = (inspect.getdoc(thing) or "").partition("\n\n")
    yield f"### `{name}`\n"
    if inspect.isfunction(thing) or inspect.ismethod(thing):
        given = inspect.signature(thing).parameters.values()
        plain = [_plain(each) for each in given if each.name != "self"]
        yield f"`{name}{inspect.Signature(plain)}`\n"
    yield _markdown(summary) + "\n"
    for block in re.split(r"\n\n(?=\S)", rest) if rest else ():
        head, _, body = block.partition("\n")
        body = inspect.cleandoc("\n" + body)
        if head == "Example:":
            yield f"```pycon\n{body}\n```\n"
        elif re.fullmatch(r"\w+:", head):
            items = [" ".join(each.split()) for each in re.split(r"\n(?=\S)", body)]
            listed = (re.sub(r"^(\w+):", r"`\1`:", _markdown(each)) for each in items)
            yield f"{head.replace('Args', 'Arguments')}\n\n" + "".join(f"- {x}\n" for x in listed)
        else:
            yield _markdown(block) + "\n"


def _plain(parameter: inspect.Parameter) -> inspect.Parameter:
    """Without its annotation, and without a default whose repr is an address or a long one."""
    shown = parameter.default is parameter.empty or len(repr(parameter.default)) < 30
    return parameter.replace(
        annotation=parameter.empty, default=parameter.default if shown else ...
    )


def _markdown(text: str) -> str:
    return re.sub(r":\w+:`~?", "`", text).replace("``", "`")


def python() -> Iterator[str]:
    """The docstring of every public name."""
    things = {name: getattr(public, name) for name in public.__all__}
    yield "# Python\n"
    yield "These names are the public interface. Import them from `crr_core`, unless a module is"
    yield "given. [Use CRR from Python](../how-to/python.md) shows them at work.\n"
    yield f"`LEARNERS` is `{crr_core.LEARNERS}`.\n\n## Functions\n"
    for name, thing in things.items():
        if inspect.isfunction(thing):
            yield from _described(name, thing)
    yield "## Classes\n"
    for name, thing in things.items():
        if inspect.isclass(thing):
            yield from _described(name, thing)
            for method in METHODS.get(name, ()):
                yield from _described(f"{name}.{method}", getattr(thing, method))
    yield "## Saving and reporting\n"
    for path in (f"crr_core.{each}" for each in SAVING):
        yield from _described(path.replace(":", "."), resolve_name(path))


def warnings() -> Iterator[str]:
    """Every warning's code, wording and remedy."""
    said = catalogue("en")
    yield "# Warnings\n"
    yield "Programs can rely on a warning's code; its wording may change. A word in braces stands"
    yield "for a value. [Diagnostics](diagnostics.md) gives the thresholds.\n"
    yield "| Code | It says | Remedy |\n|---|---|---|"
    for key in sorted(said):
        if found := re.fullmatch(r"notice\.(\w+)\.message", key):
            texts = (said[key], said.get(f"notice.{found[1]}.advice", ""))
            cells = " | ".join(_cell(re.sub(r"[:!]\w+}", "}", each)) for each in texts)
            yield f"| `{found[1]}` | {cells} |"


PAGES: dict[str, Callable[[], Iterator[str]]] = {
    "command-line.md": command_line,
    "python.md": python,
    "warnings.md": warnings,
}


def page(name: str) -> str:
    """The text of one generated page."""
    return "\n".join([NOTE, *PAGES[name]()]).replace("Ellipsis", "...").rstrip() + "\n"


if __name__ == "__main__":
    for each in PAGES:
        (REFERENCE / each).write_text(page(each), encoding="utf-8")
