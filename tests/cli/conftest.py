import json
import shlex
from dataclasses import dataclass

import pytest

from crr_core.cli import main
from crr_core.data.examples import examples


@dataclass
class Outcome:
    code: int
    out: str
    err: str


class Terminal:
    """Runs ``crr`` in this process, in a folder that holds the examples as KEY.csv."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, line):
        code = main(shlex.split(line))
        return Outcome(code, *self._capsys.readouterr())

    def text(self, line):
        done = self(line)
        assert (done.code, done.err) == (0, "")
        return done.out

    def json(self, line):
        return json.loads(self.text(f"{line} --json"), parse_constant=pytest.fail)

    def refusal(self, line):
        done = self(line)
        assert (done.code, done.out) == (2, "")
        assert done.err.startswith("crr: ") and done.err.count("\n") == 1
        return done.err


@pytest.fixture
def crr(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for each in examples():
        (tmp_path / f"{each.key}.csv").write_bytes(each.source.content)
    return Terminal(capsys)
