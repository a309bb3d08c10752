"""The checks on the assumption, on a thread of their own, so that no click restarts them."""

from concurrent.futures import CancelledError
from threading import Event, Thread

from crr_core.model import Model


class Checks:
    """One run of :meth:`Model.evidence`. The model itself keeps the result."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.steps = (0, 0)
        self.error: Exception | None = None
        self._cancelled = Event()
        self._thread = Thread(target=self._run, name="crr-checks", daemon=True)
        self._thread.start()

    def _step(self, done: int, steps: int) -> None:
        if self._cancelled.is_set() and done < steps:
            raise CancelledError
        self.steps = (done, steps)

    def _run(self) -> None:
        try:
            self.model.evidence(progress=self._step)
        except Exception as error:
            self.error = error

    def cancel(self) -> None:
        """End the run after the fits that are under way."""
        self._cancelled.set()

    def wait(self, seconds: float) -> bool:
        """Whether the run ends within this time."""
        self._thread.join(seconds)
        return not self._thread.is_alive()
