"""The specification curve around a session's settings."""

from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from dataclasses import replace

from crr_core.errors import CRRError
from crr_core.estimation.grouping import few_valued
from crr_core.studies.curve import Curve, Plan, curve_points
from crr_core.workbench.session import Session


def worth_adding(session: Session) -> list[str]:
    """Unused columns with a handful of values, such as the perpetrator. Never other lists."""
    reading = session.spec.reading
    spare = tuple(name for name in session.columns if name not in reading.covariates)

    def compute() -> list[str]:
        with suppress(CRRError):
            data = session.dataset_for(replace(reading, covariates=spare)).data
            return [name for name in few_valued(data, 6) if data.rows[name].dtype == "category"][:4]
        return []

    return session.of_data("worth adding", compute)


def covariate_sets(
    session: Session, added: Sequence[str], more: Sequence[str], dropped: Sequence[str], bare: bool
) -> tuple[tuple[str, ...], ...]:
    """The present covariates; with ``added``; with ``more`` too; less each dropped; and none."""
    now, strata = session.spec.reading.covariates, session.spec.strata
    sets = [now, (*now, *added), (*now, *added, *more)]
    sets += [tuple(name for name in now if name != gone) for gone in dropped]
    return (*sets, *[(strata,) if strata else ()] * bare)


def growing_curve(session: Session, plan: Plan) -> Generator[Curve, None, None]:
    """The curve after each of its estimates. The session keeps the latest, and every fit."""
    spec = session.spec
    curve = Curve(plan, session.model().point(0.0, spec.level).observed, ())
    points = curve_points(
        plan,
        spec,
        lambda each: session.dataset_for(each.reading).data,
        session.recall,
        session.remember,
    )
    with closing(points):
        for point in points:
            curve = Curve(plan, curve.observed, (*curve.points, point))
            yield session.keep("curve", (plan, spec.level), curve)
