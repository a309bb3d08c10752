"""The worlds on which ``auto``, the default ε and the verdict's thresholds were chosen."""

import numpy as np

from benchmarks.coverage.parts import blank, category, effect, known, normals, uniforms
from benchmarks.coverage.world import Covariates, Terms, World


def _linear(x: Covariates) -> Terms:
    return {
        "A": -0.4 + 0.5 * x["x1"] + 0.3 * x["x2"],
        "B": -0.7 + 0.4 * x["x1"] + 0.2 * x["x2"] - 0.4 * x["x3"],
    }


def _curves(x: Covariates) -> Terms:
    wave = np.sin(3 * x["u1"])
    return {
        "A": -1.0 + 0.6 * wave + 0.9 * x["u2"] ** 2 + 0.3 * x["u3"],
        "B": -1.5 + 0.5 * wave + 0.7 * np.abs(x["u2"]) - 0.4 * x["u4"],
        "C": -1.5 + 0.5 * x["u3"],
        "AC": 1.0,
    }


def _jumps(x: Covariates) -> Terms:
    high, middle = x["x1"] > 0.4, np.abs(x["x2"]) < 0.7
    return {"A": -1.1 + 1.1 * high + 0.6 * middle, "B": -1.3 + 0.8 * high + 0.8 * middle}


def _products(x: Covariates) -> Terms:
    both, corner = x["u1"] * x["u2"], (x["u3"] > 0) & (x["u4"] > -0.3)
    return {
        "A": -0.8 + 1.2 * both + 0.8 * corner + 0.3 * x["u1"],
        "B": -1.1 + 0.9 * both + 0.7 * corner - 0.3 * x["u2"],
    }


def _places(x: Covariates) -> Terms:
    shared, age = effect(x["place"], 1), known(0.3 * x["age"], -0.6)
    return {
        "A": -0.6 + 0.5 * shared + age,
        "B": -0.9 + 0.35 * shared + 0.3 * effect(x["place"], 2) + age,
        "C": -1.6 + 0.5 * effect(x["place"], 3),
        "D": -2.2,
        "CD": 1.5,
        "BC": 0.8,
    }


def _weak(x: Covariates) -> Terms:
    many = 0.15 * (x["x1"] + x["x2"] - x["x3"] + x["x4"])
    return {"A": -0.6 + many, "B": -0.9 + many + 0.3 * x["x5"]}


def _triple(x: Covariates) -> Terms:
    return {
        "A": -0.6 + 0.5 * x["x1"] + 0.3 * np.cos(2 * x["x2"]),
        "B": -0.8 + 0.3 * x["x1"] + 0.4 * (x["x3"] > 0),
        "C": -0.9 + 0.4 * x["x2"],
        "D": -2.0 + 0.3 * x["x1"],
        "AB": 0.6 + 0.2 * x["x3"],
        "BC": 0.4,
        "AD": 1.0,
    }


def _sparse(x: Covariates) -> Terms:
    return {
        "A": -1.0 + 0.5 * x["x1"] + 0.3 * effect(x["kind"], 4),
        "B": -2.9 + 0.6 * x["x1"] + 0.3 * x["x2"],
        "C": -1.8 - 0.4 * x["x2"],
        "BC": 1.6,
    }


def _towns(x: Covariates) -> Terms:
    shared = effect(x["town"], 11)
    return {
        "A": -0.7 + 0.6 * shared + 0.2 * effect(x["town"], 12),
        "B": -0.8 + 0.45 * shared + 0.25 * effect(x["town"], 13),
    }


DEVELOPMENT = (
    World("linear", "Linear effects", 1500, 2, lambda r, n: normals(r, n, 4), _linear),
    World("curves", "Smooth curves", 6000, 2, lambda r, n: uniforms(r, n, 5), _curves),
    World("jumps", "Steps and a band", 3000, 2, lambda r, n: normals(r, n, 4, 0.3), _jumps),
    World("products", "A product and a corner", 4000, 2, lambda r, n: uniforms(r, n, 5), _products),
    World(
        "places",
        "30 places; a third of ages missing",
        4000,
        2,
        lambda r, n: {"place": category(r, n, 30, 0.7), "age": blank(r, r.normal(size=n), -0.7)},
        _places,
        unknown="category",
    ),
    World("towns", "100 towns", 4000, 2, lambda r, n: {"town": category(r, n, 100, 0.5)}, _towns),
    World("weak", "Five weak effects, seven noise", 1200, 2, lambda r, n: normals(r, n, 12), _weak),
    World("triple", "Dependent pairs", 4000, 3, lambda r, n: normals(r, n, 4), _triple),
    World(
        "sparse",
        "A small list and a thin overlap",
        8000,
        2,
        lambda r, n: {**normals(r, n, 3), "kind": category(r, n, 4)},
        _sparse,
    ),
)
