from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins


def test_another_sites_page_is_refused_without_looking_up_our_address(app, monkeypatch):
    asked = []
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lambda: asked.append(True))
    app.run()
    assert not is_url_from_allowed_origins("https://elsewhere.example")
    assert is_url_from_allowed_origins("http://localhost:8501")
    assert not asked
