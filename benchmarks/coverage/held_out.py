"""The worlds that are reported on. No setting may be tuned on their results."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from benchmarks.coverage.parts import blank, category, effect, known, normals, uniforms
from benchmarks.coverage.world import Covariates, Terms, World


def _village_people(rng: Generator, n: int) -> Covariates:
    return {
        "sex": category(rng, n, 2, 1.0),
        "age": np.round(rng.gamma(4, 8, n)),
        "actor": category(rng, n, 3, 0.5),
    }


def _village(x: Covariates) -> Terms:
    woman, age = x["sex"].codes, np.tanh((x["age"] - 30) / 20)
    return {
        "A": 0.1 - 0.6 * woman + 0.5 * age + 0.5 * (x["actor"].codes == 1),
        "B": -0.2 - 0.5 * woman + 0.4 * age - 0.5 * (x["actor"].codes == 2),
    }


def _smooth(x: Covariates) -> Terms:
    bump, ramp = np.exp(-(x["x1"] ** 2)), np.logaddexp(0, 2 * x["x2"]) / 2
    return {
        "A": -1.6 + 1.0 * bump + 0.6 * ramp + 0.3 * np.sin(2 * x["x3"]),
        "B": -1.9 + 0.8 * bump + 0.4 * ramp + 0.3 * x["x4"],
        "C": -1.4 + 0.4 * x["x1"] - 0.3 * x["x3"],
        "AC": 0.7,
        "BC": -0.5,
    }


def _period_people(rng: Generator, n: int) -> Covariates:
    year = 1980.0 + rng.binomial(20, rng.beta(2, 3, n))
    return {"year": year, "distance": rng.lognormal(3, 0.8, n), **uniforms(rng, n, 1)}


def _periods(x: Covariates) -> Terms:
    peak, late = (x["year"] >= 1983) & (x["year"] <= 1985), x["year"] > 1991
    far = x["distance"] > 35
    return {
        "A": -0.1 - 0.8 * peak + 0.5 * late - 0.7 * far,
        "B": -0.6 - 0.6 * peak + 0.9 * late - 0.8 * far,
    }


def _crossed(x: Covariates) -> Terms:
    spot = np.exp(-2 * ((x["u1"] - 0.3) ** 2 + (x["u2"] + 0.2) ** 2))
    slope = np.where(x["group"].codes == 1, 0.7, -0.3) * x["u3"]
    return {"A": -1.1 + 1.4 * spot + slope, "B": -1.3 + 1.1 * spot + 0.8 * slope + 0.3 * x["u1"]}


def _districts(x: Covariates) -> Terms:
    shared = effect(x["district"], 11)
    return {
        "A": -0.5 + 0.45 * shared + 0.25 * effect(x["district"], 12) + 0.3 * x["x1"],
        "B": -0.9 + 0.45 * shared + 0.25 * effect(x["district"], 13) + 0.2 * effect(x["job"], 14),
        "C": -2.0 + 0.6 * effect(x["district"], 15),
        "ABC": 1.0,
    }


def _provinces(x: Covariates) -> Terms:
    remote, wave = effect(x["province"], 31), np.sin(2 * x["u1"])
    return {
        "A": -0.3 + 0.5 * remote + 0.3 * wave,
        "B": -1.0 + 0.3 * remote + 0.3 * effect(x["province"], 32) + 0.4 * wave,
        "C": -1.7 + 0.4 * effect(x["month"], 33),
        "AC": 0.9,
    }


def _gap_people(rng: Generator, n: int) -> Covariates:
    x = normals(rng, n, 8, 0.2)
    x["x2"] = blank(rng, x["x2"], -1.0 - 0.8 * x["x1"])
    x["x3"] = blank(rng, x["x3"], -1.5)
    x["x8"] = blank(rng, x["x8"], 0.0)
    return {**x, "noise": category(rng, n, 12)}


def _gaps(x: Covariates) -> Terms:
    return {
        "A": -0.2 + 0.4 * x["x1"] + known(0.4 * x["x2"], -0.7),
        "B": -0.5 + 0.3 * x["x1"] + known(0.3 * x["x2"], -0.5) + known(-0.4 * x["x3"], 0.3),
    }


def _seven(x: Covariates) -> Terms:
    region = effect(x["region"], 16)
    small = {name: -3.4 + 0.3 * x["x2"] + 0.1 * k * region for k, name in enumerate("CDEFG")}
    return {
        "A": -0.6 + 0.4 * x["x1"] + 0.3 * region,
        "B": -1.8 + 0.5 * np.tanh(x["x1"]) + 0.3 * region + 0.3 * x["x3"],
        **small,
        "CD": 2.0,
        "DE": 1.8,
        "FG": 2.2,
        "BC": 1.5,
        "BF": 1.2,
        "AE": -0.8,
        "ABG": 1.0,
    }


def _three(x: Covariates) -> Terms:
    urban = x["area"].codes == 1
    return {
        "A": -0.7 + 0.6 * x["u1"] + 0.4 * urban,
        "B": -0.9 + 0.4 * np.sin(2.5 * x["u1"]) - 0.4 * x["u2"],
        "C": -0.8 + 0.5 * urban + 0.6 * x["u2"] ** 2,
        "D": -2.4 + 0.5 * x["u2"],
        "E": -2.6,
        "AB": 0.8,
        "AC": -0.3 + 0.4 * urban,
        "BC": 0.5,
        "DE": 2.0,
        "CD": 1.0,
    }


def _three_small(x: Covariates) -> Terms:
    high = x["x1"] > -0.3
    return {
        "A": -0.7 + 0.7 * high,
        "B": -0.8 + 0.5 * high + 0.3 * x["x2"],
        "C": -0.6 + 0.3 * x["x2"] * np.where(high, 1, -1),
        "AB": 0.5,
        "AC": 0.3,
    }


def _leaning(x: Covariates) -> Terms:
    return {
        "A": -0.6 + 0.5 * x["x1"] + 0.4 * (x["x2"] > 0.5),
        "B": -1.0 + 0.4 * np.tanh(2 * x["x1"]) + 0.3 * x["x2"],
        "C": -1.9,
        "AC": 0.9,
    }


def _leaning_three(x: Covariates) -> Terms:
    return {
        "A": -0.4 + 0.6 * x["u1"],
        "B": -0.6 + 0.4 * x["u1"] + 0.4 * x["u2"],
        "C": -0.7 + 0.6 * np.abs(x["u2"]),
        "AB": 0.4,
        "BC": 0.6,
    }


HELD_OUT = (
    World("village", "Sex, age and actor", 1000, 2, _village_people, _village),
    World("smooth", "Four smooth effects", 10_000, 2, lambda r, n: normals(r, n, 4, 0.2), _smooth),
    World("periods", "Steps in year and in a skewed distance", 2500, 2, _period_people, _periods),
    World(
        "crossed",
        "A hot spot on a map; a slope that differs by group",
        3500,
        2,
        lambda r, n: {**uniforms(r, n, 3), "group": category(r, n, 3)},
        _crossed,
    ),
    World(
        "districts",
        "60 uneven districts and 8 jobs",
        5000,
        2,
        lambda r, n: {
            "district": category(r, n, 60, 0.8),
            "job": category(r, n, 8, 0.5),
            **normals(r, n, 1),
        },
        _districts,
    ),
    World(
        "provinces",
        "150 provinces, 12 months and a curve",
        7000,
        2,
        lambda r, n: {
            "province": category(r, n, 150, 0.7),
            "month": category(r, n, 12),
            **uniforms(r, n, 1),
        },
        _provinces,
    ),
    World(
        "gaps",
        "Informative missing values; six noise covariates",
        2000,
        2,
        _gap_people,
        _gaps,
        unknown="category",
    ),
    World(
        "seven",
        "Seven lists, five of them small and strongly dependent",
        6000,
        2,
        lambda r, n: {**normals(r, n, 3), "region": category(r, n, 6, 0.5)},
        _seven,
    ),
    World(
        "three",
        "Five lists; pair dependence that differs by area",
        5000,
        3,
        lambda r, n: {**uniforms(r, n, 3), "area": category(r, n, 2, 0.5)},
        _three,
    ),
    World(
        "three-small",
        "A step, and a slope that changes sign",
        1500,
        3,
        lambda r, n: normals(r, n, 3),
        _three_small,
    ),
)

FEW = tuple(replace(world, name=f"{world.name}-few", size=300) for world in HELD_OUT)

DEPENDENT = (
    World("attract", "Two lists attract", 3000, 2, lambda r, n: normals(r, n, 3), _leaning, 0.3),
    World("repel", "Two lists repel", 3000, 2, lambda r, n: normals(r, n, 3), _leaning, -0.2),
    World(
        "three-way",
        "A three-way interaction",
        2500,
        3,
        lambda r, n: uniforms(r, n, 3),
        _leaning_three,
        0.4,
    ),
)
