"""An invented conflict with a known total, for teaching and for checking the method."""

import numpy as np
import pandas as pd
from scipy.special import expit

TRUE_TOTAL = 12_000
LISTS = ("Commission", "Ombudsman", "Church", "Press")
COVARIATES = ("region", "perpetrator", "sex", "age", "year")


def population(seed: int = 0, size: int = TRUE_TOTAL) -> pd.DataFrame:
    """Every victim, those on no list included.

    All lists reach the capital best. The church and the press share sources, and people known to
    either are often passed to both official lists together. Among the rest, the two official
    lists are independent given the covariates, so that subset meets the method's assumption.
    """
    rng = np.random.default_rng(seed)
    place = rng.choice(4, size, p=[0.15, 0.25, 0.4, 0.2])
    by_state = rng.random(size) < np.array([0.7, 0.55, 0.4, 0.35])[place]
    male = rng.random(size) < 0.75
    age = np.clip(rng.gamma(6, 5.5, size), 1, 90).round()
    year = 2001 + rng.binomial(9, 0.45, size)
    reach = np.array([1.0, 0.4, -0.4, -0.7])[place]

    church = rng.random(size) < expit(-2.3 + 0.3 * reach + 0.4 * by_state)
    press = rng.random(size) < expit(-3.0 + 0.8 * reach + 1.3 * church)
    commission = rng.random(size) < expit(-0.7 + 0.8 * reach + 0.3 * male - (age - 33) / 60)
    referred = (church | press) & commission
    odds = -1.4 + 0.9 * reach + 0.6 * by_state + 0.08 * (year - 2005) + 0.7 * referred
    ombudsman = rng.random(size) < expit(odds)

    people = pd.DataFrame(dict(zip(LISTS, (commission, ombudsman, church, press), strict=True)))
    return people.astype(int).assign(
        region=np.array(["Capital", "Coast", "Highlands", "Forest"])[place],
        perpetrator=np.where(by_state, "State", "Insurgents"),
        sex=np.where(male, "M", "F"),
        age=pd.Series(age).astype("Int64").mask(rng.random(size) < 0.1),
        year=year,
    )


def documented(seed: int = 0, size: int = TRUE_TOTAL) -> pd.DataFrame:
    """The victims on at least one list: all that an analyst would have."""
    people = population(seed, size)
    return people[people[list(LISTS)].any(axis=1)].reset_index(drop=True)
