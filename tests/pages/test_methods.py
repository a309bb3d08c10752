import json

from tests.pages.views import shown


def test_finished_methods_show_while_a_slower_one_is_held_back(app, session):
    session.choices["compare_methods"] = ["latent-class", "chao", "chapman"]
    session.cancel("Bayesian latent class")
    shown(app, "methods")
    (chart,) = app.get("plotly_chart")
    drawn = [each.get("name") for each in json.loads(chart.proto.spec)["data"] if each["x"][0]]
    assert drawn == ["Chapman: EXH and OSCE", "Chao's lower bound"]
    assert "Start again" in [each.label for each in app.button]
