"""The two sensitivity figures, for any subset, from sweeps that are cached."""

from collections.abc import Sequence

from crr_core.evidence.held_out import Interaction
from crr_core.figures.sensitivity import delta_figure, epsilon_figure
from crr_core.report import tables
from crr_core.spec import Specification
from crr_core.studies.sweeps import deltas_reaching, epsilons_with, sweep_delta, sweep_epsilon
from crr_core.studies.tipping import TippingPoint
from pages.widgets import show
from pages.widgets.session import Session


def epsilon_chart(session: Session, spec: Specification, name: str) -> None:
    """The estimate against ε."""
    model = show.fitted(session, spec)
    epsilon = model.floors(spec.epsilon)[0]
    epsilons = epsilons_with(epsilon)
    points = session.cached(
        "epsilons", (epsilons, spec.level), lambda: sweep_epsilon(model, epsilons, spec.level), spec
    )
    show.chart(
        name,
        session.cached(
            name, (epsilon, spec.level), lambda: epsilon_figure(points, epsilon, live=True), spec
        ),
        lambda: tables.epsilon_table(points),
        "The one-step and plug-in estimates against ε, with their intervals",
    )


def delta_chart(
    session: Session,
    spec: Specification,
    name: str,
    tipping: TippingPoint | None = None,
    guides: Sequence[Interaction] = (),
) -> None:
    """The bounds against δ, on an axis long enough for the slider and the marks."""
    marks = [min(abs(guide.value), 3) for guide in guides]
    deltas = deltas_reaching(spec.delta, tipping.delta if tipping else None, *marks)
    sweep = show.studied(session, sweep_delta, deltas, spec=spec)
    show.chart(
        name,
        delta_figure(sweep, spec.delta or 0, tipping=tipping, guides=guides, live=True),
        lambda: tables.bounds_table(sweep),
        "The lower and upper bounds against δ, with their interval",
    )
