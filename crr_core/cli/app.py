"""``crr app``: start the dashboard on this machine."""

import argparse
import sys
from importlib import import_module
from pathlib import Path

from crr_core.errors import InputError


def dashboard_folder() -> Path:
    """Inside the package when installed from a wheel; beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    bundled = package / "dashboard"
    return bundled if (bundled / "app.py").exists() else package.parent


def run(args: argparse.Namespace) -> None:
    """Hand over to Streamlit, which reads the settings that lie beside app.py.

    The two that guard privacy are flags as well, so that no environment variable overrides them.
    """
    from streamlit.web.cli import main as streamlit

    sys.path.insert(0, str(dashboard_folder()))
    import_module("pages.widgets.privacy").protect()
    options = ["--server.address=localhost", "--browser.gatherUsageStats=false"]
    if args.port is not None:
        if not 0 < args.port < 65536:
            raise InputError(f"--port is {args.port}. Give a number from 1 to 65535.")
        options.append(f"--server.port={args.port}")
    if args.no_browser:
        options.append("--server.headless=true")
    sys.exit(streamlit(["run", str(dashboard_folder() / "app.py"), *options], prog_name="crr app"))
