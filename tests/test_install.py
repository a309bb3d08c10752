"""The wheel, installed away from the checkout, and both ways of starting the dashboard."""

import json
import os
import subprocess
import sys
import sysconfig
import time
import venv
from pathlib import Path

import pytest

from tests.browser.driver import ROOT, serve, streamlit_command

pytestmark = pytest.mark.skipif(os.name == "nt", reason="uses POSIX paths inside the environment")

LOOPBACK = {"0100007F", "00000000000000000000000001000000"}
# A server that ran this at start-up writes down the settings that it really uses.
WITNESS = """
import json, os, sys, threading, time

def watch():
    while not getattr(sys.modules.get("streamlit.runtime"), "exists", bool)():
        time.sleep(0.05)
    from streamlit import config
    names = ("server.address", "browser.gatherUsageStats", "client.showErrorDetails")
    with open(os.environ["WITNESS"], "w") as file:
        json.dump([config.get_option(name) for name in names], file)

threading.Thread(target=watch, daemon=True).start()
"""
RUN_PAGE = """
from streamlit.testing.v1 import AppTest
from crr_core.cli.app import dashboard_folder
import sys
sys.path.insert(0, str(dashboard_folder()))
app = AppTest.from_file(str(dashboard_folder() / "app.py"), default_timeout=300).run()
assert not app.exception and not app.error, app
import pages.widgets.session
print(pages.widgets.session.__file__, *(each.proto.body for each in app.get("html")))
"""


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def wait_for(file):
    for _ in range(600):
        if file.exists() and file.read_text():
            return
        time.sleep(0.1)


def listening_on(port):
    """The local addresses of the server's sockets, as the kernel writes them."""
    tables = [each for each in map(Path, ("/proc/net/tcp", "/proc/net/tcp6")) if each.exists()]
    rows = [line.split() for table in tables for line in table.read_text().splitlines()[1:]]
    return {r[1].partition(":")[0] for r in rows if r[3] == "0A" and r[1].endswith(f":{port:04X}")}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A new environment with only the wheel in it, which borrows this one's dependencies."""
    folder = tmp_path_factory.mktemp("installed")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    venv.create(folder / "env", symlinks=True)
    target = ("--python", folder / "env/bin/python")
    offline = ("--no-deps", "--no-index", "--no-compile")
    run(sys.executable, "-m", "pip", *target, "install", *offline, *folder.glob("*.whl"))
    [packages] = folder.glob("env/lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "env/bin", packages


def test_only_crr_core_lands_in_site_packages(installed):
    names = {each.name.partition("-")[0] for each in installed[1].iterdir()}
    assert names == {"crr_core", "borrowed.pth"}


def test_the_commands_work_from_any_folder(installed, tmp_path):
    crr = installed[0] / "crr"
    run(crr, "example", "peru", "--output", "p.csv", cwd=tmp_path)
    found = json.loads(run(crr, "estimate", "p.csv", "--subset", "CVR,DP", "--json", cwd=tmp_path))
    assert found["estimate"] == pytest.approx(68_372.68, abs=0.01)
    run(crr, "report", "p.csv", "--output", "r.html", "--language", "es", cwd=tmp_path)
    assert "24.692" in (tmp_path / "r.html").read_text("utf-8")


def test_the_installed_dashboard_opens_on_a_result(installed, tmp_path):
    shown = run(installed[0] / "python", "-c", RUN_PAGE, cwd=tmp_path)
    assert Path(shown.split()[0]).is_relative_to(installed[1])
    assert "The lists document 7,197 people" in shown


@pytest.mark.parametrize("way", ["crr app", "streamlit run"])
def test_the_server_is_private(installed, tmp_path, way):
    (tmp_path / "sitecustomize.py").write_text(WITNESS)
    seen = tmp_path / "settings.json"
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "WITNESS": str(seen)}
    command, folder = streamlit_command(), ROOT
    if way == "crr app":
        command, folder = [installed[0] / "crr", "app", "--no-browser", "--port={port}"], tmp_path
        environment |= {"STREAMLIT_BROWSER_GATHER_USAGE_STATS": "true"}
    with serve(command, folder, env=environment) as url:
        wait_for(seen)
        assert json.loads(seen.read_text()) == ["localhost", False, "none"]
        if sys.platform == "linux":
            assert set() < listening_on(int(url.rpartition(":")[2])) <= LOOPBACK
