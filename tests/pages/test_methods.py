import json

from pages.widgets.session import KEY


def test_finished_methods_show_while_a_slower_one_is_held_back(app):
    session = app.session_state[KEY]
    session.choices["compare_methods"] = ["latent-class", "chao", "chapman"]
    session.cancel("Bayesian latent class")
    app.switch_page("pages/checks.py")
    app.query_params["open"] = "methods"
    app.run()
    (chart,) = app.get("plotly_chart")
    drawn = [each.get("name") for each in json.loads(chart.proto.spec)["data"] if each["x"][0]]
    assert drawn == ["Chapman: Commission and Ombudsman", "Chao's lower bound"]
    assert "Start again" in [each.label for each in app.button]
