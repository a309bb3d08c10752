import pytest
from streamlit.testing.v1 import AppTest

from tests.browser.driver import ROOT


@pytest.fixture
def app():
    """The dashboard, started from elsewhere: beside a pages folder, AppTest would skip app.py."""
    script = f"import runpy; runpy.run_path({str(ROOT / 'app.py')!r})"
    return AppTest.from_string(script, default_timeout=300).run()
