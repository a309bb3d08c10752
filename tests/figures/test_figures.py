import json
import math
from functools import partial

import pandas as pd
import pytest

from crr_core import (
    CaptureData,
    estimate_groups,
    fit,
    measured_interactions,
    sweep_delta,
    sweep_epsilon,
    total_tipping_point,
)
from crr_core.figures.answer import answer_figure
from crr_core.figures.groups import group_bars, group_timeline
from crr_core.figures.overlap import overlap_figure
from crr_core.figures.sensitivity import delta_figure, epsilon_figure
from tests.tables import count_frame, published

HOSTILE = '<a href="x">$y$</a>'


def strata(cells, lists="A B"):
    """An exact fit with one stratum of x for each entry of ``cells``."""
    frame = pd.concat(count_frame(lists, counts).assign(x=x) for x, counts in cells.items())
    data = CaptureData.from_frame(frame, lists.split(), ["x"], "count")
    return fit(data, learner="empirical", folds=1)


def test_the_answers_bars_end_at_the_closed_form():
    model = fit(published("peru"), ["CVR", "DP"])
    figure = answer_figure(model.estimate(0), model.bounds(0.2, 0))
    ends = [bar.base[0] + bar.x[0] for bar in figure.data if bar.type == "bar"]
    assert ends == pytest.approx([24_692, 24_692, 68_372.68, 24_692, 60_454.7, 78_043.7], abs=0.1)


def test_a_failure_is_never_drawn_and_an_explosion_leaves_the_axis_readable():
    model = strata({"a": "10 300 01 200 11 100", "b": "10 50 01 40"})
    assert [bar.x for bar in answer_figure(model.estimate(0)).data] == [(690,)]

    points = sweep_epsilon(model)
    figure = epsilon_figure(points, 0.02)
    drawn = {trace.name: trace for trace in figure.data if trace.showlegend is not False}
    assert drawn["Failed"].x == (0,) and math.isnan(drawn["One-step estimate"].y[0])
    low, top = figure.layout.yaxis.range
    assert low < 690 < model.estimate(0.02).ci_log[1] < top < points[1].estimate / 10
    assert {(shape.y0 if shape.yref == "y" else shape.x0) for shape in figure.layout.shapes} == {
        690,
        0.02,
    }


def test_far_guides_do_not_flatten_the_bounds():
    model = fit(published("peru"), ["CVR", "DP"])
    guides = measured_interactions(model.data, model.subset)
    sweep = sweep_delta(model, [step / 4 for step in range(13)], 0)
    total = delta_figure(sweep, 0.2, guides=guides).layout.yaxis
    low, top = (10**end for end in total.range)
    assert total.type == "log" and low < 24_692 < sweep[-1].ci_log[1] < top
    assert delta_figure(sweep[:5], 0.2).layout.yaxis.type is None


def test_live_figures_equal_the_validated_ones():
    failing = strata({"a": "10 300 01 200 11 100", "b": "10 50 01 40"})
    model = fit(published("peru"), ["CVR", "DP"])
    marks = {
        "tipping": total_tipping_point(model, 50_000, 0),
        "guides": measured_interactions(model.data, model.subset),
    }
    deltas = [step / 4 for step in range(13)]
    for draw, traces in (
        (partial(epsilon_figure, sweep_epsilon(failing), 0.02), 6),
        (partial(delta_figure, sweep_delta(model, deltas, 0), 0.2, **marks), 6),
        (partial(delta_figure, sweep_delta(failing, deltas, 0), 0.2), 4),
    ):
        live, checked = (json.loads(draw(live=live).to_json()) for live in (True, False))
        assert live == checked and len(live["data"]) == traces


def test_a_stray_year_does_not_squash_the_time_line():
    years = (1900, 1980, 1981, 1982, 1984, 1985)
    groups = estimate_groups(strata(dict.fromkeys(years, "10 60 01 50 11 30")), "x")
    figure = group_timeline(groups)
    assert figure.data[0].x == (0, 3, 4, 5, 7, 8)
    assert figure.layout.xaxis.ticktext == tuple(map(str, years))


def test_users_text_is_not_markup():
    model = strata({HOSTILE: "10 60 01 50 11 30", "b": "10 60 01 50 11 30"}, "<b>$A$ B")
    for figure in (group_bars(estimate_groups(model, "x")), overlap_figure(model.data)):
        text = json.dumps(figure.to_plotly_json())
        assert "&lt;" in text and not any(mark in text for mark in ("<a", "<b>", "$"))
