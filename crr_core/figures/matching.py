"""The estimate against the match threshold, and against the share of matches missed."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go

from crr_core.figures.axes import axis, named_axis, people_axis, rule
from crr_core.figures.theme import BLUE, figure
from crr_core.figures.traces import band, line
from crr_core.messages import ENGLISH, Messages
from crr_core.studies.match_error import MatchError
from crr_core.studies.match_thresholds import MatchThresholds


def threshold_figure(found: MatchThresholds, m: Messages = ENGLISH) -> go.Figure:
    """Each threshold's estimate and interval, against a rule at the matching in use."""
    first = found.choices[0]
    alike = [c for c in found if c.threshold and c.include_unnamed == first.include_unnamed]
    alike.sort(key=lambda each: each.threshold or 0)
    x, points = list(range(len(alike))), [each.point for each in alike]
    spans = [each.ci_log if each else (math.nan, math.nan) for each in points]
    level = next((each.level for each in points if each), 0.95)
    used = first.point.estimate if first.point else math.nan
    names = [m.decimal(each.threshold or 0) for each in alike]
    return figure(
        [
            band(x, spans, m("label.interval", level=level), BLUE),
            line(
                x, [each.estimate if each else math.nan for each in points], m.t("Estimate"), BLUE
            ),
        ],
        320,
        m,
        xaxis=named_axis(names, title=m.t("Match threshold")),
        yaxis=people_axis(m),
        shapes=[rule("y", used, m.t("In use"))] if math.isfinite(used) else None,
    )


def match_error_figure(
    sweep: Sequence[MatchError], missed: float, m: Messages = ENGLISH
) -> go.Figure:
    """The corrected estimate and its interval, with a rule at the share that was chosen."""
    x = [each.missed for each in sweep]
    return figure(
        [
            band(
                x, [each.ci_log for each in sweep], m("label.interval", level=sweep[0].level), BLUE
            ),
            line(x, [each.estimate for each in sweep], m.t("Estimate"), BLUE),
        ],
        messages=m,
        xaxis=axis(m.t("True matches missed"), tickformat=".0%", range=[-0.02 * max(x), max(x)]),
        yaxis=people_axis(m),
        shapes=[rule("x", missed, m.percent(missed))],
    )
