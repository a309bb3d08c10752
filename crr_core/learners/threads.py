"""Folds run side by side on threads, each with single-threaded numerics.

That keeps sums in one order whatever the number of cores, and avoids the spin-waiting that makes
threaded BLAS very slow on a busy machine.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Event, Lock
from typing import Any, TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")


@cache
def _blas() -> Any:
    import scipy.linalg  # noqa: F401 - loads SciPy's own BLAS, so that it is found
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


class _SerialBlas:
    """The BLAS limit is process-wide: the first fit to start sets it, the last to end lifts it.

    Only the thread that set the limit may lift it, so one thread is kept for both.
    """

    def __init__(self) -> None:
        self._lock = Lock()
        self._fits = 0
        self._limit = ExitStack()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._fits:
                keeper = self._limit.enter_context(ThreadPoolExecutor(1, "crr-blas"))
                held = ExitStack()
                keeper.submit(lambda: held.enter_context(_blas().limit(limits=1))).result()
                self._limit.callback(lambda: keeper.submit(held.close).result())
            self._fits += 1
        try:
            yield
        finally:
            with self._lock:
                self._fits -= 1
                if not self._fits:
                    self._limit.close()


serial_blas = _SerialBlas()


def in_order(
    function: Callable[[Job], Result], jobs: Iterable[Job], workers: int, stop: Event
) -> Generator[Result, None, None]:
    """Yield each job's result, building jobs only as they are needed. Closing sets ``stop``."""
    if workers == 1:
        yield from map(function, jobs)
        return
    pool = ThreadPoolExecutor(workers, thread_name_prefix="crr-fold")
    running: deque[Future[Result]] = deque()
    try:
        for job in jobs:
            running.append(pool.submit(function, job))
            if len(running) > workers:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
