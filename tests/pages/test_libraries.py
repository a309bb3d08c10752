"""Where the dashboard leans on Streamlit, Starlette and the versions that it asks for."""

import asyncio
import gc
import sys
import threading
import tomllib
import weakref
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version

import pytest
from packaging.requirements import Requirement
from packaging.version import Version
from starlette import formparsers
from starlette.requests import Request
from streamlit import net_util
from streamlit.web.server import server_util

from crr_core.cli import main
from pages.widgets import privacy
from pages.widgets.session import Session
from tests.pages import views
from tests.pages.views import ROOT

REFUSAL = "cannot keep your data private"


def opened():
    return views.opened(data="kosovo")


def shown(app):
    return " ".join(each.proto.body for each in app.get("html"))


def required(name):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return next(r.specifier for r in map(Requirement, project["dependencies"]) if r.name == name)


def stays_in_memory(size):
    """Pass an upload through Starlette, as Streamlit does."""
    head = b'--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n'
    scope = {"type": "http", "headers": [(b"content-type", b"multipart/form-data; boundary=b")]}

    async def receive():
        return {"type": "http.request", "body": head + b"x" * size + b"\r\n--b--\r\n"}

    async def parse():
        async with Request(scope, receive).form() as form:
            return form["f"].file.name is None

    with ThreadPoolExecutor(1) as own_loop:
        return own_loop.submit(asyncio.run, parse()).result()


@pytest.fixture
def launches(monkeypatch):
    """Each time that ``crr app`` would have started the server."""
    started = []
    monkeypatch.setattr("streamlit.web.cli.main", lambda *words, **_: started.append(words))
    monkeypatch.setattr("sys.path", [*sys.path])
    return started


def test_uploads_stay_in_memory_whichever_way_the_dashboard_starts(monkeypatch, launches):
    def command():
        with pytest.raises(SystemExit):
            main(["app"])

    for start in (opened, command):
        monkeypatch.setattr(formparsers.MultiPartParser, "spool_max_size", 2**20)
        assert not stays_in_memory(2**21)
        start()
        assert stays_in_memory(2**21)


def spool_ignored(monkeypatch):
    spool = formparsers.SpooledTemporaryFile
    monkeypatch.setattr(formparsers, "SpooledTemporaryFile", lambda max_size: spool(2**20))


def lookup_renamed(monkeypatch):
    monkeypatch.delattr(net_util, "get_external_ip")


def lookup_imported_by_name(monkeypatch):
    monkeypatch.delattr(server_util, "net_util")


def widgets_moved(monkeypatch):
    monkeypatch.setattr("pages.widgets.privacy.WIDGETS", "session_state._state.elsewhere")


@pytest.mark.parametrize(
    "change", [spool_ignored, lookup_renamed, lookup_imported_by_name, widgets_moved]
)
def test_the_dashboard_refuses_to_run_when_a_measure_does_not_take(change, monkeypatch):
    change(monkeypatch)
    app = opened()
    assert REFUSAL in shown(app) and "Install" in shown(app)
    assert not app.exception and not app.title and not app.sidebar.children


@pytest.mark.parametrize("change", [spool_ignored, lookup_renamed, lookup_imported_by_name])
def test_the_command_starts_no_server_then(change, monkeypatch, launches, capsys):
    change(monkeypatch)
    assert main(["app"]) == 2
    assert REFUSAL in capsys.readouterr().err and not launches


def test_a_fault_in_a_widgets_callback_logs_no_data(monkeypatch, caplog):
    def fail(self, **changes):
        raise KeyError("Quispe".upper())

    app = opened()
    monkeypatch.setattr(Session, "update", fail)
    app.sidebar.select_slider[1].set_value(0.5).run()
    assert not app.exception and "KeyError" in shown(app)
    assert "KeyError" in caplog.text and "QUISPE" not in caplog.text


def test_streamlit_is_bound_to_the_release_under_test():
    tested = Version(version("streamlit"))
    assert tested in required("streamlit")
    assert f"{tested.major}.{tested.minor + 1}" not in required("streamlit")


def test_pyreadstat_is_one_that_reads_from_memory():
    assert list(required("pyreadstat").filter(["1.3.0", "1.3.2", "1.3.3"])) == ["1.3.3"]


def test_records_in_a_cycle_are_freed_soon_after_a_run(monkeypatch):
    class Records:
        pass

    monkeypatch.setattr(privacy, "PAUSE", 0.01)
    freed = threading.Event()
    gc.disable()
    try:
        with privacy.collected_afterwards():
            held = Records()
            held.itself = held
            weakref.finalize(held, freed.set)
            del held
            assert not freed.is_set()
        assert freed.wait(60)
    finally:
        gc.enable()
