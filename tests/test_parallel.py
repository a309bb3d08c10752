"""Batches on local cores, and on a Dask cluster that these tests start on 127.0.0.1."""

import math
import os
import sys
import threading
import time
from dataclasses import replace

import pytest

from crr_core import InputError, fit, paper_simulation, parallel, self_check, specification_curve
from crr_core.parallel import SCHEDULER_SETTING, run_all
from tests.estimation.worlds import healthy_data


@pytest.fixture(autouse=True)
def no_scheduler(monkeypatch):
    monkeypatch.delenv(SCHEDULER_SETTING, raising=False)


@pytest.fixture
def start_cluster(monkeypatch):
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    started = []

    def start(workers=1, processes=False, **scheduler):
        cluster = distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=2,
            processes=processes,
            host="127.0.0.1",
            protocol="tcp",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False, **scheduler},
        )
        started.append(cluster)
        monkeypatch.setenv(SCHEDULER_SETTING, cluster.scheduler_address)
        return cluster

    yield start
    for cluster in started:
        cluster.close()


@pytest.mark.parametrize("threads", [False, True])
def test_results_keep_their_order_and_progress_comes_on_the_calling_thread(threads):
    steps = []

    def progress(done, total):
        steps.append((done, total, threading.get_ident()))

    assert run_all(math.factorial, [9, 3, 5], progress, threads=threads) == [362_880, 6, 120]
    assert steps == [(done, 3, threading.get_ident()) for done in (1, 2, 3)]
    assert run_all(math.factorial, [], threads=threads) == []


@pytest.mark.filterwarnings("error")
def test_raising_from_progress_stops_the_batch_and_not_the_next():
    def stop(done, total):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        run_all(math.factorial, range(50), stop, threads=True)
    assert run_all(math.factorial, [3], threads=True) == [6]


def test_a_cluster_gives_the_results_of_local_cores(start_cluster, threaded_blas):
    data = healthy_data(1500)
    model = fit(data, learner="logit", repeats=1)

    def studies():
        curve = specification_curve(data, [["A", "B"]], [["x", "g"], ["g"], []], repeats=1)
        return paper_simulation(6, (0.25,)), self_check(model, draws=4), curve

    local = studies()
    cluster = start_cluster(processes=True)
    assert studies() == local
    assert cluster.scheduler.n_tasks > 0


def test_replicates_and_strata_are_fitted_on_the_cluster(start_cluster):
    versions = tuple(healthy_data(1500, seed=seed) for seed in range(2))
    data = replace(versions[0], replicates=versions)

    def fitted():
        steps = []
        model = fit(data, strata="g", progress=lambda *now: steps.append(now))
        return model.estimate().ci_log, steps[-1], 2 * len(model.strata.each)

    interval, last, jobs = fitted()
    cluster = start_cluster()
    assert fitted() == (interval, last, jobs) and last == (jobs, jobs)
    assert cluster.scheduler.n_tasks > 0


def test_a_jobs_own_error_comes_back_from_the_cluster(start_cluster):
    start_cluster()
    with pytest.raises(ValueError, match="negative"):
        run_all(math.factorial, [3, -1])


def test_a_worker_that_dies_is_explained(start_cluster):
    def die(parent):
        assert os.getpid() != parent
        os._exit(1)

    start_cluster(processes=True, allowed_failures=0)
    with pytest.raises(InputError, match="died during a job"):
        run_all(die, [os.getpid()] * 2)


def test_a_missing_extra_is_explained(start_cluster, monkeypatch):
    start_cluster(workers=0)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"Dask is not installed.*\[dask\]"):
        run_all(math.factorial, [3])


def test_a_cluster_without_workers_is_explained(start_cluster, monkeypatch):
    start_cluster(workers=0)
    monkeypatch.setattr(parallel, "WAIT_SECONDS", 3)
    with pytest.raises(InputError, match="has no workers"):
        run_all(math.factorial, [3])


def test_a_stopped_cluster_is_explained(start_cluster, monkeypatch):
    start_cluster(workers=0).close()
    monkeypatch.setattr(parallel, "WAIT_SECONDS", 1)
    with pytest.raises(InputError, match=f"cannot be reached.*unset {SCHEDULER_SETTING}"):
        run_all(math.factorial, [3])


def test_a_cluster_that_stops_during_a_batch_is_explained(start_cluster, monkeypatch):
    cluster = start_cluster()
    monkeypatch.setattr(parallel, "WAIT_SECONDS", 3)
    with pytest.raises(InputError, match="stopped before the work was done"):
        run_all(time.sleep, [0.3] * 500, lambda done, total: cluster.close())
