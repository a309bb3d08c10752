import pytest

from crr_core import InputError, fit, sweep_delta, sweep_epsilon, sweep_grid
from crr_core.studies.sweeps import deltas_reaching, epsilons_with
from tests.estimation.worlds import healthy_data


@pytest.fixture(scope="module")
def model():
    return fit(healthy_data(2000), learner="logit")


def test_sweeps_equal_single_results_and_never_refit(model, monkeypatch):
    monkeypatch.setattr("crr_core.batch.cross_fit", lambda *_: pytest.fail("refitted"))
    before = [split.q.copy() for split in model.splits]
    floors, deltas = (0.0, 0.15, 0.3), (0.0, 0.5, 3.0)
    points = sweep_epsilon(model, floors, 0.9)
    assert [p.ci_log for p in points] == [model.estimate(e, 0.9).ci_log for e in floors]
    assert len({point.estimate for point in points}) == 3
    assert sweep_delta(model, deltas, 0.15) == tuple(model.bounds(d, 0.15) for d in deltas)
    assert sweep_grid(model, floors[:2], deltas, gamma_floor=0.1) == tuple(
        tuple(model.bounds(d, e, gamma_floor=0.1) for d in deltas) for e in floors[:2]
    )
    assert all((split.q == q).all() for split, q in zip(model.splits, before, strict=True))


def test_uncapped_bounds_widen_with_delta(model):
    sweep = sweep_delta(model)
    lower, upper = [b.lower for b in sweep], [b.upper for b in sweep]
    assert lower == sorted(set(lower), reverse=True)
    assert upper == sorted(set(upper))


def test_the_axes_reach_the_chosen_values():
    assert deltas_reaching(None, 0.2)[::10] == (0, 0.5, 1)
    assert deltas_reaching(1.7)[-1] == 2
    assert 0.0123 in epsilons_with(0.0123)


def test_every_value_of_a_sweep_is_checked(model):
    with pytest.raises(InputError, match="epsilon is 1"):
        sweep_epsilon(model, [0.01, 1])
    with pytest.raises(InputError, match="delta is -1"):
        sweep_delta(model, [0, -1])
