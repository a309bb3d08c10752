import numpy as np
import pytest

from crr_core import fit
from crr_core.estimation.influence import score
from crr_core.learners.split import Split
from tests.estimation.worlds import petersen, stratified
from tests.tables import count_data


def distribution(lists):
    """P(x, class) of the documented, for three values of x. The last class is "other"."""
    joint = np.random.default_rng(lists).uniform(0.5, 1.5, (3, 2**lists))
    return joint / joint.sum()


def inverse_psi(joint, factor=1.0, cap=np.inf):
    """E[1/γ], as the product of the odd profiles over that of the even ones."""
    result = 0.0
    for cells in joint:
        q = dict(enumerate(cells[:-1] / cells.sum(), 1))
        odd = np.prod([p for y, p in q.items() if y.bit_count() % 2])
        even = np.prod([p for y, p in q.items() if not y.bit_count() % 2])
        result += cells.sum() * min(1 + factor * odd / even, cap)
    return result


def derivatives(joint, step=1e-6, **settings):
    """The slope of the functional towards a point mass at each cell."""
    slopes = []
    for mass in np.eye(joint.size):
        towards = step * (mass.reshape(joint.shape) - joint)
        up, down = (inverse_psi(joint + side * towards, **settings) for side in (1, -1))
        slopes.append((up - down) / (2 * step))
    return np.array(slopes)


def scored(joint):
    row, label = np.divmod(np.arange(joint.size), joint.shape[1])
    q = (joint / joint.sum(axis=1, keepdims=True))[row, :-1]
    signs = np.array([1.0 if y.bit_count() % 2 else -1.0 for y in range(1, joint.shape[1])])
    split = Split(row, label, joint.ravel(), q)
    return split, score(split, signs, 0)


@pytest.mark.parametrize("lists", [2, 3, 4])
def test_the_influence_function_is_the_derivative(lists):
    joint = distribution(lists)
    centred = 1 + scored(joint)[1].unseen - inverse_psi(joint)
    np.testing.assert_allclose(centred, derivatives(joint), atol=1e-6)


@pytest.mark.parametrize("lists", [2, 3, 4])
@pytest.mark.parametrize("interaction", [-0.4, 0.4])
def test_a_capped_bound_has_its_own_derivative(lists, interaction):
    joint, factor = distribution(lists), np.exp(interaction)
    scores = scored(joint)[1]
    cap = 1 + factor * np.unique(scores.unseen_per_seen)[1:].mean()
    assert scores.capped(interaction, 1 / cap).mean() == pytest.approx(1 / 3)
    centred = 1 + scores.shifted(interaction, 1 / cap) - inverse_psi(joint, factor, cap)
    np.testing.assert_allclose(centred, derivatives(joint, factor=factor, cap=cap), atol=1e-6)


@pytest.mark.parametrize("lists", [2, 3, 4])
def test_the_efficiency_bound_is_the_variance_of_the_derivative(lists):
    joint = distribution(lists)
    scores = scored(joint)[1]
    variance = joint.ravel() @ derivatives(joint) ** 2
    assert scores.efficiency_bound() / scores.weight.sum() == pytest.approx(variance, rel=1e-6)


def test_the_standard_error_reaches_the_efficiency_bound():
    found = stratified(north="10 900 01 600 11 300", south="10 800 01 200 11 50").estimate(0)
    parts = np.add(petersen(900, 600, 300), petersen(800, 200, 50))
    assert found.estimate == pytest.approx(parts[0])
    assert found.se**2 == pytest.approx(parts[1], rel=1 / 2000)
    binomial = found.inverse_psi * (found.inverse_psi - 1)
    assert found.observed * (found.efficiency_bound + binomial) == pytest.approx(parts[1])


def test_people_on_another_list_count_once_each():
    alone = fit(count_data("A B", "10 90 01 60 11 30")).estimate(0)
    data = count_data("A B C", "100 90 010 60 110 30 001 40 101 25 111 5")
    assert fit(data, ["A", "B"]).estimate(0).estimate == pytest.approx(alone.estimate + 70)


def test_the_floor_is_not_renormalised():
    found = fit(count_data("A B", "10 600 01 390 11 10")).estimate(0.05)
    ratio = 0.6 * 0.39 / 0.05
    assert found.plugin == pytest.approx(1000 * (1 + ratio))
    assert found.estimate == pytest.approx(1000 + ratio * (600 / 0.6 + 390 / 0.39 - 10 / 0.05))
