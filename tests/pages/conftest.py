import pytest

from pages.widgets.session import KEY
from tests.pages.views import opened


@pytest.fixture
def app():
    """The dashboard on a table of counts, which costs no fit."""
    return opened(data="kosovo")


@pytest.fixture
def session(app):
    return app.session_state[KEY]
