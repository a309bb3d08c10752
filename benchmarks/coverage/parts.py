"""Pieces that the worlds are built from."""

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit

from benchmarks.coverage.world import Covariates
from crr_core.arrays import Floats


def normals(rng: Generator, n: int, count: int, correlation: float = 0.0) -> Covariates:
    """x1, x2, ...: standard normal, equally correlated, and cut off at ±3."""
    shared = np.sqrt(correlation) * rng.normal(size=n)
    own = np.sqrt(1 - correlation) * rng.normal(size=(count, n))
    return {f"x{k}": np.clip(shared + each, -3, 3) for k, each in enumerate(own, 1)}


def uniforms(rng: Generator, n: int, count: int) -> Covariates:
    """u1, u2, ...: uniform from −1 to 1."""
    return {f"u{k}": rng.uniform(-1, 1, n) for k in range(1, count + 1)}


def category(rng: Generator, n: int, levels: int, skew: float = 0.0) -> "pd.Categorical[str]":
    """Level k has a share proportional to k^−skew."""
    share = np.arange(1.0, levels + 1) ** -skew
    codes = rng.choice(levels, n, p=share / share.sum())
    return pd.Categorical.from_codes(codes, pd.Index([f"level {k}" for k in range(levels)]))


def effect(values: "pd.Categorical[str]", seed: int) -> Floats:
    """A standard normal effect for each level, the same in every draw."""
    effects = np.random.default_rng(seed).normal(size=len(values.categories))
    return np.asarray(effects[values.codes])


def blank(rng: Generator, values: Floats, logit: Floats | float) -> Floats:
    """The values, each missing with the given log odds."""
    return np.where(rng.random(len(values)) < expit(logit), np.nan, values)


def known(values: Floats, otherwise: float) -> Floats:
    """An effect, with ``otherwise`` where its covariate is missing."""
    return np.where(np.isnan(values), otherwise, values)
