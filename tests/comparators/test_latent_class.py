import numpy as np
import pytest

from crr_core.comparators import compare, latent_class
from crr_core.comparators.convergence import convergence
from crr_core.comparators.mixture import Chains
from crr_core.comparators.table import table_of
from tests.comparators.worlds import cell_data, many_lists
from tests.tables import count_data, published

SMALL = count_data("A B C", "100 6 010 4 001 3 110 1 101 1 111 3")


def run(data, **settings):
    return compare(data, ["latent-class"], **settings).methods["latent-class"]


@pytest.mark.parametrize("seed", [0, 1])
def test_kosovo_matches_lcmcr(seed):
    result = run(published("kosovo"), seed=seed)
    assert result.estimate == pytest.approx(10_400, rel=0.03)
    assert result.interval == pytest.approx((8_850, 13_900), rel=0.05)
    assert result.details["r_hat"] <= 1.01 and result.details["ess"] >= 400
    assert result.warnings == ()


def test_the_chains_draw_from_the_posterior_found_by_weighting_prior_draws():
    table, random, size = table_of(SMALL), np.random.default_rng(0), 200_000
    sticks = random.beta(1, random.gamma(0.25, 4, (size, 1)) + 1e-12, (size, 10))
    sticks[:, -1] = 1
    weights = sticks * np.cumprod(np.c_[np.ones(size), 1 - sticks[:, :-1]], axis=1)
    chances = random.random((size, 10, 3))

    def share(on):
        return (weights * np.where(on, chances, 1 - chances).prod(2)).sum(1)

    seen = 1 - share([False] * 3)
    cells = zip(table.member, table.count, strict=True)
    likelihood = np.prod([(share(on) / seen) ** count for on, count in cells], axis=0)
    totals = 18 + random.negative_binomial(18, seen)

    chains, draws = Chains(table, 64, random), []
    for done in range(600):
        draws.append(chains.sweep())
        chains.glide(10, tune=done < 100)
    for limit in (19, 23, 30, 45):
        expected = np.average(totals <= limit, weights=likelihood)
        assert np.mean(np.array(draws[100:]) <= limit) == pytest.approx(expected, abs=0.02)


def test_the_gradient_is_that_of_the_density():
    random = np.random.default_rng(0)
    chains = Chains(table_of(published("uk")), 3, random)
    step = random.normal(size=chains.logits.shape) * 1e-6
    step[-1, -1] = 0
    chains.slope.given(chains.alpha)
    change = chains._log_density(chains.logits + step) - chains._log_density(chains.logits - step)
    assert (chains.slope(chains.logits) * step).sum((0, 1)) == pytest.approx(change / 2, 1e-4)


def test_the_seed_fixes_the_result(monkeypatch):
    monkeypatch.setattr(latent_class, "ROUND", 20)
    assert run(SMALL, seed=3) == run(SMALL, seed=3) != run(SMALL, seed=4)


def test_thirty_lists_and_two_hidden_classes():
    result = run(many_lists(30, 10_000, visible=3))
    assert result.interval[0] < 10_000 < result.interval[1] < 12_000
    assert [each.code for each in result.warnings] == ["lists_merged"]


def test_it_warns_when_too_few_people_leave_the_second_class_unseen():
    result = latent_class.latent_class(table_of(many_lists(30, 1_500, visible=3)).at_most(6))
    assert result.estimate < 1_400 and result.warnings[0].code == "one_class"


def test_billions_run_in_the_same_budget_and_are_doubted(monkeypatch):
    monkeypatch.setattr(latent_class, "WORK", 300_000)
    result = run(cell_data([n * 10**8 for n in (90, 70, 20, 50, 12, 11, 9)]))
    assert (result.warnings[0].code, result.verdict.grade) == ("not_converged", "doubtful")


def test_lists_that_never_overlap_leave_only_the_prior_and_so_no_estimate():
    assert run(count_data("A B C", "100 50 010 40 001 30")).reason.code == "no_overlap"


@pytest.mark.parametrize("correlation", [0, 0.8])
def test_effective_sample_size_of_an_autoregression(correlation):
    draws = np.random.default_rng(0).normal(size=(8, 25_000))
    for step in range(1, 25_000):
        draws[:, step] += correlation * draws[:, step - 1]
    found = convergence(np.exp(draws))
    assert found.ess == pytest.approx(200_000 * (1 - correlation) / (1 + correlation), rel=0.1)
    assert found.reached


@pytest.mark.parametrize("fault", ["shifted", "wider", "drifting"])
def test_r_hat_sees_chains_that_disagree(fault):
    draws = np.random.default_rng(0).normal(size=(4, 1_000))
    draws[0] = {"shifted": draws[0] + 1, "wider": draws[0] * 4}.get(fault, draws[0])
    draws += np.linspace(0, 2, 1_000) * (fault == "drifting")
    assert convergence(draws).r_hat > 1.05
