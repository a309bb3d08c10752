"""Print our estimates from the Peru records beside those of Dulce Rubio and Kennedy."""

import argparse
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import product

from crr_core import CRRError, Merge, Model, Reading, Source, fit
from crr_core.arrays import Interval
from crr_core.data.load import parse, prepare
from crr_core.messages import ENGLISH
from crr_core.options import TREATMENTS

NGOS = ("CEDAP", "COMISEDH", "CNDDHH", "CICR", "DP_ONG")
TWO, THREE = ("CVR", "DP"), ("CVR", "DP", "ODH")
A = ("sex", "age", "dept_lon", "dept_lat")
B = (*A, "stratum_lon", "stratum_lat")
COVARIATES = {"A": A, "B": B, "C": (*B, "perpetrator", "situation")}
LEARNERS = ("forest", "auto")
EPSILONS = (0, 0.001, 0.005, 0.01, 0.02, 0.04)
DELTA = 0.2

PAPER_ESTIMATES = {
    (TWO, 0.01): "67,177 (50,287–84,067)",
    (TWO, 0.02): "about 68,000",
    (THREE, 0.04): "69,970 (64,528–75,413)",
    (THREE, 0.10): "52,215 (51,073–53,356)",
}
PAPER_BOUNDS = {
    (TWO, 0.02): ((58_950, 66_348), (53_027, 72_622)),
    (THREE, 0.04): ((63_991, 74_121), (58_593, 79_918)),
}

Fits = Callable[..., Model]
"""The model for a subset, the name of a covariate set, a learner and a treatment."""
Row = Sequence[str]


def fits_of(path: str, seed: int) -> Fits:
    """Read the file once, and fit each model when it is first wanted."""
    parsed = parse([Source.from_path(path)])

    @cache
    def fitted(
        subset: tuple[str, ...], covariates: str, learner: str, unknown: str = "category"
    ) -> Model:
        reading = Reading((*TWO, *NGOS), COVARIATES[covariates])
        if subset == THREE:
            reading = replace(reading, merges=(Merge("ODH", NGOS),))
        return fit(prepare(parsed, reading).data, subset, learner, seed=seed, unknown=unknown)

    return fitted


def _span(ends: Interval) -> str:
    return "–".join(map(ENGLISH.number, ends))


def _cell(model: Model, epsilon: float) -> str:
    """With the Wald interval, because that is the one the paper prints."""
    found = model.estimate(epsilon)
    if found.failed:
        return "failed"
    return f"{ENGLISH.number(found.estimate)} ({_span(found.ci_wald)}), {found.verdict.calculation}"


def estimates(fitted: Fits, learner: str) -> Iterator[Row]:
    """The paper's four settings, under each covariate set."""
    yield ["Subset", "ε", "Paper", *COVARIATES]
    for (subset, epsilon), paper in PAPER_ESTIMATES.items():
        ours = [_cell(fitted(subset, name, learner), epsilon) for name in COVARIATES]
        yield [", ".join(subset), f"{epsilon:g}", paper, *ours]


def floors(fitted: Fits) -> Iterator[Row]:
    """CVR and DP with covariate set A, along ε."""
    columns = list(product(("auto", "forest"), TREATMENTS))
    yield ["ε", *(f"`{learner}`, `{unknown}`" for learner, unknown in columns)]
    for epsilon in EPSILONS:
        yield [f"{epsilon:g}", *(_cell(fitted(TWO, "A", *each), epsilon) for each in columns)]


def bounds(fitted: Fits) -> Iterator[Row]:
    """The bounds, and the ratio of their unseen parts, which is e^2δ unless the cap binds.

    "Capped" is the number of records capped in the upper bound, as a mean over the repeats.
    """
    yield ["Subset", "ε", "Source", "Bounds", "Outer interval", "Unseen, upper ÷ lower", "Capped"]
    for (subset, epsilon), paper in PAPER_BOUNDS.items():
        observed = fitted(subset, "A", LEARNERS[0]).data.observed
        rows: list[tuple[str, Interval, Interval, str]] = [("Paper", *paper, "not given")]
        for learner, name in product(LEARNERS, COVARIATES):
            found = fitted(subset, name, learner).bounds(DELTA, epsilon)
            capped = ENGLISH.decimal(found.capped_share * observed)
            rows.append((f"`{learner}`, {name}", (found.lower, found.upper), found.ci_wald, capped))
        for source, ends, outer, capped in rows:
            ratio = f"{(ends[1] - observed) / (ends[0] - observed):.2f}"
            numbers = (_span(ends), _span(outer), ratio, capped)
            yield [", ".join(subset), f"{epsilon:g}", source, *numbers]


def _print(title: str, rows: Iterable[Row]) -> None:
    head, *body = rows
    lines = [f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body)]
    print(title, "", *lines, "", sep="\n", flush=True)


def main() -> None:
    """Make the fits and print the tables of docs/peru.md."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peru", description=__doc__)
    parser.add_argument("file", help="raw_peru_and_geoball.Rdata, or the same records as CSV")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    try:
        fitted = fits_of(options.file, options.seed)
        _print("CVR and DP with covariate set A, along ε", floors(fitted))
        for learner in LEARNERS:
            _print(f"The paper's settings, with `{learner}`", estimates(fitted, learner))
        _print(f"Bounds at δ = {DELTA}", bounds(fitted))
    except CRRError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
