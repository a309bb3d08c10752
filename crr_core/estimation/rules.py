"""The three ways in which totals are combined.

Each takes, from every member of a pool, the same parts of one whole: the whole alone, or its
groups. The combined parts add up to the combined whole.
"""

from collections.abc import Sequence

import numpy as np

from crr_core.arrays import Floats, Ints
from crr_core.estimation.total import Total

Members = Sequence[Sequence[Total]]


def _columns(members: Members) -> Floats:
    """Values, variances, people observed and between-shares: each a row a member."""
    numbers = [[(p.value, p.variance, p.observed, p.between) for p in each] for each in members]
    return np.array(numbers, dtype=float).transpose(2, 0, 1)


def _share(part: Floats, whole: Floats) -> Floats:
    return np.nan_to_num(part / whole, posinf=0).clip(0, 1)


def middle(values: Floats) -> Ints:
    """The one or two positions whose mean is the median."""
    order = np.argsort(values, kind="stable")
    return order[(len(order) - 1) // 2 : len(order) // 2 + 1]


@np.errstate(all="ignore")
def by_median(repeats: Members) -> list[Total]:
    """The median repeat, with the spread around it added (Chernozhukov et al., 2018, 3.4).

    All parts are read off the repeats that give the median whole. A repeat that is not finite makes
    its part so: the median must not hide it.
    """
    values, variances, observed, _ = _columns(repeats)
    finite = np.isfinite(values).all(axis=0)
    centre = np.where(finite, values[middle(values.sum(axis=1))].mean(axis=0), values.sum(axis=0))
    variance = np.where(finite, np.median(variances + (values - centre) ** 2, axis=0), np.nan)
    between = _share(variance - np.median(variances, axis=0), variance)
    return list(map(Total, *(each.tolist() for each in (centre, variance, observed[0], between))))


@np.errstate(all="ignore")
def by_sum(strata: Members) -> list[Total]:
    """Strata hold different people, so their totals and their variances add up."""
    return list(map(Total, *_columns(strata).sum(axis=1)[:3].tolist()))


@np.errstate(all="ignore")
def by_rubin(versions: Members) -> list[Total]:
    """Rubin's (1987) rules on the log of the unseen, with the people observed averaged.

    Groups share out the whole's unseen by their means, and keep their variance on the scale of
    people: a small group's unseen may be zero or less in some version. So does a whole whose
    unseen are within a standard error of zero in any version, where one log would swamp the rest.
    Where the people observed differ between versions, that counts as spread too.
    """
    values, variances, observed, _ = _columns(versions)
    unseen, seen, count = values - observed, observed.mean(axis=0), len(versions)
    whole = unseen.sum(axis=1)
    logged = bool((whole > np.sqrt(variances.sum(axis=1)).clip(0)).all())
    missed = unseen.mean(axis=0) * (np.exp(np.log(whole).mean()) / whole.mean() if logged else 1)
    logged &= values.shape[1] == 1
    within = (np.log1p(variances / unseen**2) if logged else variances).mean(axis=0)
    spread = np.log(unseen) + (observed - seen) / missed if logged else values
    drift = (spread - spread.mean(axis=0)) * np.sqrt((1 + 1 / count) / (count - 1))
    added = (drift**2).sum(axis=0)
    variance, between = within + added, _share(added, within + added)
    if logged:
        # The log interval turns this back into the variance on the log scale.
        variance, drift = missed**2 * np.expm1(variance), drift * missed
    numbers = (each.tolist() for each in (seen + missed, variance, seen, between))
    return list(map(Total, *numbers, map(tuple, drift.T.tolist())))
