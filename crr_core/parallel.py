"""Batches of independent jobs, on local cores or on an existing Dask cluster.

``CRR_DASK_SCHEDULER`` names a scheduler; without it nothing leaves this machine. Every job carries
its own seed, so where it runs does not change its result.
"""

import os
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import closing, contextmanager
from typing import Any, TypeVar

from joblib import Parallel, delayed, parallel_config

from crr_core.arrays import Progress
from crr_core.errors import InputError
from crr_core.messages import phrase

Job = TypeVar("Job")
Result = TypeVar("Result")

SCHEDULER_SETTING = "CRR_DASK_SCHEDULER"
WAIT_SECONDS = 10


def _report_lost_jobs(backend: Any) -> None:
    """joblib's Dask backend never calls back for a job whose worker died, and waits for ever."""
    # The method was renamed in joblib 1.5.
    name = "submit" if hasattr(backend, "submit") else "apply_async"
    submit = getattr(backend, name)

    def submit_and_watch(function: Any, callback: Callable[[object], None]) -> Future[Any]:
        def report(done: Future[Any]) -> None:
            if error := done.exception():
                callback(error)

        future: Future[Any] = submit(function, callback)
        future.add_done_callback(report)
        return future

    setattr(backend, name, submit_and_watch)


@contextmanager
def _backend(threads: bool) -> Iterator[dict[str, Any]]:
    address = os.environ.get(SCHEDULER_SETTING)
    if not address:
        # Without max_nbytes, joblib would pass large arrays of records through temporary files.
        yield {"backend": "threading" if threads else "loky", "max_nbytes": None}
        return
    try:
        from distributed import Client, KilledWorker
        from distributed.comm.core import CommClosedError
    except ImportError:
        raise InputError(
            phrase(
                "{scheduler_setting} is set, but Dask is not installed. Run pip install "
                '".[dask]" in the CRR folder, or unset it.',
                scheduler_setting=SCHEDULER_SETTING,
            )
        ) from None
    try:
        client = Client(address, timeout=WAIT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            phrase(
                "The Dask scheduler at {address} cannot be reached ({error}). Start it, or "
                "unset {scheduler_setting} to use this machine.",
                address=address,
                error=error,
                scheduler_setting=SCHEDULER_SETTING,
            )
        ) from None
    with closing(client):
        try:
            client.wait_for_workers(1, timeout=WAIT_SECONDS)
        except TimeoutError:
            raise InputError(
                phrase(
                    "The Dask scheduler at {address} has no workers. Start one, or unset "
                    "{scheduler_setting} to use this machine.",
                    address=address,
                    scheduler_setting=SCHEDULER_SETTING,
                )
            ) from None
        with parallel_config(backend="dask", client=client) as config:
            backend = config["backend"]
        _report_lost_jobs(backend)
        try:
            yield {"backend": backend}
        except KilledWorker:
            raise InputError(
                phrase(
                    "A worker of the Dask cluster at {address} died during a job, perhaps for "
                    "lack of memory. See its log, or unset {scheduler_setting} to use this "
                    "machine.",
                    address=address,
                    scheduler_setting=SCHEDULER_SETTING,
                )
            ) from None
        except (CancelledError, CommClosedError):
            raise InputError(
                phrase(
                    "The Dask cluster at {address} stopped before the work was done. Start it "
                    "again, or unset {scheduler_setting} to use this machine.",
                    address=address,
                    scheduler_setting=SCHEDULER_SETTING,
                )
            ) from None


def stream(
    function: Callable[[Job], Result], jobs: Iterable[Job], *, threads: bool = False
) -> Generator[Result, None, None]:
    """Yield ``function(job)`` for each job, in order. Closing the generator stops the rest.

    ``threads`` keeps local jobs in this process, where one visitor's stop cannot cancel
    another's work and no worker process outlives the batch with records in it.
    """
    with _backend(threads) as options:
        results = Parallel(n_jobs=-1, return_as="generator", **options)(
            delayed(function)(job) for job in jobs
        )
        try:
            for result in results:  # noqa: UP028 - "yield from" would close it before the filter
                yield result
        finally:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                results.close()


def run_all(
    function: Callable[[Job], Result],
    jobs: Sequence[Job],
    progress: Progress | None = None,
    *,
    threads: bool = False,
) -> list[Result]:
    """Run every job, reporting progress on the calling thread."""
    done: list[Result] = []
    with closing(stream(function, jobs, threads=threads)) as results:
        for result in results:
            done.append(result)
            if progress:
                progress(len(done), len(jobs))
    return done
