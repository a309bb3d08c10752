"""Names reach no saved analysis, report, log, worker or disk, and DuckDB reaches nothing."""

import json
import logging
import os
import pickle
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import duckdb
import pytest

from crr_core import InputError, Reading, Specification, dump_decisions, match_thresholds, parallel
from crr_core.data.load import parse, prepare
from crr_core.data.matching import database as engine
from crr_core.report.document import html_report
from crr_core.report.plain import plain_findings, to_json
from crr_core.report.recipes import both
from crr_core.report.rerun import rerun
from crr_core.report.saved import saved_analysis
from crr_core.report.saved_format import dumps, loads
from crr_core.studies.findings import findings
from tests.matching.lists import COLUMNS, sources, strangers

PLANTED = [
    ("Zebedeo Quixtlan Wamani", "1991-01-01", 30, "M", ""),
    ("Hijo de Zebedeo Quixtlan", "1991-01-01", 3, "M", ""),
]
BROTHER = [("Z. Quixtlan", "1993", "", "", "")]
SURNAMES = {word for rows in strangers() for name, *_ in rows for word in name.split()[1:]}
NAMES = re.compile("|".join(["Zebedeo", "Quixtlan", "Wamani", *SURNAMES]).encode(), re.IGNORECASE)

# Notes each file that matching opens for writing, and each address that it connects to.
WATCHED = """
import json, os, sys
from crr_core import Reading, fit, load
from tests.matching.lists import sources
seen = []
def watch(event, args):
    if event == "open" and not isinstance(args[0], int) and args[2] & (os.O_WRONLY | os.O_RDWR):
        seen.append(str(args[0]))
    elif event in ("socket.connect", "socket.sendto", "os.mkdir"):
        seen.append(event)
sys.addaudithook(watch)
fit(load(sources(), Reading(match=True, matchings=2)).data).estimate()
print(json.dumps(seen))
"""


@pytest.fixture(scope="module")
def dataset():
    parsed, reading = parse(sources(PLANTED, BROTHER)), Reading(match=COLUMNS, matchings=2)
    (pair, *_) = prepare(parsed, reading).matching.review()
    assert NAMES.search(str(pair.values).encode())
    return prepare(parsed, replace(reading, covariates=("sex",), decisions=[pair.decision(True)]))


def test_nothing_that_is_saved_or_printed_holds_a_name(dataset):
    spec = Specification(dataset.reading, learner="empirical", by="sex", missed_matches=0.1)
    model = spec.fit(dataset.data)
    saved = dumps(saved_analysis(dataset.sources, spec, model))
    report = html_report(dataset, spec, model, recipes=both).partition("<script>")[0]
    assert "Splink" in report and "Threshold 0.9" in report and "10% of the true matches" in report
    assert "--same a:2,b:2@" in report
    shown = [dataset, dataset.matching, dataset.linked, dataset.excerpts, match_thresholds(dataset)]
    texts = [report, to_json(plain_findings(findings(model, spec))), repr(shown)]
    for content in (saved, dump_decisions(dataset.reading.decisions), *map(str.encode, texts)):
        assert not NAMES.search(content)
    assert loads(saved).current.spec.reading.decisions == dataset.reading.decisions
    assert not rerun(loads(saved), dataset.sources).differences


def test_no_job_that_could_go_to_a_worker_holds_a_name(dataset, monkeypatch):
    sent, delayed = [], parallel.delayed

    def watched(function):
        return lambda job: sent.append(pickle.dumps((function, job))) or delayed(function)(job)

    monkeypatch.setattr(parallel, "delayed", watched)
    model = Specification(dataset.reading, learner="empirical").fit(dataset.data)
    assert len(sent) >= 2 and b"sex" in sent[0]
    assert not NAMES.search(b"".join(sent) + pickle.dumps(model.data))


def test_no_log_holds_a_name(caplog):
    with caplog.at_level(1), caplog.at_level(1, "splink"):
        prepare(parse(sources(PLANTED, BROTHER)), Reading(match=COLUMNS, matchings=2))
    assert any(record.name.startswith("splink") for record in caplog.records)
    assert not NAMES.search(caplog.text.encode())
    assert not [record for record in caplog.records if record.levelno >= logging.WARNING]


def test_matching_writes_no_file_and_connects_nowhere(tmp_path):
    places = dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP"), str(tmp_path))
    env = os.environ | places | {"PYTHONPATH": str(Path(__file__).parents[2])}
    command = [sys.executable, "-B", "-c", WATCHED]
    done = subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, check=True)
    assert json.loads(done.stdout) == [] and done.stderr == b""
    assert list(tmp_path.iterdir()) == []


def test_duckdb_can_neither_fetch_nor_write_nor_be_told_to(tmp_path):
    with engine.database() as connection:
        settings = dict(connection.execute("SELECT name, value FROM duckdb_settings()").fetchall())
        for name in ("enable_external_access", "autoinstall_known_extensions"):
            assert settings[name] == "false"
        for statement in (
            f"COPY (SELECT 1) TO '{tmp_path}/a.csv'",
            "SET enable_external_access = true",
        ):
            with pytest.raises(duckdb.Error, match=r"disabled|locked"):
                connection.execute(statement)


def test_duckdb_refuses_rather_than_spill(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(engine, "MEMORY", "10MB")
    with pytest.raises(InputError, match="working memory"), engine.database() as connection:
        connection.execute("SELECT DISTINCT hash(range) FROM range(5000000) ORDER BY 1").fetchall()
    assert list(tmp_path.iterdir()) == []
