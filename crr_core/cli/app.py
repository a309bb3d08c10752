"""``crr app``: start the dashboard on this machine."""

import argparse
import sys
from pathlib import Path

from crr_core.cli import flags
from crr_core.errors import InputError


def register(commands: flags.Commands) -> None:
    """Add the command."""
    parser = flags.add_command(commands, "app", "open the dashboard in a browser", run)
    parser.add_argument("--port", type=int, help="default: 8501, or the next free one")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def dashboard_folder() -> Path:
    """Inside the package when installed from a wheel; beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    bundled = package / "dashboard"
    return bundled if (bundled / "app.py").exists() else package.parent


def stay_local() -> None:
    """Stop Streamlit from asking an outside service for this computer's address.

    It would do so before refusing a connection from a page of another site.
    """
    from streamlit import net_util

    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def run(args: argparse.Namespace) -> None:
    """Hand over to Streamlit, which reads the settings that lie beside app.py.

    The two that guard privacy are flags as well, so that no environment variable overrides them.
    """
    from streamlit.web.cli import main as streamlit

    stay_local()
    options = ["--server.address=localhost", "--browser.gatherUsageStats=false"]
    if args.port is not None:
        if not 0 < args.port < 65536:
            raise InputError(f"--port is {args.port}. Give a number from 1 to 65535.")
        options.append(f"--server.port={args.port}")
    if args.no_browser:
        options.append("--server.headless=true")
    sys.exit(streamlit(["run", str(dashboard_folder() / "app.py"), *options], prog_name="crr app"))
