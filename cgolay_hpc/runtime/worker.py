"""One rank's work. It runs on a thread, so that the rank can answer others and stop at any time."""

import signal
import threading
import time
from queue import SimpleQueue
from typing import Protocol

from cgolay_hpc.runtime.stopping import SIGNALS

CHECKPOINT_SECONDS = 50.0
_FIRST_CHECKPOINT_SECONDS = 0.5


class Journal(Protocol):
    """Does the work of a slot and keeps the outcome. `save` may be called during `run`."""

    def run(self, slot: int) -> None: ...

    def save(self) -> None: ...


class Worker:
    def __init__(self, journal: Journal) -> None:
        self.done = 0
        self.idle = threading.Event()
        self.error: BaseException | None = None
        self._journal = journal
        self._runs: SimpleQueue[range | None] = SimpleQueue()
        self._closed = False
        self._began = time.monotonic()
        self._save_at = self._began + _FIRST_CHECKPOINT_SECONDS
        self.idle.set()
        self._thread = threading.Thread(target=self._work, name="worker", daemon=True)
        self._thread.start()

    def _work(self) -> None:
        signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS)
        try:
            while run := self._runs.get():
                for slot in run:
                    if self._closed:
                        return
                    self._journal.run(slot)
                    self.done += 1
                self.idle.set()
        except BaseException as error:
            self.error = error

    def take(self, run: range) -> None:
        self.idle.clear()
        self._runs.put(run)

    def checkpoint(self) -> None:
        """Save if it is time: soon after the start, then ever less often, up to the limit."""
        now = time.monotonic()
        if now >= self._save_at:
            self._save_at = now + min(now - self._began, CHECKPOINT_SECONDS)
            self._save()

    def close(self) -> None:
        """Save what is finished, and abandon the unit in hand."""
        if not self._closed:
            self._closed = True
            self._runs.put(None)
            self._save()

    def join(self) -> None:
        self._thread.join()

    def _save(self) -> None:
        try:
            self._journal.save()
        except Exception as error:
            self.error = self.error or error
