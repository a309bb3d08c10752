"""Worlds whose lists do not always record a field. A person has a value if any of their lists did.

The imputation was developed on ``DEVELOPMENT_GAPS``. No setting may be tuned on ``WITH_GAPS``.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import expit

from benchmarks.coverage.held_out import HELD_OUT
from benchmarks.coverage.parts import category, effect, normals, uniforms
from benchmarks.coverage.world import Covariates, Terms, World

START = np.datetime64("1983-01-01", "s")


def _chained(x: Covariates) -> Terms:
    return {
        "A": -0.5 + 0.6 * x["x1"] + 0.3 * x["x2"],
        "B": -0.8 + 0.5 * x["x1"] - 0.3 * x["x3"],
        "C": -1.4 + 0.3 * x["x2"],
        "AC": 0.6,
    }


def _regional(x: Covariates) -> Terms:
    reach = effect(x["region"], 41)
    return {"A": -0.5 + 0.6 * reach, "B": -0.7 + 0.6 * reach + 0.3 * x["x1"], "C": -1.2}


def _pairs(x: Covariates) -> Terms:
    return {
        "A": -0.6 + 0.5 * x["x1"],
        "B": -0.7 + 0.4 * x["x2"],
        "C": -0.8 + 0.4 * x["x1"],
        "AB": 0.5,
    }


def _register_people(rng: Generator, n: int) -> Covariates:
    sex = category(rng, n, 2, 1.2)
    age = np.round(rng.gamma(5, 6, n) + 5 * sex.codes)
    return {"sex": sex, "age": age, "region": category(rng, n, 5, 0.5)}


def _registers(x: Covariates) -> Terms:
    age, reach = np.tanh((x["age"] - 30) / 15), effect(x["region"], 51)
    return {
        "A": -0.3 + 0.5 * age + 0.4 * reach - 0.4 * x["sex"].codes,
        "B": -0.6 + 0.4 * age + 0.5 * reach,
        "C": -1.5 + 0.3 * age,
        "BC": 0.7,
    }


def _map_people(rng: Generator, n: int) -> Covariates:
    town = category(rng, n, 25, 0.6)
    return {"lon": effect(town, 52), "lat": effect(town, 53), "actor": category(rng, n, 3, 0.5)}


def _map(x: Covariates) -> Terms:
    near = 0.5 * np.tanh(x["lon"]) - 0.3 * x["lat"]
    return {"A": -0.2 + near + 0.4 * (x["actor"].codes == 1), "B": -0.9 + 1.1 * near}


def _actor_people(rng: Generator, n: int) -> Covariates:
    x = uniforms(rng, n, 2)
    state = rng.random(n) < expit(1.8 * x["u1"])
    actor = np.where(state, "State", np.where(rng.random(n) < 0.75, "Rebels", "Other"))
    return {**x, "actor": pd.Categorical(actor)}


def _actors(x: Covariates) -> Terms:
    state = x["actor"] == "State"
    return {
        "A": -0.6 + 0.7 * state + 0.3 * x["u1"],
        "B": -1.3 + 1.1 * state + 0.3 * x["u2"],
        "C": -1.8 + 0.8 * state,
    }


def _dated_people(rng: Generator, n: int) -> Covariates:
    day = np.round(3650 * rng.beta(2, 3, n)).astype("timedelta64[D]")
    return {"date": START + day, "area": category(rng, n, 4, 0.4)}


def _years(x: Covariates) -> Any:
    return (x["date"] - START) / np.timedelta64(365, "D")


def _dated(x: Covariates) -> Terms:
    later = np.tanh((_years(x) - 4) / 2)
    return {"A": -0.3 + 0.6 * later + 0.3 * effect(x["area"], 54), "B": -0.6 + 0.6 * later}


def _linked(x: Covariates) -> Terms:
    return {
        "A": -0.3 + 0.5 * x["x1"] + 0.3 * x["x2"],
        "B": -0.6 + 0.4 * x["x1"] + 0.3 * x["x3"] - 0.2 * x["x4"],
    }


def _trio(x: Covariates) -> Terms:
    reach = effect(x["zone"], 55)
    return {
        "A": -0.7 + 0.5 * x["x1"] + 0.3 * reach,
        "B": -0.8 + 0.4 * x["x1"] + 0.3 * x["x2"],
        "C": -0.9 + 0.4 * reach - 0.3 * x["x2"],
        "AB": 0.6,
        "BC": 0.4,
    }


def _trio_people(rng: Generator, n: int) -> Covariates:
    return {**normals(rng, n, 2, 0.3), "zone": category(rng, n, 4, 0.5)}


def _trio_and_one(x: Covariates) -> Terms:
    return {**_trio(x), "D": -2.0 + 0.4 * x["x2"], "AD": 0.8, "AC": -0.3}


DEVELOPMENT_GAPS = (
    World(
        "chained",
        "Correlated numbers; gaps that follow a known one",
        3000,
        2,
        lambda r, n: normals(r, n, 3, 0.5),
        _chained,
        recording=lambda x: {"x1": (expit(0.5 + x["x2"]), 0.5, 0.7), "x3": (0.8, 0.7, 0.3)},
    ),
    World(
        "regional",
        "12 regions that one list often omits",
        3000,
        2,
        lambda r, n: {"region": category(r, n, 12, 0.6), **normals(r, n, 1)},
        _regional,
        recording=lambda x: {"region": (0.9, 0.5, 0.7)},
    ),
    World(
        "cluttered",
        "Three lists; gaps in one number that matters and two that do not",
        3000,
        3,
        lambda r, n: normals(r, n, 5, 0.2),
        _pairs,
        recording=lambda x: {"x1": (0.5, 0.5, 0.6), "x4": (0.4, 0.4, 0.4), "x5": (0.9, 0.3, 0.7)},
    ),
)

WITH_GAPS = (
    World(
        "careful",
        "Every list records each of three fields 94% of the time",
        4000,
        2,
        _register_people,
        _registers,
        recording=lambda x: dict.fromkeys(("sex", "age", "region"), (0.94, 0.94, 0.94)),
    ),
    World(
        "registers",
        "One list is poor on age, another on region",
        5000,
        2,
        _register_people,
        _registers,
        recording=lambda x: {"age": (0.4, 0.9, 0.7), "region": (1.0, 0.55, 0.8)},
    ),
    World(
        "map",
        "Two coordinates, unknown together",
        5000,
        2,
        _map_people,
        _map,
        recording=lambda x: {"lon lat": (0.85, 0.65)},
    ),
    World(
        "actors",
        "A perpetrator, unknown more often at one end of a known scale",
        6000,
        2,
        _actor_people,
        _actors,
        recording=lambda x: {"actor": (expit(0.3 + 1.2 * x["u1"]), expit(0.6 + x["u1"]), 0.5)},
    ),
    World(
        "dated",
        "A date, unknown more often in one area",
        4000,
        2,
        _dated_people,
        _dated,
        recording=lambda x: {"date": (np.where(x["area"].codes == 0, 0.5, 0.9), 0.7)},
    ),
    World(
        "linked",
        "Three correlated numbers with gaps that follow a fourth",
        4000,
        2,
        lambda r, n: normals(r, n, 4, 0.4),
        _linked,
        recording=lambda x: {
            "x1": (expit(0.2 + 0.8 * x["x4"]), 0.55),
            "x2": (0.9, expit(0.5 - x["x4"])),
            "x3": (0.7, 0.9),
        },
    ),
    World(
        "trio",
        "Three lists that record different fields",
        5000,
        3,
        _trio_people,
        _trio,
        recording=lambda x: {"x1": (0.9, 0.45, 0.6), "zone": (0.6, 0.95, 0.8)},
    ),
    World(
        "trio-and-one",
        "Three of four lists; gaps that follow a known number",
        6000,
        3,
        _trio_people,
        _trio_and_one,
        recording=lambda x: {"x1": (expit(-0.3 + x["x2"]), 0.4, 0.5, 0.3)},
    ),
)

NOT_AT_RANDOM = (
    World(
        "hidden",
        "A number goes unrecorded because it is low, and low means hard to reach",
        3000,
        2,
        lambda r, n: normals(r, n, 2),
        lambda x: {"A": -0.2 + 0.9 * x["x1"], "B": -0.4 + 0.9 * x["x1"] + 0.3 * x["x2"]},
        recording=lambda x: {"x1": (expit(0.3 + 3 * x["x1"]),) * 2},
    ),
    *(world for world in HELD_OUT if world.unknown == "category"),
)
